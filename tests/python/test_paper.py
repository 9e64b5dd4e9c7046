import gc

import metric_upscaling as mu
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.sparse.linalg import spsolve

SMALL = {"media": ["trigonometric"], "fine_level": 4, "coarse_level": 2, "rivals": ["fem_deformed", "p1"]}


def test_the_matrices_say_what_the_paper_says():
    problem = mu.PaperProblem("fractal", 4)
    inside = ~problem.mesh.on_boundary
    assert abs(problem.stiffness @ problem.F)[inside].max() < 1e-9
    assert_allclose(problem.F[~inside], problem.mesh.nodes[~inside])
    assert_allclose((problem.stiffness @ problem.solve())[inside], problem.mass.diagonal()[inside])
    method = problem.level(2).operator("mbfem")
    assert_allclose(
        method.trial @ spsolve(method.matrix, method.test.T @ problem.mass.diagonal()), method.solve(), atol=1e-12
    )
    assert method.worst_case_error >= problem.width(method.matrix.shape[0])


def test_own_methods_get_the_rows_of_the_same_built_in_ones():
    kept = []

    def mine(level):
        kept.append(level)
        return level.interpolation

    found = mu.benchmark({"mine": mine, "pair": lambda level: (level.hats.toarray(), level.hats.tocoo())}, **SMALL)
    for key in ("unknowns", "energy", "worst"):
        assert found[f"trigonometric/mine/{key}"] == pytest.approx(found[f"trigonometric/fem_deformed/{key}"], rel=1e-6)
        assert found[f"trigonometric/pair/{key}"] == pytest.approx(found[f"trigonometric/p1/{key}"], rel=1e-6)
    assert "mine" in repr(found)
    del found
    gc.collect()
    assert kept[0].operator("fem_xi").solve().max() > 0


@pytest.mark.parametrize(
    "method",
    [
        lambda level: None,
        lambda level: level.hats.T,
        lambda level: level.hats * np.nan,
        lambda level: np.ones(level.hats.shape),
        lambda level: (level.hats, level.hats[:, :2]),
    ],
)
def test_a_wrong_basis_is_a_value_error(method):
    with pytest.raises(ValueError, match="mine"):
        mu.benchmark({"mine": method}, **SMALL)


def test_an_exception_in_a_method_reaches_its_caller():
    with pytest.raises(ZeroDivisionError):
        mu.benchmark({"mine": lambda level: 1 / 0}, **SMALL)
