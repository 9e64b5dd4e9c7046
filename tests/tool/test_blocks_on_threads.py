"""Direct solves side by side, where METIS would trap signals and share its random numbers."""

import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np

LINE = "effective --medium k.npy --solver cholmod --blocks 2,2,2"


def test_the_digits_do_not_depend_on_the_threads(upscale):
    np.save("k.npy", np.random.default_rng(1).lognormal(size=(26, 26, 26)))
    for threads in (1, 2):
        upscale.run(f"{LINE} --axes x --threads {threads} -o {threads}.csv")
    assert Path("1.csv").read_bytes() == Path("2.csv").read_bytes()


def test_a_kill_ends_the_run_and_is_never_trapped():
    np.save("k.npy", np.random.default_rng(2).lognormal(size=(90, 90, 90)))
    command = [os.environ["UPSCALE"], *LINE.split(), "--threads", "2", "-o", "b.csv"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as run:
        try:
            assert "cell size" in run.stderr.readline()  # the last words before it solves
            for _ in range(200):
                caught = int(Path(f"/proc/{run.pid}/status").read_text().split("SigCgt:")[1].split()[0], 16)
                assert not caught & 1 << signal.SIGTERM - 1
                time.sleep(0.005)
        finally:
            run.terminate()
    assert run.returncode == -signal.SIGTERM and not Path("b.csv").exists()
