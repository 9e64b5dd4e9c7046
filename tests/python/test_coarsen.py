"""coarsen, and effective on what is no lattice."""

from pathlib import Path

import metric_upscaling as mu
import numpy as np
import pytest

K = np.exp(np.random.default_rng(0).normal(4, 1, (4, 12, 12)))
WELLS = {"I": (6, 6), "P": mu.Well(1, 12, top=2, radius=0.1, skin=1)}


def test_the_result_has_the_model_and_its_checks():
    model = mu.coarsen(mu.Grid(K, (20, 20, 2)), blocks=(4, 3, 1), cuts={"z": [1]}, wells=WELLS)
    assert model.pore_volume.shape == (2, 3, 4) and model.pore_volume.sum() == pytest.approx(240 * 240 * 8)
    assert model.block_of_cell[3, 11, 0] == 20 and list(model.completions["P"]) == [20]
    assert len(model.connections) == 46 and model.transmissibilities.min() > 0
    assert model.wells["I"].error < 1e-3 < model.wells["I"].local_error
    assert len(model.trial_wells) == 5 and "trial well at" in repr(model).splitlines()[2]
    assert len(model.plot().lines) == 2
    model.write("coarse")
    assert "'P' 1 3 2 2 'OPEN'" in Path("coarse/wells.inc").read_text()


def test_the_model_does_not_depend_on_the_threads_or_the_trial_wells():
    mu.set_threads(1)
    alone = mu.coarsen(K, (3, 3, 2), wells=[(1, 1), (12, 12)], seed=2)
    mu.set_threads(0)
    other = mu.coarsen(K, (3, 3, 2), wells=[(1, 1), (12, 12)])
    assert alone.trial_wells.keys() != other.trial_wells.keys()
    np.testing.assert_array_equal(alone.transmissibilities, other.transmissibilities)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [({}, "blocks"), ({"blocks": (2, 2), "wells": {"A": (13, 1)}}, "'A'"), ({"cuts": {"k": [1]}}, "cuts")],
)
def test_bad_arguments_are_named(arguments, said):
    with pytest.raises(ValueError, match=said):
        mu.coarsen(K, **arguments)


def test_a_tensor_for_each_phase_and_on_a_mesh():
    tensor = [[3, 1], [1, 2]]
    by_phase = mu.effective(np.ones((3, 3), int), map={1: tensor}, conditions="periodic")
    np.testing.assert_allclose(by_phase.lower[:2, :2], tensor, rtol=1e-8)
    layers = mu.effective("x < 0 ? 1 : 3", mesh="square")
    assert layers.bounded and np.diag(layers.lower)[:2] == pytest.approx([1.5, 2])
