"""What the Python tests share. The variable UPSCALE names the program, and each test runs in a folder of its own."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

sys.path.insert(0, os.path.dirname(__file__))  # for reservoirs.py
os.environ["MPLBACKEND"] = "Agg"


class Upscale:
    def run(self, line, status=0):
        done = subprocess.run([os.environ["UPSCALE"], *line.split()], capture_output=True, text=True, errors="replace")
        assert done.returncode == status and "Sanitizer" not in done.stderr, (line, done.stderr)
        return done.stdout + done.stderr

    def report(self, line):
        self.run(line + " --report report.json")
        with open("report.json") as file:
            return json.load(file)["values"]

    def read(self, arguments):
        self.run("inspect -o out.npy --medium " + arguments)
        return np.load("out.npy")


@pytest.fixture
def upscale():
    if "UPSCALE" not in os.environ:
        pytest.skip("a wheel has no command line")
    return Upscale()


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
