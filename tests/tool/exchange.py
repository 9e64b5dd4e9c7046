"""Other programs read what upscale writes, and it reads what they write. Usage: exchange.py UPSCALE"""

import json
import os
import subprocess
import sys
import tempfile

import meshio
import numpy as np
from numpy.testing import assert_allclose, assert_array_equal


def upscale(line):
    subprocess.run([sys.argv[1], *line.split()], check=True, stdout=subprocess.DEVNULL)


def study(line):
    upscale("study --table-only --out out " + line)
    with open("out/results.json", encoding="utf-8") as file:
        return json.load(file)["values"]


def check_arrays_in():
    rock = np.random.default_rng(1).integers(1, 100, (6, 8))
    np.savetxt("k.txt", rock)
    expected = study("--medium k.txt --cell-size 2,1 --coarsen 2")
    for kind, order in [
        ("<f8", "C"),
        (">f8", "F"),
        (">f4", "C"),
        ("<f2", "F"),
        ("<i8", "F"),
        (">i4", "C"),
        ("u1", "C"),
    ]:
        np.save("k.npy", np.array(rock, dtype=kind, order=order))
        assert study("--medium k.npy --cell-size 2,1 --coarsen 2") == expected, (kind, order)
    np.save("k.npy", np.asfortranarray([2 * rock, rock[::-1]]))
    assert study("--medium k.npy --cell-size 2,1 --coarsen 2 --layer 2 --flip") == expected


def check_files_out():
    upscale("build --medium k.txt --cell-size 2,1 --coarsen 2 --method mbfem -o model")
    upscale("export model --matrix a.mtx --tensors tensors.csv --nodes nodes.npy")
    nodes = np.load("nodes.npy")
    np.save("loads.npy", nodes[:, :1] * np.arange(1, 21))
    upscale("solve model --load loads.npy -o u.vtu -o u.npy -o u.csv")
    u = np.load("u.npy")
    assert u.shape == (63, 20) and u.max() > 0
    assert_allclose(u[:, 19], 20 * u[:, 0], rtol=1e-12)
    fine = meshio.read("u.vtu")
    assert fine.cells_dict["triangle"].shape == (96, 3)
    assert_array_equal(fine.points[:, :2], nodes)
    assert_array_equal(fine.point_data["u20"], u[:, 19])
    assert_array_equal(np.loadtxt("u.csv", delimiter=",", skiprows=1), np.hstack([nodes, u]))

    # The exported tensors, assembled here on the exported coarse mesh, must give the exported matrix.
    upscale("solve model --load x --resolution coarse -o coarse.vtu")
    coarse = meshio.read("coarse.vtu")
    points = coarse.points[:, :2]
    assert_allclose(coarse.point_data["u"], u[: len(points), 0], rtol=1e-12)
    assembled = np.zeros((len(points), len(points)))
    for corners, row in zip(
        coarse.cells_dict["triangle"], np.loadtxt("tensors.csv", delimiter=",", skiprows=1), strict=True
    ):
        frame = np.column_stack([np.ones(3), points[corners]])
        gradients = np.linalg.inv(frame)[1:]
        area = abs(np.linalg.det(frame)) / 2
        assembled[np.ix_(corners, corners)] += area * gradients.T @ row[2:].reshape(2, 2) @ gradients
    inside = np.all((points > 0) & (points < points.max(axis=0)), axis=1)
    (rows, columns, count), *entries = np.loadtxt("a.mtx", comments="%")
    matrix = np.zeros((int(rows), int(columns)))
    for row, column, value in entries:
        matrix[int(row) - 1, int(column) - 1] = value
    assert len(entries) == count
    assert_allclose(matrix, assembled[np.ix_(inside, inside)], atol=1e-10)
    return coarse


def check_meshes_in(coarse):
    expected = study("--medium k.txt --cell-size 2,1 --coarsen 2")["u_max"]
    for version in ["2.2", "4.1"]:
        for binary in [False, True]:
            meshio.gmsh.write("a.msh", meshio.Mesh(coarse.points, coarse.cells), fmt_version=version, binary=binary)
            assert_allclose(study("--medium k.txt --mesh a.msh --refine 1")["u_max"], expected, rtol=1e-12)


with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    check_arrays_in()
    check_meshes_in(check_files_out())
