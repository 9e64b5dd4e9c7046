"""What coarsen takes, and what it refuses."""

from pathlib import Path

import numpy as np
import pytest
from reservoirs import box_of, keyword, rock, vertical_wells

CELLS = (6, 4, 3)
WELLS = "SCHEDULE\n" + vertical_wells({"I": (1, 1), "P": (6, 4)}, 3)
COARSEN = "coarsen --medium K.DATA --blocks 3,2,1 -o coarse"


def write_deck(more):
    Path("K.DATA").write_text("DIMENS\n6 4 3 /\nGRID\n" + box_of(CELLS) + rock(np.full(CELLS[::-1], 80)) + more)


def array_in(file, name):
    return np.array(Path("coarse", file).read_text().split(f"\n{name}\n")[1].split("/")[0].split(), float)


def test_uniform_rock_without_wells_has_the_transmissibilities_of_its_blocks(upscale):
    np.save("k.npy", np.full((4, 6, 8), 80.0))
    said = upscale.run("coarsen --medium k.npy --cell-size 50,40,3 --blocks 2,2 --cuts z=1 -o coarse")
    assert said.splitlines()[1].startswith("Of 4 trial wells") and "rerun" in said and "one-phase" in said
    areas = np.repeat([3, 9], 4) * 120
    np.testing.assert_allclose(array_in("edit.inc", "TRANX"), 0.008527 * 80 * areas / 200 * np.tile([1, 0], 4), 1e-3)
    np.testing.assert_allclose(array_in("edit.inc", "TRANZ")[:4], 0.008527 * 80 * 200 * 120 / 6, 1e-3)
    np.testing.assert_allclose(array_in("grid.inc", "PERMY"), 80, 1e-3)
    assert Path("coarse/check.png").read_bytes().startswith(b"\x89PNG")


def test_regions_go_by_the_majority_of_the_pore_volume(upscale):
    edits = "REGIONS\nSATNUM\n24*1 48*2 /\nEQUALS\nFIPNUM 7 3 6 1 4 1 3 /\n/\nPVTNUM\n1 2 3 /\n"
    write_deck("EQUALS\nPORO 0.9 1 2 1 2 1 1 /\n/\n" + edits)
    assert "PVTNUM, whose values could not all be read" in upscale.run(COARSEN)
    assert array_in("regions.inc", "SATNUM").tolist() == [1, 2, 2, 2, 2, 2]
    assert array_in("regions.inc", "FIPNUM").tolist() == [1, 7, 7] * 2


def test_wells_from_options_replace_those_of_the_deck(upscale):
    write_deck(WELLS + "WPIMULT\nI 2 /\n/\n")
    plain = upscale.report(COARSEN + " --well A=2,2 --well B=5,3,1,2,radius=0.1")
    damaged = upscale.report(COARSEN + " --well A=2,2 --well B=5,3,1,2,radius=0.1,skin=5")
    assert damaged["well/B/fine"] < 0.8 * plain["well/B/fine"]
    assert "'B' 3 2 1 1 'OPEN'" in Path("coarse/wells.inc").read_text()
    assert "worst_error/well" not in upscale.report(COARSEN + " --well none")


def test_a_single_well_and_one_that_is_drilled_later(upscale):
    write_deck("SCHEDULE\n" + vertical_wells({"I": (1, 1)}, 3))
    assert upscale.report(COARSEN)["well/I/coarse"] == 0
    write_deck(WELLS + "TSTEP\n10 /\n" + vertical_wells({"LATE": (3, 3), "I": (1, 1)}, 3))
    assert upscale.report(COARSEN)["well/LATE/fine"] > 0


@pytest.mark.parametrize(
    ("more", "options", "said"),
    [
        (WELLS + "COMPDAT\nP 7 4 1 1 /\n/\n", "", "well 'P' has the cell (7, 4, 1), which is outside"),
        ("EQUALS\nACTNUM 0 6 6 4 4 1 3 /\n/\n" + WELLS, "", "well 'P' is in dead rock"),
        (WELLS + "TSTEP\n1 /\nCOMPDAT\nP 2* 1 1 SHUT /\n/\n", "", "well 'P' changes its completions"),
        (WELLS + "WPIMULT\nI 2 /\n/\n", "", "WPIMULT"),
        (WELLS + "WELOPEN\nI SHUT 0 0 2 /\n/\n", "", "WELOPEN"),
        (WELLS + "COMPDAT\nQ 1 1 1 1 /\n/\n", "", "well 'Q', which no WELSPECS"),
        (WELLS + "INCLUDE\n'more.sch' /\n", "", "more.sch"),
        ("", "--well A=1,1,radius=90", "too large for Peaceman"),
        ("", "--well A'=1,1", "cannot hold this name"),
        ("", "--well A=1", "write NAME=I,J"),
        ("", "--cuts z=9", "within its 3 cells"),
        (
            keyword("MULTZ", [0] * 72),
            "--well A=1,1,1,1 --well B=1,1,2,2 --well C=1,1,3,3 --cuts x=6 --cuts y=4",
            "sealed off",
        ),
    ],
)
def test_what_cannot_be_followed_is_named(upscale, more, options, said):
    write_deck(more)
    assert said in upscale.run(f"{COARSEN} {options}", status=2)
    assert not Path("coarse/grid.inc").exists()
    upscale.run("effective --medium K.DATA")


def test_no_file_of_the_deck_is_replaced(upscale):
    Path("grid.inc").write_text(box_of(CELLS) + rock(np.ones(72)))
    Path("K.DATA").write_text("DIMENS\n6 4 3 /\nINCLUDE\ngrid.inc /\n")
    assert "grid.inc" in upscale.run("coarsen --medium K.DATA --blocks 3,2,1 -o .", status=2)
