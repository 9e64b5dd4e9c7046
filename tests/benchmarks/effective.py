"""The speed and the memory of `upscale effective`, and how good its estimate is. `make bench-effective` runs it."""

import argparse
import json
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import h5py
import metric_upscaling as mu
import numpy as np
import tifffile
from scipy.ndimage import gaussian_filter

# Only its solver is timed: not its start, nor its set-up.
TAUFACTOR = """
import sys, time, numpy, torch, taufactor
torch.set_num_threads(1)
solver = taufactor.Solver(numpy.load(sys.argv[1]).T.copy(), device="cpu")
start = time.perf_counter()
solver.solve(verbose=False)
print(time.perf_counter() - start, float(solver.D_eff[0]))
"""
MPIRUN = ["env", "OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1", "mpirun", "--oversubscribe", "-n", "2"]


def scan(side, share, sigma=3, seed=1):
    """Smoothed normal noise, cut so that this share of the voxels is 1."""
    noise = gaussian_filter(np.random.default_rng(seed).standard_normal((side,) * 3, np.float32), sigma, mode="wrap")
    return (noise > np.quantile(noise[:: 1 + side // 300], 1 - share)).astype(np.uint8)


def run(line, before=(), threads=1):
    """The seconds, the peak bytes and the report of one whole process."""
    command = [*before, OPTIONS.upscale, "effective", *line.split(), "--threads", str(threads), "--report", "r.json"]
    start = time.perf_counter()
    subprocess.run(["time", "-f", "%M", "-o", "peak", *command], check=True, capture_output=True)
    seconds = time.perf_counter() - start
    return seconds, 1024 * int(Path("peak").read_text()), json.loads(Path("r.json").read_text())["values"]


def take_turns(*pieces, rounds=0):
    """For each piece its median seconds, and the rest of what its last run gave."""
    runs = [[piece() for piece in pieces] for _ in range(rounds or OPTIONS.rounds)]
    return [(statistics.median(each[0] for each in column), *column[-1][1:]) for column in zip(*runs, strict=True)]


def check_agreement(first, second, within=1e-5):
    for key in ("lower/xx", "upper/xx"):
        assert abs(first[key] / second[key] - 1) < within, (key, first[key], second[key])


def against_taufactor():
    python, source = OPTIONS.taufactor
    for side, share in [(200, 0.4), (100, 0.2)]:
        np.save("k.npy", scan(side, share))

        def theirs():
            done = subprocess.run(
                [python, "-c", TAUFACTOR, "k.npy"],
                env=os.environ | {"PYTHONPATH": str(source)},
                check=True,
                capture_output=True,
                text=True,
            )
            return [float(word) for word in done.stdout.split()[-2:]]

        (ours, _, values), (seconds, value) = take_turns(lambda: run("--medium k.npy --axes x"), theirs)
        gap = abs(value / values["lower/xx"] - 1)
        assert gap < 0.02, (value, values["lower/xx"])
        yield (
            f"{side}³, {share:.0%} conducts, along x: time over TauFactor's",
            f"{ours / seconds:.3f}",
            f"{ours:.2f} s; its value is {gap:.1e} off",
        )


def against_fans():
    """FANS has trilinear elements on the voxels, so its value lies between the exact one and a little above."""
    side = 128
    phases = scan(side, 0.4)
    np.save("k.npy", phases)
    with h5py.File("k.h5", "w") as file:
        file["image/phases"] = phases
    material = {"matmodel": "LinearThermalIsotropic", "material_properties": {"conductivity": [1, 100]}}
    task = {
        "microstructure": {"filepath": "k.h5", "datasetname": "/image/phases", "L": [1, 1, 1]},
        "problem_type": "thermal",
        "materials": [{"phases": [0, 1], **material}],
        "method": "cg",
        "error_parameters": {"measure": "L2", "type": "relative", "tolerance": 1e-3},
        "n_it": 1000,
        "macroscale_loading": [[[1, 0, 0]]],
        "results": ["stress_average"],
    }
    Path("task.json").write_text(json.dumps(task))

    def theirs():
        Path("fans.h5").unlink(missing_ok=True)
        start = time.perf_counter()
        subprocess.run([OPTIONS.fans, "task.json", "fans.h5"], check=True, capture_output=True)
        seconds = time.perf_counter() - start
        with h5py.File("fans.h5") as file:
            return seconds, file[file.visit(lambda name: name if name.endswith("stress_average") else None)][0]

    line = "--medium k.npy --map 0=1,1=100 --conditions periodic --axes x"
    (ours, _, values), (seconds, value) = take_turns(lambda: run(line), theirs)
    lower, upper = values["lower/xx"], values["upper/xx"]
    assert lower <= value <= upper, (lower, value, upper)
    yield (
        f"{side}³ at contrast 100, periodic, along x: time over that of FANS",
        f"{ours / seconds:.3f}",
        f"{ours:.2f} s; its {value:.2f} lies between our {lower:.2f} and {upper:.2f}",
    )


def spe10_on_processes():
    line = f"--medium {OPTIONS.spe10} --cell-size 20,10,2"
    one, two = take_turns(lambda: run(line), lambda: run(line, MPIRUN))
    check_agreement(one[2], two[2])
    yield "all of SPE10, all axes: speed-up on two processes", f"{one[0] / two[0]:.2f}", f"{two[0]:.2f} s"


def against_petsc():
    np.save("k.npy", scan(200, 0.4))
    line = "--medium k.npy --map 0=1,1=100 --axes x"
    (ours,) = take_turns(lambda: run(line))
    theirs = run(line + " --solver petsc")
    check_agreement(ours[2], theirs[2])
    yield (
        "200³ at contrast 100, along x: speed-up over `--solver petsc`",
        f"{theirs[0] / ours[0]:.1f}",
        f"{ours[0]:.2f} s",
    )


def scaling():
    np.save("small.npy", scan(100, 0.4))
    np.save("k.npy", scan(200, 0.4))
    line = "--map 0=1,1=100 --medium "
    small, one, threads, processes = take_turns(
        lambda: run(line + "small.npy"),
        lambda: run(line + "k.npy"),
        lambda: run(line + "k.npy", threads=2),
        lambda: run(line + "k.npy", MPIRUN),
    )
    for name, other in [("threads", threads), ("processes", processes)]:
        check_agreement(one[2], other[2])
        yield f"200³ at contrast 100, all axes: speed-up on two {name}", f"{one[0] / other[0]:.2f}", f"{other[0]:.2f} s"
    yield "its time over that of 100³", f"{one[0] / small[0]:.1f}", f"{one[0]:.2f} s"
    yield "its bytes for each voxel", f"{one[1] / 200**3:.0f}", ""


def large_stack():
    tifffile.imwrite("k.tif", scan(512, 0.4), imagej=True, metadata={"axes": "ZYX"})
    seconds, peak, _ = run("--medium k.tif --map 0=0,1=1 --axes x", threads=2)
    yield "a TIFF stack of 512³, along x, two threads: bytes for each voxel", f"{peak / 512**3:.0f}", f"{seconds:.0f} s"


def from_python():
    image = scan(100, 0.4)
    np.save("k.npy", image)
    mu.set_threads(1)

    def timed(images):
        start = time.perf_counter()
        for each in images:
            mu.effective(each)
        return [time.perf_counter() - start]

    (module,), (program, *_) = take_turns(lambda: timed([image]), lambda: run("--medium k.npy"), rounds=7)
    yield "100³ from Python: time over the command line's", f"{module / program:.2f}", f"{module:.2f} s"
    (small,) = timed([scan(32, 0.4, seed=seed) for seed in range(20)] * 50)
    (tiny,) = timed([np.ones((2, 2, 2))] * 1000)
    yield (
        "a thousand 32³ images: the share of the time that a thousand of 2³ take",
        f"{tiny / small:.3f}",
        f"{small:.1f} s",
    )
    mu.set_threads(0)


def estimates():
    """Each reference is a closed form, or else the estimate on cells that are so many times finer."""
    random = np.random.default_rng(1)
    square = np.ones((8, 8))
    square[:4, :4] = 10
    board = np.kron([[100, 1], [1, 100]], np.ones((4, 4)))
    cases = [
        ("a square of contrast 10 (Obnosov)", square, np.sqrt(31 / 13)),
        ("a checkerboard of contrast 100 (Dykhne)", board, 10),
    ]
    cases += [
        (f"pores 32³, {share:.0%} conducts, smoothed over {sigma}", scan(32, share, sigma), 4)
        for share, sigma in [(0.4, 3), (0.4, 1), (0.25, 1)]
    ]
    cases += [("two phases 32³ of contrast 100, smoothed over 1", 1 + 99.0 * scan(32, 0.3, 1), 4)]
    cases += [("independent voxels 24³, log-normal with σ = 2", random.lognormal(0, 2, (24,) * 3), 4)]
    cases += [("independent voxels 24³, 40% conduct", random.random((24,) * 3) < 0.4, 4)]
    cases += [("independent voxels 24³, 20% at contrast 10⁴", np.where(random.random((24,) * 3) < 0.2, 1e4, 1), 4)]
    for name, image, reference in cases:
        options = {"axes": "x", "conditions": "periodic" if image.ndim == 2 else "fixed"}
        found, exact, bracket = mu.effective(image, **options), reference, "exact"
        if image.ndim == 3:
            fine = mu.effective(image, refine=reference.bit_length() - 1, **options)
            exact = fine.estimate[0, 0]
            bracket = f"{fine.lower[0, 0] / exact:.3f} to {fine.upper[0, 0] / exact:.3f}"
        yield name, *(f"{tensor[0, 0] / exact:.3f}" for tensor in (found.lower, found.estimate, found.upper)), bracket


def table(header, *sources):
    rows = [header, ["---"] * len(header)]
    for source in sources:
        for row in source() if not OPTIONS.only or source.__name__ in OPTIONS.only else ():
            print(*row, sep=" | ", flush=True)
            rows.append(row)
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("upscale", type=lambda name: Path(name).absolute())
parser.add_argument("out", type=lambda name: Path(name).absolute())
parser.add_argument(
    "--taufactor", nargs=2, type=lambda name: Path(name).absolute(), help="a Python with PyTorch, and a checkout"
)
parser.add_argument("--fans", type=lambda name: Path(name).absolute(), help="the program FANS")
parser.add_argument("--spe10", type=lambda name: Path(name).absolute(), help="the file spe_perm.dat")
parser.add_argument("--only", nargs="+", help="names of this file's functions")
parser.add_argument("--rounds", type=int, default=3)
OPTIONS = parser.parse_args()
with tempfile.TemporaryDirectory() as scratch:
    os.chdir(scratch)
    optional = {against_taufactor: OPTIONS.taufactor, against_fans: OPTIONS.fans, spe10_on_processes: OPTIONS.spe10}
    peers = [source for source, is_at_hand in optional.items() if is_at_hand]
    text = table(["work", "ratio", "ours"], *peers, against_petsc, scaling, large_stack, from_python)
    text += "\n" + table(["medium", "lower", "estimate", "upper", "the reference's own bracket"], estimates)
OPTIONS.out.mkdir(parents=True, exist_ok=True)
(OPTIONS.out / "README.md").write_text("# Measured for effective\n\n" + text)
