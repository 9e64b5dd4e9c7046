"""upscale reads the binary grids that NumPy, SciPy and Pillow write, and OPM reads its GRDECL. Usage: SCRIPT UPSCALE"""

import json
import os
import struct
import subprocess
import sys
import tempfile
import zlib

import meshio
import numpy as np
import scipy.io
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

ROCK = np.random.default_rng(1).integers(1, 200, (3, 5, 7))


def upscale(line, status=0):
    run = subprocess.run([sys.argv[1], *line.split()], capture_output=True, text=True, errors="replace")
    assert run.returncode == status and "Sanitizer" not in run.stderr, (line, run.stderr)
    return run.stdout + run.stderr


def read(arguments):
    upscale("inspect -o out.npy --medium " + arguments)
    return np.load("out.npy")[0]


def refused(arguments, cause):
    message = upscale("inspect --medium " + arguments, 2)
    assert cause in message, message


def cut_short(name):
    with open(name, "rb") as whole, open("cut_" + name, "wb") as part:
        part.write(whole.read()[: os.path.getsize(name) * 2 // 3])
    refused("cut_" + name, "cut_" + name)


def check_arrays():
    np.save("k.npy", ROCK > 99)
    assert_array_equal(read("k.npy --map false=2,true=5"), 2 + 3 * (ROCK > 99))
    np.savez_compressed("k.npz", k=np.asfortranarray(ROCK), dx=2.0)
    assert_array_equal(read("k.npz"), ROCK)
    os.rename("out.npy", "again.npy")
    assert_array_equal(read("again.npy"), ROCK)
    np.savez("two.npz", k=ROCK, poro=ROCK / 1000)
    refused("two.npz", "--array")
    assert_allclose(read("two.npz --array poro"), ROCK / 1000)
    for kind, packed in [("f8", False), ("f4", True), ("i2", True)]:
        scipy.io.savemat(
            "k.mat", {"K": ROCK.transpose(1, 2, 0).astype(kind), "dx": 1.0, "note": "text"}, do_compression=packed
        )
        assert_array_equal(read("k.mat"), ROCK)
    scipy.io.savemat("two.mat", {"a": ROCK[0], "b": ROCK[1] * 1.0})
    refused("two.mat", "--array")
    assert_array_equal(read("two.mat --array b")[0], ROCK[1])
    for name in ["k.npz", "two.mat"]:
        cut_short(name)


def check_images():
    for name in ["k.png", "k.tif"]:
        for pixels in [ROCK[0].astype("u1"), (300 * ROCK[0]).astype("u2")]:
            Image.fromarray(pixels).save(name)
            assert_array_equal(read(name)[0], pixels[::-1])
        Image.fromarray(ROCK[0] > 99).save(name)
        assert_array_equal(read(name + " --map 0=2,1=5")[0], 2 + 3 * (ROCK[0, ::-1] > 99))
        Image.fromarray(ROCK[0].astype("u1")).convert("RGB").save(name)
        assert_array_equal(read(name)[0], ROCK[0, ::-1])
        Image.fromarray(np.array([[[255, 0, 0], [0, 0, 255]]] * 2, "u1")).save(name)
        refused(name, "--map")
        assert_array_equal(read(name + " --map #ff0000=3,#0000ff=4")[0], [[3, 4]] * 2)
    pages = [Image.fromarray(page.astype("f4")) for page in ROCK]
    pages[0].save("stack.tif", save_all=True, append_images=pages[1:], compression="tiff_lzw")
    assert_array_equal(read("stack.tif"), ROCK[:, ::-1])
    pages[0].save(
        "geo.tif",
        tiffinfo={33550: (2.0, 3.0, 0.0), 33922: (0.0, 0.0, 0.0, 100.0, 50.0, 0.0), 42113: str(ROCK[0, 0, 0])},
    )
    assert np.isnan(read("geo.tif")[0, -1, 0])
    assert "each 2 x 3, from (100, 35)" in upscale("inspect --medium geo.tif")
    for name in ["k.png", "stack.tif"]:
        cut_short(name)
    with open("k.png", "rb") as file:
        honest = file.read()
    for side, cause in [(9000, "cannot hold"), (900000, "limit")]:
        header = b"IHDR" + struct.pack(">II", side, side) + honest[24:29]
        with open("lie.png", "wb") as file:
            file.write(honest[:12] + header + struct.pack(">I", zlib.crc32(header)) + honest[33:])
        refused("lie.png", cause)


def check_opm():
    np.save("k.npy", ROCK)
    upscale("effective --medium k.npy --cell-size 3,2,1 --blocks 7,5,3 -o k.grdecl -o k.vtu")
    assert_allclose(meshio.read("k.vtu").cell_data["upper_zz"][0], ROCK.ravel())
    upscale("effective --medium k.grdecl --report report.json")
    with open("report.json", encoding="utf-8") as file:
        ours = json.load(file)["values"]
    printed = subprocess.run(
        ["upscale_perm", "-bc", "f", "k.grdecl"], capture_output=True, text=True, check=True
    ).stdout
    tensor = np.array([line.split() for line in printed.splitlines() if line.strip() and line[0] != "#"][-3:], float)
    for value, entry in zip(tensor.diagonal(), ["xx", "yy", "zz"], strict=True):
        assert ours["lower/" + entry] < value < ours["upper/" + entry], (entry, value, ours)


with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    check_arrays()
    check_images()
    check_opm()
