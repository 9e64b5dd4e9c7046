"""Seeded random decks give the arrays that OPM's parser makes of them."""

from pathlib import Path

import numpy as np
import pytest
from opm.io.ecl_state import EclipseState
from opm.io.parser import Parser

CELLS = (4, 3, 3)
ARRAYS = ["PERMX", "PERMY", "PERMZ", "NTG"]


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
    millidarcy = 9.869232667160130e-16
    np.testing.assert_allclose(
        upscale.read("k.DATA"), np.array([kx * ntg, ky * ntg, kz]) / millidarcy, rtol=1e-6, err_msg=text
    )
