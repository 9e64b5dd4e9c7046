"""Inflows where rounding would spoil them."""

from pathlib import Path

import numpy as np
import pytest


@pytest.mark.parametrize("solver", ["cholmod", "multigrid"])
def test_a_small_drop_on_a_large_pressure_across_a_barrier(upscale, solver):
    k = np.ones((5, 4, 9))
    k[..., 6] = 1e-10
    np.save("k.npy", k)
    found = upscale.report(
        f"solve --medium k.npy --cell-size 1 --solver {solver} --boundary xmin=100002 --boundary xmax=100000"
    )
    assert found["flux/xmin/1"] == pytest.approx(2 * 20 / (8 + 1e10), rel=1e-4, abs=0)
    assert found["flux/xmax/1"] == pytest.approx(-found["flux/xmin/1"], rel=1e-4, abs=0)


def test_a_fracture_a_millionth_as_wide_as_its_neighbours(upscale):
    Path("k.grdecl").write_text("DIMENS\n2 3 1 /\nDXV\n2*20 /\nDYV\n10 1e-5 10 /\nPERMX\n2*2 2*1e8 2*2 /\n")
    found = upscale.report("solve --medium k.grdecl --boundary xmin=1 --boundary xmax=0")
    assert found["flux/xmin/1"] == pytest.approx((40 + 1000) / 40, rel=1e-5)


def test_a_corner_gives_each_side_its_own(upscale):
    np.save("k.npy", np.full((3, 4), 5.0))
    sides = "".join(f" --boundary {side}=x+2*y" for side in ("xmin", "xmax", "ymin", "ymax"))
    found = upscale.report("solve --medium k.npy --cell-size 1" + sides)
    assert (found["flux/xmax/1"], found["flux/ymax/1"]) == pytest.approx((15, 40))
