"""How right and how fast `upscale coarsen` is, and how fast corner points are read. `make bench-coarsen` runs it."""

import argparse
import json
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from opm.io.ecl import ESmry
from reservoirs import box_of, coarse_deck, corner_points, deck, keyword, rock, run_flow, vertical_wells

LAYER, LAYER_BLOCKS = (60, 220, 1), (12, 20, 1)
FIVE_SPOT = {"I": (31, 111), "P1": (1, 1), "P2": (60, 1), "P3": (1, 220), "P4": (60, 220)}
WELL_OPTIONS = " ".join(f"--well {name}={i},{j}" for name, (i, j) in FIVE_SPOT.items())
FIRST_CHANNELLED_LAYER = 36
LAYERS_IN_FLOW = (10, 85)
OIL_AND_WATER = """PVCDO\n250 1 1e-6 3 0 /\nSWOF\n{table}/\n"""


def run(line):
    """The seconds of processor time, the peak bytes and the report of one whole process."""
    command = [OPTIONS.upscale, *line.split(), "--report", "r.json"]
    subprocess.run(["time", "-f", "%U %S %M", "-o", "usage", *command], check=True, capture_output=True)
    user, system, kilobytes = map(float, Path("usage").read_text().split())
    return user + system, 1024 * kilobytes, json.loads(Path("r.json").read_text())["values"]


def spe10():
    return np.array(OPTIONS.spe10.read_text().split(), float).reshape(3, 85, 220, 60)


def errors_of(reports, kind, figure):
    return [value for own in reports for key, value in own.items() if key.startswith(kind) and key.endswith(figure)]


def spread(errors):
    return f"median {np.median(errors):.2%}, worst {max(errors):.2%}"


def compared(work, reports, kind):
    return work, *(spread(errors_of(reports, kind + "/", figure)) for figure in ("/error", "/local_error"))


def all_layers():
    reports = []
    for number, layer in enumerate(spe10()[0], 1):
        np.save("k.npy", layer)
        line = f"coarsen --medium k.npy --cell-size 20,10 --units field --blocks 12,20 {WELL_OPTIONS}"
        reports.append(run(f"{line} --seed {1000 + number}")[2])
    channelled = reports[FIRST_CHANNELLED_LAYER - 1 :]
    yield compared("the 85 layers: drops", reports, "drop")
    yield compared("the 85 layers: fitted wells", reports, "well")
    yield compared("layers 1 to 35: trial wells", reports[: -len(channelled)], "trial_well")
    yield compared("layers 36 to 85: trial wells", channelled, "trial_well")
    yield (
        "layers 36 to 85: the worst trial well of each",
        *(spread([own[key + "/trial_well"] for own in channelled]) for key in ("worst_error", "worst_local_error")),
    )


def whole_of_spe10():
    medium = f"--medium {OPTIONS.spe10} --cell-size 20,10,2"
    seconds, peak, report = run(f"coarsen {medium} --units field --blocks 12,20,17 {WELL_OPTIONS} -o coarse")
    for kind in ("drop", "well", "trial_well"):
        yield compared(f"all of SPE10: {kind}s", [report], kind)
    yield (
        "its processor time over that of effective; its memory",
        f"{seconds / run(f'effective {medium}')[0]:.1f}; {peak / 1e9:.2f} GB",
        "",
    )


def three_decks(cells, blocks, grid, places, **rest):
    """The fine deck, ours, and that of local up-scaling, whose wells the simulator connects by itself."""
    fine = deck(cells, grid, wells=vertical_wells(places, cells[2]), names=list(places), **rest)
    Path("FINE.DATA").write_text(fine)
    counts = ",".join(map(str, blocks))
    report = run(f"coarsen --medium FINE.DATA --blocks {counts} -o coarse")[2]
    run(f"effective --medium FINE.DATA --blocks {counts} -o local.grdecl")
    in_blocks = {name: (np.subtract(place, 1) * blocks[:2]) // cells[:2] + 1 for name, place in places.items()}
    wells = vertical_wells(in_blocks, blocks[2])
    local = deck(blocks, "INCLUDE\n'local.grdecl' /\n", wells=wells, names=list(places), **rest)
    return [fine, coarse_deck(blocks, names=list(places), **rest), local], report


def history(text, *keys, options=()):
    """Flow would shut a well for good when one step fails."""
    run_flow("RUN", text, "--shut-unsolvable-wells=false", "--enable-well-operability-check=false", *options)
    summary = ESmry("RUN.SMSPEC")
    return np.array([summary[key, True] for key in keys])


def steady_errors(decks, names):
    keys = ["WWIR:" + names[0], *("WWPR:" + name for name in names[1:])]
    fine, *others = (history(text, *keys)[:, -1] for text in decks)
    return [f"worst {np.abs(rates / fine - 1).max():.2%}" for rates in others]


def drawdown_errors(decks):
    """The central well alone produces from compressible rock, for 0.1 to 1000 days."""
    steps = " ".join(f"{step:.4g}" for step in np.diff(np.geomspace(0.1, 1000, 41), prepend=0))
    schedule = f"WCONPROD\nI OPEN BHP 5* 200 /\n/\nTSTEP\n{steps} /\nEND\n"
    texts = [text.partition("WCONINJE")[0].replace("250 1 1e-06", "250 1 1e-4") + schedule for text in decks]
    # Flow's own tolerances pass errors of several per cent here.
    strict = ["--tolerance-cnv=1e-6", "--tolerance-cnv-relaxed=1e-6", "--tolerance-wells=1e-8"]
    fine, *others = (history(text, "WWPR:I", options=strict)[0] for text in texts)
    assert (np.diff(fine) < 1e-4 * fine[0]).all(), "the rate of a drawdown must fall"
    flowing = fine > 0.01 * fine[0]
    return [spread(np.abs(rates / fine - 1)[flowing]) for rates in others]


def flood_errors(decks, pore_volume):
    """Water displaces an oil three times as viscous, until one pore volume has gone in. Corey's curves, squared."""
    table = "".join(f"{s:.2f} {s**2:.4f} {(1 - s) ** 2:.4f} 0\n" for s in np.linspace(0, 1, 21))
    days = 20000

    def with_oil(text):
        cells = text.partition("PRESSURE\n")[2].partition("*")[0]
        text = text.replace("\nWATER\n", "\nOIL\nWATER\n", 1)
        text = text.replace("PROPS\n", "PROPS\n" + OIL_AND_WATER.format(table=table))
        text = text.replace("SUMMARY\n", f"SWAT\n{cells}*0 /\nSUMMARY\nFWCT\n")
        text = text.replace("WATER OPEN BHP 2* 300", f"WATER OPEN RATE {pore_volume / days:.6g} 1* 1e6")
        return text.partition("TSTEP")[0] + f"TSTEP\n20*{days / 20} /\nEND\n"

    fine, *others = (history(with_oil(text), "FWCT")[0] for text in decks)
    return [f"mean {np.abs(cut - fine).mean():.3f}, worst {np.abs(cut - fine).max():.3f}" for cut in others]


def layers_in_flow():
    layers = spe10()[0]
    for number in LAYERS_IN_FLOW:
        grid = box_of(LAYER, (20, 10, 2)) + rock(layers[number - 1])
        decks, report = three_decks(LAYER, LAYER_BLOCKS, grid, FIVE_SPOT, units="FIELD", compressibility=1e-6)
        yield f"layer {number} in Flow: steady rates", *steady_errors(decks, list(FIVE_SPOT))
        yield f"layer {number} in Flow: rates of a drawdown", *drawdown_errors(decks)
        yield f"layer {number} in Flow: the field's water cut", *flood_errors(decks, report["pore_volume"])


def reek_in_flow():
    """Its PERMX is a binary ROFF file, in which K runs fastest and upwards. PERMZ is ours: a tenth of it."""
    cells = (40, 64, 14)
    stored = (OPTIONS.reek / "reek_sim_permx.roff").read_bytes().partition(b"float\0data\0")[2]
    k = np.frombuffer(stored, "<f4", np.prod(cells), offset=4).reshape(cells).T[::-1].clip(0)
    grid = "".join((OPTIONS.reek / f"reek_sim_{part}.grdecl").read_text() for part in ("grid", "poro"))
    grid += keyword("PERMX", k) + keyword("PERMY", k) + keyword("PERMZ", 0.1 * k)
    places = {"I": (19, 31), "P1": (6, 7), "P2": (35, 7), "P3": (6, 58), "P4": (35, 58)}
    decks, report = three_decks(cells, (10, 16, 7), grid, places)
    yield "Reek in Flow: steady rates", *steady_errors(decks, list(places))
    yield compared("Reek: trial wells", [report], "trial_well")


def reading():
    """Rough horizons, slanted pillars and a fault at every tenth column."""
    random = np.random.default_rng(1)
    for side in (100, 200):
        horizons = 2000 + random.uniform(1, 3, (26, side + 1, side + 1)).cumsum(0).round(2)
        throws = np.ones((2 * side, 1)) * (np.arange(2 * side) // 20 % 2) * 5
        k = random.lognormal(3, 1, (25, side, side)).round(3)
        Path("k.grdecl").write_text(corner_points(horizons, throws=throws, slant=(5, 3)) + rock(k))
        seconds, peak, _ = run("inspect --medium k.grdecl -o connections.csv")
        yield f"{k.size:,} corner-point cells, read and connected", f"{seconds:.1f} s, {peak / 1e9:.2f} GB", ""


def absolute(name):
    return Path(name).absolute()


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("upscale", type=absolute)
parser.add_argument("out", type=absolute)
parser.add_argument("--spe10", type=absolute, help="the file spe_perm.dat")
parser.add_argument("--reek", type=absolute, help="a folder with Reek's files from equinor/xtgeo-testdata")
parser.add_argument("--only", nargs="+", help="names of this file's functions")
OPTIONS = parser.parse_args()
sources = [reading] + [all_layers, whole_of_spe10, layers_in_flow] * bool(OPTIONS.spe10)
sources += [reek_in_flow] * bool(OPTIONS.reek)
lines = ["| work | coarsen | local up-scaling |", "| --- | --- | --- |"]
with tempfile.TemporaryDirectory() as scratch:
    os.chdir(scratch)
    for source in sources:
        for row in source() if not OPTIONS.only or source.__name__ in OPTIONS.only else ():
            lines.append(f"| {' | '.join(row)} |")
            print(lines[-1], flush=True)
OPTIONS.out.mkdir(parents=True, exist_ok=True)
(OPTIONS.out / "README.md").write_text("# Measured for coarsen\n\n" + "\n".join(lines) + "\n")
