"""Media on which multigrid gains little in each step, and so seems to have converged. Each has a closed form."""

import numpy as np
import pytest


def strands(random, shape):
    """Layers or fibres along x, walled off from the rest, with a smooth trend along each."""
    k = np.ones(shape)
    x = (np.arange(shape[-1]) + 0.5) / shape[-1]
    core = tuple(random.integers(2, side - 2) for side in shape[:-1])
    k[tuple(slice(place - 1, place + 2) for place in core)] = 0
    k[core] = 1 - random.uniform(0.5, 0.95) * x ** random.uniform(0.5, 2)
    return k


def mean_of_harmonic_means(k):
    with np.errstate(divide="ignore"):
        return np.mean(1 / np.mean(1 / k, axis=-1))


def check_bracket(values, exact, width):
    assert exact * (1 - 1e-5) <= values["lower/xx"] <= exact <= values["upper/xx"] <= exact * (1 + width)


@pytest.mark.parametrize("conditions", ["fixed", "periodic"])
@pytest.mark.parametrize(("shape", "cell"), [((12, 9000), "1,1"), ((12, 9000), "1,0.01"), ((7, 7, 2200), "1,1,1")])
def test_insulated_strands_lie_in_their_bracket(upscale, shape, cell, conditions):
    k = strands(np.random.default_rng(len(cell)), shape)
    np.save("k.npy", k)
    values = upscale.report(f"effective --medium k.npy --axes x --cell-size {cell} --conditions {conditions}")
    check_bracket(values, mean_of_harmonic_means(k), 1e-4)


@pytest.mark.parametrize("contrast", [1e3, 1e8, 1e14])
def test_layers_in_series_lie_in_their_bracket_at_any_contrast(upscale, contrast):
    layers = contrast ** np.random.default_rng(4).random(300)
    k = np.broadcast_to(layers, (19, 19, 300))
    np.save("k.npy", k)
    check_bracket(upscale.report("effective --medium k.npy --axes x"), mean_of_harmonic_means(k), 1e-5)


def test_solve_does_not_stop_at_a_stall(upscale):
    k = strands(np.random.default_rng(5), (7, 7, 1600))
    np.save("k.npy", k)
    line = "solve --medium k.npy --cell-size 1 --inactive 0 --boundary xmin=1 --boundary xmax=0 --solver multigrid"
    inflow = upscale.report(line)["flux/xmin/1"]
    assert inflow == pytest.approx(mean_of_harmonic_means(k) * 49 / 1600, rel=1e-5)


def test_a_bound_that_cannot_be_proved_is_not_given(upscale):
    k = np.ones((8, 8))
    k[3:5, 3:5] = 9.97e36
    np.save("k.npy", k)
    assert "cannot be proved" in upscale.run("effective --medium k.npy", status=3)
