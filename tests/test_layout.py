"""Each part includes only the parts beneath it."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LIBRARIES = ["support", "report", "benchmark"]
# The folders whose private headers each part may include.
ALLOWED = {
    "lib/core": ["enriched", "methods"],
    "lib/support": ["support"],
    "lib/report": ["support", "report"],
    "lib/benchmark": LIBRARIES,
    "tool/grid": ["support", "grid"],
    "tool/network": ["support", "grid", "network"],
    "tool/darcy": [*LIBRARIES, "grid", "network", "darcy"],
    "tool/io": [*LIBRARIES, "grid", "darcy/handover", "io"],
}


@pytest.mark.parametrize("part", ALLOWED)
def test_a_part_includes_only_what_lies_beneath_it(part):
    allowed = tuple(f"{folder}/" for folder in ["upscaling", *ALLOWED[part]])
    files = list((ROOT / part).rglob("*.[ch]pp"))
    assert files
    for file in files:
        for header in re.findall(r'#include "(.*/.*)"', file.read_text()):
            assert header.startswith(allowed), f"{file} includes {header}"
