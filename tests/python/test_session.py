"""What the module does to the interpreter around it, and the examples of the docs."""

import os
import pickle
import signal
import subprocess
import sys
from pathlib import Path

import metric_upscaling as mu
import numpy as np
import pytest

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, timeout=600)


def test_ctrl_c_stops_a_call_and_the_next_one_works():
    seen = []

    def interrupt(task, done, planned):
        seen.append(done / planned)
        os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        mu.effective(np.random.default_rng(6).lognormal(0, 3, (40, 40, 40)), refine=1, progress=interrupt)
    assert max(seen) < 1
    assert mu.effective(np.full((2, 2), 1.5)).lower[0, 0] == pytest.approx(1.5)


def test_threads_and_signal_handlers_stay_as_they_were():
    script = """
import ctypes, numpy as np
np.ones((99, 99)) @ np.ones((99, 99))
def state():
    blas = {line.split()[-1] for line in open("/proc/self/maps") if "/libopenblas" in line}
    masks = [line.split()[1] for line in open("/proc/self/status") if line.startswith(("SigCgt", "SigIgn"))]
    caught = [int(mask, 16) & 0x7FFFFFFF for mask in masks]  # the C library has signals of its own above these
    return {name: ctypes.CDLL(name).openblas_get_num_threads() for name in blas}, caught
threads, handlers = state()
import metric_upscaling as mu
mu.Darcy(np.ones((12, 12, 12)), solver="cholmod").solve()
mu.effective(np.ones((9, 9, 9)), blocks=(2, 2, 2))
assert state()[1] == handlers and threads.items() <= state()[0].items()
"""
    done = python("-c", script)
    assert done.returncode == 0, done.stderr


def test_a_grid_keeps_its_values_when_its_file_changes():
    np.save("k.npy", np.full((300, 300), 2.0))
    grid = mu.read_grid("k.npy")
    np.load("k.npy", mmap_mode="r+")[:] = 5
    os.truncate("k.npy", 10)
    assert mu.effective(grid, axes="x").lower[0, 0] == pytest.approx(2, rel=1e-5)


def test_no_writer_replaces_the_medium():
    k = np.random.default_rng(1).lognormal(size=(16, 16))
    np.save("k.npy", k)
    flow = mu.Darcy(mu.read_grid("k.npy", spacing=(1, 1)), {"xmin": 1, "xmax": 0})
    model = flow.reduce()
    os.mkdir("elsewhere")
    os.chdir("elsewhere")
    for write in (flow.solve().write, flow.solve().write_flux, model.save, model.solve().write):
        with pytest.raises(ValueError, match="this is an input"):
            write("../k.npy")
    assert np.array_equal(np.load("../k.npy"), k)


def test_an_error_needs_the_same_grid():
    tall, wide = (mu.Darcy(np.ones(shape)).solve() for shape in [(6, 4), (4, 6)])
    with pytest.raises(ValueError, match="differ in their nodes"):
        tall.error_against(wide)


@pytest.mark.parametrize("call", ["mu.effective(k)", "solution.flux"])
def test_python_can_exit_while_a_daemon_thread_is_in_a_call(call):
    script = f"""
import threading, time, numpy as np, metric_upscaling as mu
k = np.random.default_rng(1).lognormal(size=(20, 20, 20))
problem = mu.Darcy(k)
def work():
    while True:
        solution = problem.solve()
        {call}
threading.Thread(target=work, daemon=True).start()
time.sleep(0.3)
"""
    done = python("-c", script)
    assert (done.returncode, done.stderr) == (0, "")


def test_petsc_leaves_the_environment_as_it_was():
    script = """
import subprocess, metric_upscaling as mu
before = subprocess.check_output("env")
mu.effective([[1, 3], [1, 3]], solver="petsc")
assert subprocess.check_output("env") == before
"""
    done = python("-c", script)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_second_netcdf_read_is_silent():
    h5py = pytest.importorskip("h5py")
    with h5py.File("k.nc", "w") as file:
        file["k"] = np.ones((4, 5))
    done = python("-c", "import metric_upscaling as mu; [mu.read_grid('k.nc') for _ in range(3)]")
    assert done.returncode == 0 and "HDF5" not in done.stderr, done.stderr


def test_each_result_prints_and_plots():
    k = np.random.default_rng(7).lognormal(size=(12, 14))
    problem = mu.PaperProblem("channel", 3)
    flow = mu.Darcy(k, {"xmin": 0})
    results = [
        mu.Grid(k),
        mu.effective(k),
        mu.effective(k, blocks=(2, 3)),
        flow.solve([(3, 3)]),
        problem,
        problem.level(1),
    ]
    results += [
        mu.Darcy(1, mesh="square", refine=0).solve(),
        mu.benchmark({}, ["channel"], fine_level=3, coarse_level=1),
    ]
    for result in results:
        assert result.plot().has_data()
    for result in [*results, flow, flow.reduce(), problem.level(1).operator("lod")]:
        assert "object at" not in repr(result)


def test_a_tensor_can_come_back_from_another_process(tmp_path):
    found = mu.effective(np.random.default_rng(8).lognormal(size=(6, 8)), blocks=(2, 3))
    copy = pickle.loads(pickle.dumps(found))
    assert np.array_equal(copy.upper, found.upper, equal_nan=True) and repr(copy) == repr(found)
    assert copy.plot().has_data()
    found.write(tmp_path / "k.csv")
    with pytest.raises(ValueError, match="from the original"):
        copy.write(tmp_path / "k.csv")


@pytest.mark.parametrize(
    ("name", "word"),
    [("tortuosity", "64"), ("wells", "estimated error"), ("my_method", "smoothed"), ("coarsen", "COMPDAT")],
)
def test_an_example_runs(name, word):
    done = python(str(EXAMPLES / f"{name}.py"))
    assert done.returncode == 0 and word in done.stdout, done.stderr
