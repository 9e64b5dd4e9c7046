"""Seeded random decks give the arrays and the faults that OPM's parser makes of them."""

from pathlib import Path

import numpy as np
import pytest
from opm.io.ecl_state import EclipseState
from opm.io.parser import Parser

CELLS = (4, 3, 3)
ARRAYS = ["PERMX", "PERMY", "PERMZ", "NTG"]
MULTIPLIERS = [f"MULT{axis}{side}" for axis in "XYZ" for side in ("", "-")]
MILLIDARCY = 9.869232667160130e-16


def random_box(random):
    return [end for count in CELLS for end in sorted(random.integers(1, count + 1, 2))]


def random_values(random, count):
    repeats = random.integers(0, count)
    return " ".join(
        [f"{repeats}*0.5"] * int(repeats > 0) + [f"{v:.3f}" for v in random.uniform(0.1, 1, count - repeats)]
    )


def random_record(random, keyword):
    target, source = random.choice(ARRAYS[:3], 2, replace=False)
    start = f"{source} '{target}'" if keyword == "COPY" else f"{random.choice(ARRAYS)} {random.uniform(0.2, 0.9):.3f}"
    box = random_box(random)
    for axis in np.flatnonzero(random.random(3) < 0.4):
        box[2 * axis : 2 * axis + 2] = ["1*", "1*"]
    return f"{start} {' '.join(map(str, box[: random.choice([0, 2, 4, 6, 6])]))} /"


def random_deck(random):
    lines = [
        "RUNSPEC",
        "DIMENS",
        "4 3 3 /",
        "GRID",
        "DX",
        "36*10 /",
        "DY",
        "36*20 /",
        "DZ",
        "36*2 /",
        "TOPS",
        "12*800 /",
    ]
    lines += ["BOX", "1 4 1 3 1 1 /", "PERMY", random_values(random, 12) + " /", "ENDBOX"]
    for name in ["PERMX", "PERMZ", "NTG", "PORO"]:
        lines += [name, random_values(random, 36) + " /"]
    for _ in range(8):
        keyword = random.choice(["EQUALS", "MULTIPLY", "ADD", "COPY", "MINVALUE", "MAXVALUE", "BOX", "ENDBOX", "INIT"])
        lines.append(keyword + random.choice(["", "  as in the well test", "  PERMX in mD"]))
        if keyword == "BOX":
            box = random_box(random)
            count = np.prod(np.diff(box)[::2] + 1)
            lines += [" ".join(map(str, box)) + " /", random.choice(ARRAYS), random_values(random, count) + " /"]
        elif keyword not in ("ENDBOX", "INIT"):
            lines += [random_record(random, keyword) for _ in range(random.integers(1, 4))] + ["/"]
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("seed", range(30))
def test_a_random_deck(upscale, seed):
    text = random_deck(np.random.default_rng(seed))
    Path("k.DATA").write_text(text)
    state = EclipseState(Parser().parse_string(text))
    kx, ky, kz, ntg = (np.reshape(state.field_props()[name], CELLS[::-1]) for name in ARRAYS)
    np.testing.assert_allclose(
        upscale.read("k.DATA"), np.array([kx * ntg, ky * ntg, kz]) / MILLIDARCY, rtol=1e-6, err_msg=text
    )


def faulted_deck(random, factors):
    lines = [random_deck(random), "ENDBOX"]
    for name in MULTIPLIERS:
        lines += [name, random_values(random, 36) + " /"]
    lines += ["MULTIPLY", f"{random.choice(MULTIPLIERS)} 0.1 {' '.join(map(str, random_box(random)))} /", "/", "FAULTS"]
    for name in [*factors, *factors]:
        box, axis = random_box(random), random.integers(3)
        box[2 * axis + 1] = box[2 * axis]
        face = random.choice(["XYZ", "IJK"])[axis] + random.choice(["", "-"])
        lines.append(f"'{name}' {' '.join(map(str, box))} {face} /")
    return "\n".join([*lines, "/", "MULTFLT", *(f"{name} {factors[name]} /" for name in factors), "/\n"])


def two_point_value(k, multipliers, along):
    """By dense algebra, for arrays with the axes (x, y, z), and u = 1 and 0 on two sides."""
    sizes = np.array([10, 20, 2])
    half = [2 * k[axis] * sizes.prod() / sizes[axis] ** 2 for axis in range(3)]
    matrix, inlet = np.zeros(CELLS + CELLS), np.zeros(CELLS)
    for cell in np.ndindex(CELLS):
        for axis in (axis for axis in range(3) if cell[axis] + 1 < CELLS[axis]):
            other, name = tuple(cell + np.eye(3, dtype=int)[axis]), "MULT" + "XYZ"[axis]
            link = multipliers[name][cell] * multipliers[name + "-"][other]
            link /= 1 / half[axis][cell] + 1 / half[axis][other]
            for a, b in [(cell, other), (other, cell)]:
                matrix[a + a] += link
                matrix[a + b] -= link
        inlet[cell] = half[along][cell] * (cell[along] == 0)
        matrix[cell + cell] += half[along][cell] * (cell[along] in (0, CELLS[along] - 1))
    u = np.linalg.solve(matrix.reshape(36, 36), inlet.ravel())
    lengths = sizes * CELLS
    return inlet.ravel() @ (1 - u) * lengths[along] ** 2 / lengths.prod()


@pytest.mark.parametrize("seed", range(10))
def test_random_multipliers_and_faults(upscale, seed):
    factors = {"F1": 0.05, "F2": 0.3}
    text = faulted_deck(np.random.default_rng(seed), factors)
    Path("k.DATA").write_text(text)
    state = EclipseState(Parser().parse_string(text))
    arrays = {name: np.reshape(state.field_props()[name], CELLS, "F").copy() for name in ARRAYS + MULTIPLIERS}
    for name, factor in factors.items():
        for *cell, face in state.faultFaces(name):
            arrays["MULT" + face.rstrip("+")][tuple(cell)] *= factor
    k = np.array([arrays["PERMX"] * arrays["NTG"], arrays["PERMY"] * arrays["NTG"], arrays["PERMZ"]]) / MILLIDARCY
    found = upscale.report("effective --medium k.DATA")
    assert found["left_out"] == 0
    for axis, entry in enumerate(["xx", "yy", "zz"]):
        assert found["lower/" + entry] == pytest.approx(two_point_value(k, arrays, axis), rel=1e-5), text
