"""The benchmark and the tools around it, as the author of a method uses them."""

import pickle
import shutil
from pathlib import Path

import metric_upscaling as mu
import numpy as np
import pytest
from scipy import sparse

SMALL = {"fine_level": 3, "coarse_level": 1}


def part(results, prefix):
    return {key.removeprefix(prefix): value for key, value in results.items() if key.startswith(prefix)}


def test_a_medium_is_the_same_in_every_form():
    cells = np.array([[1.0, 2.0], [3.0, 9.0]])

    def function(x, y):
        return cells[(y > 0) * 1, (x > 0) * 1]

    media = {
        "function": function,
        "array": cells,
        "grid": mu.Grid(cells, spacing=(20, 10)),
        "tensors": lambda x, y: function(x, y)[:, None, None] * np.eye(2),
        "cells of tensors": cells[:, :, None, None] * np.eye(2),
    }
    results = mu.benchmark(media=media, domain="square", rivals=["fem_psi"], problems=["heat"], **SMALL)
    for name in media:
        assert part(results, name + "/") == pytest.approx(part(results, "function/"), rel=1e-9)


@pytest.mark.parametrize(
    ("medium", "word"),
    [
        (np.array([[1, 0], [1, 1]]), "must conduct"),
        (mu.Grid(np.ones((2, 2, 2))), "needs a plane"),
        (lambda x, y: x, "positive"),
        (lambda x, y: [[1, 2], [2, 1]], "positive definite"),
        (lambda x, y: [[1, 1], [0, 1]], "symmetric"),
    ],
)
def test_a_bad_medium_is_named(medium, word):
    with pytest.raises(ValueError, match=f"mine.*{word}"):
        mu.benchmark(media={"mine": medium}, **SMALL)


def test_a_load_in_time_can_be_given():
    def errors(**more):
        return dict(mu.benchmark(media="fractal", rivals="p1", problems=["heat", "wave"], **SMALL, **more))

    assert errors(time_load=lambda x, y, t: np.sin(2.4 * x - 1.8 * y + 2 * np.pi * t)) == pytest.approx(errors())
    assert errors(time_load=lambda x, y, t: 1)["fractal/p1/wave"] != pytest.approx(errors()["fractal/p1/wave"])


def fem_xi(level):
    """The paper's method, from the author's tools alone."""
    problem = level.problem
    triangles, corners = problem.mesh.triangles, level.mesh.triangles[level.cell_of_triangle]
    images = np.column_stack([problem.F, np.ones(len(problem.F))])
    xi = images[triangles] @ np.linalg.inv(images[corners])  # by triangle, its node, and the cell's corner
    inside = np.flatnonzero(~level.mesh.on_boundary)

    def assembled(blocks, rows):
        rows, columns = np.broadcast_arrays(rows[:, :, None], corners[:, None, :])
        return sparse.csr_matrix((blocks.ravel(), (rows.ravel(), columns.ravel())))[:, inside]

    matrix = assembled(xi.transpose(0, 2, 1) @ problem.element_stiffness @ xi, corners)[inside]
    weighted = assembled(problem.element_mass.sum(axis=2)[:, :, None] * xi, triangles)
    return level.with_matrix(matrix, level.interpolation, sparse.diags(1 / problem.mass.diagonal()) @ weighted)


def test_fem_xi_can_be_entered_with_a_matrix_of_its_own():
    results = mu.benchmark({"mine": fem_xi}, "trigonometric", rivals=["fem_xi"], problems=["wave"], **SMALL)
    assert part(results, "trigonometric/mine/") == pytest.approx(part(results, "trigonometric/fem_xi/"), rel=1e-6)


def test_patches_and_norms_and_condition_numbers():
    problem = mu.PaperProblem(2, 3, domain="square")
    level = problem.level(1)
    patch = level.patch(5, rings=1)
    elsewhere = problem.mesh.triangles[~np.isin(level.cell_of_triangle, patch.cells)]
    assert set(patch.nodes) == set(np.flatnonzero(~problem.mesh.on_boundary)) - set(elsewhere.ravel())
    assert (patch.stiffness != problem.stiffness[patch.nodes][:, patch.nodes]).nnz == 0
    norms = problem.norms(lambda x, y: x)
    assert (norms["L1"], norms["Linf"], norms["energy"]) == pytest.approx((2, 1, np.sqrt(8)))
    lod = level.operator("lod", rings=1)
    assert lod.condition_number == pytest.approx(np.linalg.cond(lod.matrix.toarray()))
    assert lod.trial.nnz < level.operator("lod", rings=3).trial.nnz


def test_a_method_on_inverted_triangles_warns():
    channels = mu.channels_and_inclusions(1e6)
    with pytest.warns(mu.UpscalingWarning, match="inverted"):
        mu.PaperProblem(channels, 5).level(3).operator("fem_xi")
    with pytest.warns(mu.UpscalingWarning, match="inverted"):
        mu.benchmark(media={"channels": channels}, rivals=["fem_xi"], fine_level=5)


@pytest.mark.skipif(not shutil.which("gnuplot"), reason="it draws plots")
def test_names_stay_text_and_results_can_be_pickled():
    name = "my $x^2_{ `touch mark` | 50% 'a/b'"
    results = mu.benchmark(
        {name: lambda level: level.hats, "cem": lambda level: level.operator("cem", rings=1, modes=1)},
        {name: mu.channels_and_inclusions(3)},
        loads={name: lambda x, y: x},
        seeds=[1, 2],
        **SMALL,
    )
    assert results[f"{name}/{name}/load/{name}/L1"] == pytest.approx(results[f"{name}/p1/load/{name}/L1"])
    assert results[f"{name}/gamblet/unknowns"] == results[f"{name}/cem/unknowns"] == 32
    copy = pickle.loads(pickle.dumps(results))
    assert dict(copy) == dict(results) and repr(copy) == repr(results)
    copy.write("out")
    copy.plot().figure.savefig("plot.png")
    assert name in Path("out/loads.csv").read_text() and not list(Path().rglob("mark"))
