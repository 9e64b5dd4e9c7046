"""Coarse models, judged by OPM Flow on the fine and the coarse deck."""

from pathlib import Path

import meshio
import numpy as np
import pytest
from reservoirs import (
    box_of,
    coarse_deck,
    corner_points,
    deck,
    grid_in_flow,
    keyword,
    rates_in_flow,
    rock,
    vertical_wells,
)
from scipy.ndimage import gaussian_filter

CELLS, BLOCKS = (16, 12, 4), (4, 3, 2)
SHAPE = CELLS[::-1]
PLACES = {"I": (7, 6), "P1": (1, 1), "P2": (16, 2), "P3": (14, 12)}


def channels(seed=0):
    noise = gaussian_filter(np.random.default_rng(seed).normal(size=SHAPE), (0.3, 0.7, 2))
    return np.exp(3 + 2 * noise / noise.std())


def faulted_layers():
    """The throw is larger than a block at one end, and the third layer pinches out."""
    random = np.random.default_rng(1)
    thickness = random.uniform(2, 4, np.add(SHAPE, (0, 1, 1)))
    thickness[2, :6, :5] = 0
    horizons = 2000 + np.concatenate([0 * thickness[:1], thickness.cumsum(0)]) + 0.5 * np.arange(17)
    throws = np.zeros((24, 32))
    throws[:, 16:] += np.linspace(0, 9, 13).repeat(2)[1:-1, None]
    throws[12:] += 4
    return corner_points(horizons, throws=throws, slant=(5, -3)) + "PINCH\n/\n"


def oblique_fault(multiplier):
    """A staircase from the low corner to the far side."""
    faces = "".join(f"F {j + 1} {j + 1} {j} {j} 1 4 X /\nF {j + 2} {j + 2} {j} {j} 1 4 Y /\n" for j in range(1, 13))
    return f"FAULTS\n{faces}/\nMULTFLT\nF {multiplier} /\n/\n"


def both_rates(upscale, grid, places=PLACES, wells=None, options="--blocks 4,3,2", **rest):
    names = list(places)
    text = deck(CELLS, grid, wells=wells or vertical_wells(places, 4), names=names, **rest)
    fine = rates_in_flow("FINE", text, names)
    report = upscale.report(f"coarsen --medium FINE.DATA {options} -o coarse")
    return fine, rates_in_flow("COARSE", coarse_deck(BLOCKS, names=names, **rest), names), report


@pytest.mark.parametrize("units", ["METRIC", "FIELD"])
def test_wells_in_channels(upscale, units):
    fine, coarse, report = both_rates(upscale, box_of(CELLS) + rock(channels(), vertical=0.1), units=units)
    np.testing.assert_allclose(coarse, fine, rtol=0.01)
    assert 100 * report["well/I/fine"] == pytest.approx(fine[0], rel=1e-3)
    assert 100 * report["well/I/coarse"] == pytest.approx(coarse[0], rel=1e-3)
    assert report["worst_error/drop"] < 0.01
    assert report["worst_local_error/well"] > 0.1
    assert 1e-3 < report["worst_error/trial_well"] < report["worst_local_error/trial_well"]


def test_faults_pinch_outs_and_completions_of_all_kinds(upscale):
    wells = vertical_wells(PLACES, 4) + (
        "COMPDAT\nP1 2 1 4 4 OPEN 2* 0.3 1* 2 1* X /\nP1 5 1 4 4 OPEN 2* 0.3 3* Y /\nP2 2* 1 2 SHUT /\n"
        "P3 2* 1 1 OPEN 1* 4.5 /\nP3 2* 2 2 OPEN 2* 0.2 900 /\n/\n"
    )
    grid = faulted_layers() + rock(channels(2), vertical=0.1) + keyword("NTG", np.linspace(0.4, 1, 768))
    fine, coarse, report = both_rates(upscale, grid, wells=wells, options="--blocks 4,3 --cuts z=1")
    np.testing.assert_allclose(coarse, fine, rtol=0.01)
    assert 100 * report["well/I/fine"] == pytest.approx(fine[0], rel=1e-3)
    assert 100 * report["well/I/coarse"] == pytest.approx(coarse[0], rel=1e-3)
    assert "\nNNC\n" in Path("coarse/grid.inc").read_text()

    _, fine_pores = grid_in_flow("FINE", Path("FINE.DATA").read_text(), CELLS)
    links, coarse_pores = grid_in_flow("COARSE", coarse_deck(BLOCKS), BLOCKS)
    blocks = np.load("coarse/blocks.npy").ravel()
    np.testing.assert_allclose(coarse_pores, np.bincount(blocks[blocks >= 0], fine_pores[blocks >= 0]), rtol=1e-5)
    assert sum(link > 0 for link in links.values()) == report["connections"]
    np.testing.assert_allclose(meshio.read("coarse/coarse.vtu").cell_data["pore_volume"][0], coarse_pores, rtol=1e-5)


def test_a_sealed_fault_through_blocks_stays_sealed(upscale):
    grid = box_of(CELLS) + rock(channels()) + oblique_fault(0)
    fine, coarse, report = both_rates(upscale, grid, {"I": (6, 7), "P": (7, 5)}, compressibility=1e-5)  # in one block
    assert np.abs([fine, coarse]).max() < 1e-6
    assert (report["well/I/coarse"], report["drop/x/error"], report["left_out"]) == pytest.approx((0, 0, 0), abs=0.01)
    assert report["well/I/coarse"] == 0 < report["moved_cells"]
    assert report["well/I/local"] > 0.01
    local = upscale.run("effective --medium FINE.DATA --blocks 4,3,2 -o local.grdecl")
    assert "not checked" in local and "coarsen" in local and "seals that cut through" in local
    assert upscale.report("effective --medium FINE.DATA --blocks 4,3,2 -o local.grdecl")["left_out"] == 1
    assert upscale.report("effective --medium FINE.DATA --blocks 4,3,2 -o local.csv")["left_out"] == 0


def test_a_tight_fault_keeps_its_resistance(upscale):
    grid = box_of(CELLS) + rock(np.full(SHAPE, 100)) + oblique_fault(1e-3)
    fine, coarse, report = both_rates(upscale, grid, {"I": (2, 11), "P": (14, 3)})
    np.testing.assert_allclose(coarse, fine, rtol=0.01)
    assert report["worst_local_error/well"] > 0.5
    assert report["worst_error/trial_well"] < report["worst_local_error/trial_well"]


def test_a_block_for_each_cell_is_the_fine_model(upscale):
    text = deck(CELLS, faulted_layers() + rock(channels(3)), wells=vertical_wells(PLACES, 4))
    fine, _ = grid_in_flow("FINE", text, CELLS)
    report = upscale.report("coarsen --medium FINE.DATA --blocks 16,12,4 -o coarse")
    coarse, _ = grid_in_flow("COARSE", coarse_deck(CELLS), CELLS)
    assert {pair: link for pair, link in coarse.items() if link > 0} == pytest.approx(fine, rel=1e-4)
    assert max(report["worst_error/" + kind] for kind in ("drop", "well", "trial_well")) < 1e-4
