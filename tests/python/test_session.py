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
    ("name", "word"), [("tortuosity", "64"), ("wells", "estimated error"), ("my_method", "smoothed")]
)
def test_an_example_runs(name, word):
    done = python(str(EXAMPLES / f"{name}.py"))
    assert done.returncode == 0 and word in done.stdout, done.stderr
