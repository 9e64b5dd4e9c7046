"""Effective tensors of corner-point grids, of meshes and of full tensors, against closed forms."""

from pathlib import Path

import meshio
import numpy as np
import pytest
from reservoirs import box_of, corner_points, keyword, rock

TENSOR = np.array([[5, 1, -2], [1, 3, 0.5], [-2, 0.5, 4]])
CONDITIONS = ["fixed", "linear", "periodic"]


def tensor_in(report, bound, axes="xyz"):
    return np.array([[report.get(f"{bound}/{i}{j}", 0) for j in axes] for i in axes])


def assert_between(report, exact, axes="xyz"):
    slack = 1e-8 * np.eye(len(axes)) * np.abs(exact).max()
    assert np.linalg.eigvalsh(exact - tensor_in(report, "lower", axes) + slack).min() > 0
    assert np.linalg.eigvalsh(tensor_in(report, "upper", axes) - exact + slack).min() > 0


def pinching_horizons(seed=0):
    """A box of 200 x 120 x 12. Its inner horizons are rough, and meet; on opposite sides they are alike."""
    inner = np.sort(np.clip(np.random.default_rng(seed).uniform(-5, 17, (4, 3, 4)), 0, 12), axis=0)
    inner[1:3, :2, :2] = inner[1, :2, :2]
    inner = np.pad(inner, [(0, 0), (0, 1), (0, 1)], mode="wrap")
    return 1500 + np.concatenate([0 * inner[:1], inner, 0 * inner[:1] + 12])


def write_pinching_box(more=None):
    Path("k.grdecl").write_text(corner_points(pinching_horizons()) + (more or rock(np.full((5, 3, 4), 100))))


@pytest.mark.parametrize("conditions", CONDITIONS)
def test_uniform_rock_keeps_its_value_through_pinch_outs(upscale, conditions):
    write_pinching_box()
    found = upscale.report(f"effective --medium k.grdecl --conditions {conditions}")
    assert found["left_out"] == found["blocks_without_bounds"] == 0
    for bound in ("lower", "upper"):
        np.testing.assert_allclose(tensor_in(found, bound), 100 * np.eye(3), atol=1e-5)


@pytest.mark.parametrize("conditions", ["linear", "periodic"])
def test_a_uniform_full_tensor_in_a_deck_an_array_and_a_phase(upscale, conditions):
    places = {"X": (0, 0), "Y": (1, 1), "Z": (2, 2), "XY": (0, 1), "ZX": (0, 2), "YZ": (1, 2)}
    write_pinching_box("".join(keyword("PERM" + name, [TENSOR[at]] * 60) for name, at in places.items()))
    entries = [TENSOR[at] for at in places.values()]
    np.save("k.npy", np.reshape(entries, (6, 1, 1, 1)) * np.ones((2, 3, 2)))
    np.save("labels.npy", np.full((2, 3, 2), 7, "u1"))
    for medium in ("k.grdecl", "k.npy", "labels.npy --map 7=" + ":".join(map(str, entries))):
        found = upscale.report(f"effective --conditions {conditions} --medium {medium}")
        for bound in ("lower", "upper"):
            np.testing.assert_allclose(tensor_in(found, bound), TENSOR, atol=1e-7)
    plane = upscale.report(f"effective --conditions {conditions} --medium k.npy --section y=1")
    np.testing.assert_allclose(tensor_in(plane, "lower", "xy"), TENSOR[::2, ::2], atol=1e-7)


def test_a_tensor_that_is_not_positive_definite_is_refused(upscale):
    Path("k.grdecl").write_text("DIMENS\n2 2 2 /\nPERMX\n8*1 /\nPERMXY\n7*0 2 /\n")
    assert "value 8 of PERMX: the tensor" in upscale.run("effective --medium k.grdecl", status=2)


@pytest.mark.parametrize("rows", [1, 2])
def test_a_tilted_laminate(upscale, rows):
    """Its layers fall by one pair over the box, and are cut off at the top and the bottom."""
    depths = np.clip(np.arange(-2, 5)[:, None, None] * 10 + np.arange(5) * 5.0 + np.zeros((rows + 1, 1)), 0, 40)
    k = np.resize([100.0, 1], 6)[:, None, None] * np.ones((rows, 4))
    Path("k.grdecl").write_text(corner_points(depths, spacing=(10, 10)) + rock(k))
    normal = np.array([-1, 0, 2]) / np.sqrt(5)
    exact = 50.5 * np.eye(3) + (1 / 0.505 - 50.5) * np.outer(normal, normal)
    found = upscale.report("effective --medium k.grdecl --conditions periodic")
    axes, exact = ("xyz", exact) if rows > 1 else ("xy", exact[::2, ::2])  # a section's y is the deck's z
    for bound in ("lower", "upper"):
        np.testing.assert_allclose(tensor_in(found, bound, axes), exact, atol=1e-6)


@pytest.mark.parametrize("conditions", CONDITIONS)
def test_refining_narrows_the_bracket_from_both_sides(upscale, conditions):
    write_pinching_box(rock(np.exp(np.random.default_rng(1).normal(3, 1, (5, 3, 4)))))
    coarse, fine = (
        upscale.report(f"effective --medium k.grdecl --conditions {conditions} --refine {n}") for n in (0, 1)
    )
    assert fine["widest_bracket"] < 0.8 * coarse["widest_bracket"]
    assert_between(coarse, tensor_in(fine, "upper"))
    assert np.linalg.eigvalsh(tensor_in(coarse, "upper") - tensor_in(fine, "lower")).min() > 0


def test_tetrahedra_and_the_lattice_bound_the_same_value(upscale):
    k = np.exp(np.random.default_rng(2).normal(0, 2, (3, 4, 5)))
    k[1, :3] = 0
    np.save("k.npy", k)
    np.save("full.npy", np.array([k, k, k, 0 * k, 0 * k, 0 * k]))
    lattice, simplices = (upscale.report(f"effective --medium {name}.npy --refine 1") for name in ("k", "full"))
    for entry in ("xx", "yy", "zz"):
        assert simplices["upper/" + entry] == pytest.approx(lattice["upper/" + entry], rel=0.02)
        assert lattice["lower/" + entry] * 0.9 < simplices["lower/" + entry] < lattice["upper/" + entry]
        assert simplices["connected_fraction/" + entry] == pytest.approx(lattice["connected_fraction/" + entry])


def test_only_blocks_that_are_boxes_have_bounds(upscale):
    write_pinching_box()
    assert upscale.report("effective --medium k.grdecl --blocks 2,1,1 --axes z -o b.csv")["blocks_without_bounds"] == 0
    np.testing.assert_allclose(np.genfromtxt("b.csv", delimiter=",", names=True)["lower_zz"], 100)
    assert "no bound, because the outline is no box" in upscale.run("effective --medium k.grdecl --blocks 1,1,2")


def test_sides_that_do_not_match_are_not_periodic(upscale):
    Path("k.grdecl").write_text(corner_points(pinching_horizons()[..., :-1]) + rock(np.ones((5, 3, 3))))
    assert "sides across x do not match" in upscale.run("effective --medium k.grdecl --conditions periodic", status=2)


def test_a_fault_gets_the_two_point_value_and_no_bound(upscale):
    """One layer, of which half meets across the fault."""
    throws = np.repeat([0, 2.0], 2) * np.ones((4, 1))
    horizons = np.reshape([0, 4.0], (2, 1, 1)) * np.ones((3, 3))
    Path("k.grdecl").write_text(corner_points(horizons, throws=throws) + rock(np.full((1, 2, 2), 90)))
    said = upscale.run("effective --medium k.grdecl --field f.npy")
    assert "two-point value, and no bound" in said and "exact" not in said
    found = upscale.report("effective --medium k.grdecl")
    assert (found["lower/xx"], found["lower/yy"], found["blocks_without_bounds"]) == pytest.approx((60, 90, 1))
    np.testing.assert_allclose(np.load("f.npy")[1, 2], -90, rtol=1e-6)
    assert "has no bracket" in upscale.run("effective --medium k.grdecl --tolerance 0.1", status=1)
    assert "leaves out" in upscale.run("solve --medium k.grdecl")


@pytest.mark.parametrize("conditions", CONDITIONS)
def test_the_two_point_value_of_a_box_is_that_of_the_lattice(upscale, conditions):
    text = "DIMENS\n4 3 2 /\n" + box_of((4, 3, 2)) + rock(np.exp(np.random.default_rng(3).normal(3, 2, (2, 3, 4))))
    Path("lattice.DATA").write_text(text)
    Path("graph.DATA").write_text(text + "NNC\n1 1 1 4 3 2 1e-12 /\n/\n")
    lattice, graph = (
        upscale.report(f"effective --medium {name}.DATA --conditions {conditions}") for name in ("lattice", "graph")
    )
    assert graph["blocks_without_bounds"] == 1
    np.testing.assert_allclose(tensor_in(graph, "estimate"), tensor_in(lattice, "lower"), rtol=1e-7, atol=1e-7)


def test_inspect_writes_the_true_cells(upscale):
    write_pinching_box()
    upscale.run("inspect --medium k.grdecl -o k.vtu")
    mesh = meshio.read("k.vtu")
    assert set(mesh.points[:, 2].round(6)) == set(pinching_horizons().ravel().round(6))
    assert mesh.cell_data["volume"][0].sum() == pytest.approx(200 * 120 * 12)


def test_solve_and_build_follow_the_corner_points(upscale):
    write_pinching_box()
    np.save("g.npy", np.full((5, 3, 4), 1e-3))
    flow = "--medium k.grdecl --boundary zmin=1 --boundary zmax=0"
    found = upscale.report(f"solve {flow} --refine 1")
    assert (found["flux/zmin/1"], found["left_out"]) == pytest.approx((100 * 200 * 120 / 12, 0))
    upscale.run(f"build {flow} --unknowns 5 -o model")
    assert upscale.report("solve model --load g.npy")["sources/1"] == pytest.approx(200 * 120 * 12e-3)


DISK_IN_A_SQUARE = """SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1}; Disk(2) = {0.5, 0.5, 0, 0.3};
BooleanFragments{Surface{1, 2}; Delete;}{}
Physical Surface("disk") = {2}; Physical Surface("rest") = {3};
sides() = Curve{:}; Transfinite Curve{sides()} = 21;
round() = Boundary{Surface{2};}; Transfinite Curve{round()} = 401;
"""


def test_a_meshed_disk_in_a_square(upscale):
    """Against Perrins, McKenzie and McPhedran (1979). The polygon's area is 4e-5 below the disk's."""
    Path("disk.geo").write_text(DISK_IN_A_SQUARE)
    found = upscale.report("effective --mesh disk.geo --medium disk=10,rest=1 --conditions periodic")
    assert_between(found, 1.602942 * np.eye(2), "xy")
    assert found["widest_bracket"] < 2e-3
    holed = upscale.report("effective --mesh disk.geo --medium disk=0,rest=1")
    assert holed["conducting_fraction"] == pytest.approx(1 - np.pi * 0.09, rel=1e-4)
    assert "needs a mesh of a box" in upscale.run("effective --mesh disk --medium 1", status=2)


def test_a_mesh_in_space_with_a_tensor_in_its_region(upscale):
    Path("box.geo").write_text(
        'SetFactory("OpenCASCADE"); Box(1) = {1, 2, 3, 2, 1, 1}; Physical Volume("rock") = {1};\n'
    )
    found = upscale.report("effective --mesh box.geo --medium rock=5:3:4:1:-2:0.5 --conditions linear")
    for bound in ("lower", "upper"):
        np.testing.assert_allclose(tensor_in(found, bound), TENSOR, atol=1e-7)
