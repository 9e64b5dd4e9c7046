"""No command replaces what is not its own, or leaves anything half done."""

import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

ROCK = np.random.default_rng(1).lognormal(size=(16, 16))
STUDY = "study --cell-size 1 --coarsen 4 --table-only --out . --medium "


def test_a_study_replaces_only_its_own_files(upscale):
    np.savetxt("metric.csv", ROCK, delimiter=",")
    before = Path("metric.csv").read_bytes()
    assert "this is an input" in upscale.run(STUDY + "metric.csv", status=2)
    assert os.listdir() == ["metric.csv"] and Path("metric.csv").read_bytes() == before

    os.rename("metric.csv", "k.csv")
    for name in ("README.md", "fine_errors.csv"):
        Path(name).write_text("mine")
        assert "not from an earlier run" in upscale.run(STUDY + "k.csv", status=2)
        assert Path(name).read_text() == "mine"
        os.remove(name)
    upscale.run(STUDY + "k.csv")
    upscale.run(STUDY + "k.csv")


@pytest.mark.parametrize("other", ["m", "./m", "link"])
def test_no_two_outputs_are_one_file(upscale, other):
    np.save("k.npy", ROCK)
    os.symlink("m", "link")
    assert "two outputs" in upscale.run(f"build --medium k.npy --cell-size 1 -o m --report {other}", status=2)
    assert not os.path.exists("m")


def test_a_replaced_file_keeps_its_mode_and_its_link(upscale):
    np.save("k.npy", ROCK)
    Path("private.npy").touch(0o600)
    os.symlink("private.npy", "out.npy")
    upscale.read("k.npy")
    assert os.path.islink("out.npy") and os.stat("private.npy").st_mode & 0o777 == 0o600
    assert np.array_equal(np.load("private.npy")[0, 0], ROCK)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_no_scratch_folder(number):
    # A gnuplot that waits keeps the study in its scratch folder, until this test opens the pipe.
    os.mkdir("bin")
    os.mkfifo("gate")
    here = Path.cwd()
    Path("bin/gnuplot").write_text(f"#!/bin/sh\ntouch {here}/started\ntimeout 20 cat {here}/gate\n")
    os.chmod("bin/gnuplot", 0o755)
    np.save("k.npy", ROCK)
    command = "study --medium k.npy --cell-size 1 --coarsen 4 --threads 1 --out out"
    line = [os.environ["UPSCALE"], *command.split()]
    path = f"{here}/bin:{os.environ['PATH']}"
    with subprocess.Popen(
        line, env=os.environ | {"PATH": path}, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)
    ) as study:
        while not os.path.exists("started"):
            assert study.poll() is None
            time.sleep(0.02)
        assert os.listdir("out")
        study.send_signal(number)
        assert study.wait() == -number
    Path("gate").write_text("")
    assert os.listdir("out") == []


def test_a_full_standard_output_is_a_failure():
    np.save("k.npy", ROCK)
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            [os.environ["UPSCALE"], "effective", "--medium", "k.npy"], stdout=full, stderr=subprocess.PIPE
        )
    assert done.returncode == 3 and b"standard output" in done.stderr
