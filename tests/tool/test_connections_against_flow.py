"""Seeded random grids with faults and pinch-outs have the transmissibilities and pore volumes of OPM Flow."""

import numpy as np
import pytest
from reservoirs import corner_points, deck, grid_in_flow, keyword

CELLS = (6, 5, 7)
SHAPE = CELLS[::-1]


def faulted_geometry(random):
    thickness = random.uniform(1, 6, np.add(SHAPE, (0, 1, 1)))
    thickness[random.random(thickness.shape) < 0.1] = 0
    thickness[2, :4, :3] = 0
    thickness[3:5, 2:, 3:6] = 0
    top = 2000 + random.uniform(0, 15, thickness.shape[1:])
    throws = np.zeros((2 * CELLS[1], 2 * CELLS[0]))
    throws[:, 6:] += np.linspace(-9, 7, CELLS[1] + 1).repeat(2)[1:-1, None]  # it changes its sign along the fault
    throws[4:, :] += random.uniform(-8, 8)
    horizons = top + np.concatenate([0 * top[None], thickness.cumsum(0)])
    return corner_points(horizons, throws=throws, slant=random.uniform(-12, 12, (2, *top.shape)))


def random_rock(random):
    text = "".join(keyword("PERM" + axis, np.exp(random.normal(4, 1, SHAPE))) for axis in "XYZ")
    text += keyword("PORO", random.uniform(0.1, 0.3, SHAPE)) + keyword("NTG", random.uniform(0.5, 1, SHAPE))
    active = random.random(SHAPE) > 0.12
    active[2:5] = True  # Flow 2022.10 misses some bridges over a mix of flat cells with and without ACTNUM
    return text + keyword("ACTNUM", active)


def random_multipliers(random):
    text = "".join(keyword(f"MULT{axis}{side}", random.uniform(0.1, 2, SHAPE)) for axis in "XYZ" for side in ("", "-"))
    text += "FAULTS\nF1 3 3 1 5 1 7 X /\nF2 1 6 3 3 1 4 Y- /\n/\nMULTFLT\nF1 0.01 /\nF2 0.3 /\n/\n"
    text += keyword("MULTNUM", random.integers(1, 4, SHAPE)) + "MULTREGT\n1 2 0.5 XYZ ALL M /\n3 1* 0.1 XZ /\n/\n"
    return text + "NNC\n1 1 1 6 5 7 12.5 /\n2 2 6 5 1 2 3 /\n/\n"


EDITS = (
    "MULTIPLY\nTRANX 0.5 2 4 1 5 1 3 /\n/\nEQUALS\nTRANY 7 1 3 1 2 5 7 /\n/\nADD\nTRANZ 2 1 2 1 5 1 1 /\n/\n"
    "BOX\n1 2 5 5 7 7 /\nTRANX\n3 4 /\nENDBOX\nMAXVALUE\nTRANZ 400 1 6 1 5 1 7 /\n/\n"
    "EDITNNC\n3 1 1 4 1 2 0.2 /\n3 1 5 4 1 7 3 /\n/\n"
)
SETTINGS = ["", "PINCH\n/\n", "PINCH\n0.01 /\nMINPV\n700 /\n", "PINCH\n0.01 GAP 1* TOPBOT ALL /\nMINPV\n600 /\n"]


@pytest.mark.parametrize("seed", range(8))
def test_a_random_grid(upscale, seed):
    random = np.random.default_rng(seed)
    grid = faulted_geometry(random) + random_rock(random) + SETTINGS[seed % 4]
    units = "FIELD" if seed == 5 else "METRIC"
    text = (
        deck(CELLS, grid, units=units)
        if seed < 4
        else deck(CELLS, grid + random_multipliers(random), EDITS, units=units)
    )
    expected, _ = grid_in_flow("K", text, CELLS)
    assert upscale.report("inspect --medium K.DATA -o connections.csv")["left_out"] == 0
    rows = np.loadtxt("connections.csv", delimiter=",", skiprows=1)
    numbers = [np.ravel_multi_index(rows[:, k : k + 3].T.astype(int) - 1, CELLS, order="F") for k in (0, 3)]
    found = dict(zip(zip(*numbers, strict=True), rows[:, 6], strict=True))
    assert sum(other - one not in (1, 6, 30) for one, other in expected) > 30
    pairs = sorted(found.keys() | expected.keys())
    assert {pair: found.get(pair, 0) for pair in pairs} == pytest.approx(
        {pair: expected.get(pair, 0) for pair in pairs}, rel=1e-4, abs=1e-6
    )
