import gc
from pathlib import Path

import metric_upscaling as mu
import numpy as np
import pytest
from numpy.testing import assert_allclose

LAYER = np.random.default_rng(5).lognormal(0, 1.5, (30, 20))
SIDES = {"ymin": 1, "ymax": 0}


def test_a_uniform_block_has_a_linear_solution_and_the_right_inflow():
    k = np.full((2, 3, 4), 5.0)
    problem = mu.Darcy(mu.Grid(k, spacing=(1, 2, 3)), boundary={"xmin": 8, "xmax:flux": -10})
    k[:] = 1  # the problem has its own copy
    found = problem.solve()
    assert_allclose(found.u, np.broadcast_to([8, 6, 4, 2, 0], (3, 4, 5)), atol=1e-9)
    assert_allclose(found.flux, np.broadcast_to([10, 0, 0], (2, 3, 4, 3)), atol=1e-9)
    assert found.inflow == pytest.approx({"xmin": 360, "xmax": -360})


def test_each_kind_of_load_means_the_same():
    problem = mu.Darcy(LAYER)
    found = problem.solve_many([lambda x, y: x, np.tile(np.arange(21.0), (31, 1)), problem.nodes[:, 0]])
    for other in found[1:]:
        assert_allclose(other.u, found[0].u, rtol=1e-12)
    assert problem.solve(load=np.full((30, 20), 2)).sources == pytest.approx(1200)
    with pytest.raises(ValueError, match="shape"):
        problem.solve(load=np.ones((20, 30)))
    with pytest.raises(ValueError, match="outside"):
        problem.solve(wells={(99, 99): 1})


def test_a_model_knows_its_error_and_outlives_its_problem():
    problem = mu.Darcy(mu.Grid(LAYER, spacing=(20, 10)), boundary=SIDES)
    fine = problem.solve(wells={(210, 105): 55}, load=1e-3, boundary={"ymin": 2})
    mu.reduce(problem, wells=[(210, 105)], tolerance=0.02).save("model")
    del problem
    found = mu.load_model("model").solve(wells={(210, 105): 55}, load=1e-3, boundary={"ymin": 2})
    gc.collect()
    assert found.u.shape == (31, 21)
    assert 0.5 < found.estimated_error / found.error_against(fine) < 2
    assert found.error_against(fine) < 0.02
    assert "estimated error" in repr(found)


@pytest.mark.parametrize(
    ("flags", "boundary", "wells"),
    [("", None, []), ("--boundary ymin=1 --boundary ymax=0 --source 5,6", SIDES, [(5, 6)])],
)
def test_model_files_are_those_of_the_command_line(upscale, flags, boundary, wells):
    np.save("k.npy", LAYER)
    upscale.run("build --medium k.npy --cell-size 2,1 -o theirs " + flags)
    mu.Darcy(mu.read_grid("k.npy", (2, 1)), boundary).reduce(wells).save("ours")
    assert Path("ours").read_bytes() == Path("theirs").read_bytes()


def test_a_tolerance_out_of_reach_is_an_error():
    with pytest.raises(mu.ToleranceNotMet, match='method="enriched"'):
        mu.Darcy(LAYER).reduce(tolerance=1e-6)


def test_the_disk_has_its_closed_form():
    assert mu.Darcy(2, mesh="disk", refine=2).solve().u.max() == pytest.approx(1 / 8, rel=2e-3)
