"""Generated decks, and runs of OPM Flow on them. Arrays have the axes (K, J, I)."""

import subprocess
from pathlib import Path

import numpy as np
from opm.io.ecl import EclFile, ESmry


def keyword(name, values):
    rows = np.array_split(np.ravel(values), np.size(values) // 6 + 1)
    return name + "\n" + "\n".join(" ".join(f"{value:.12g}" for value in row) for row in rows) + " /\n"


def corner_points(horizons, spacing=(50, 40), throws=0, slant=(0, 0)):
    """`horizons` has the depths on the pillars, of the shape (NZ + 1, NY + 1, NX + 1). `throws` is added to each
    corner of each column, of the shape (2 NY, 2 NX); and `slant` is how far the pillars' feet are from their heads."""
    nz, ny, nx = np.array(horizons.shape) - 1
    y, x = np.mgrid[: ny + 1, : nx + 1] * np.reshape(spacing[::-1], (2, 1, 1))
    top, bottom = horizons.min() - 20 + 0 * x, horizons.max() + 20 + 0 * x
    pillars = np.stack([x, y, top, x + slant[0], y + slant[1], bottom], axis=-1)
    depths = horizons.repeat(2, 0).repeat(2, 1).repeat(2, 2)[1:-1, 1:-1, 1:-1] + throws
    return f"SPECGRID\n{nx} {ny} {nz} 1 F /\n" + keyword("COORD", pillars) + keyword("ZCORN", depths)


def rock(k, porosity=0.2, vertical=1):
    arrays = {"PERMX": k, "PERMY": k, "PERMZ": vertical * k, "PORO": porosity + 0 * k}
    return "".join(keyword(name, values) for name, values in arrays.items())


def box_of(cells, sizes=(50, 40, 3)):
    text = "".join(f"D{axis}\n{np.prod(cells)}*{size} /\n" for axis, size in zip("XYZ", sizes, strict=True))
    return text + f"TOPS\n{cells[0] * cells[1]}*2000 /\n"


def vertical_wells(places, layers, diameter=0.2):
    heads = "".join(f"{name} G {i} {j} 1* WATER /\n" for name, (i, j) in places.items())
    completions = "".join(f"{name} 2* 1 {layers} OPEN 2* {diameter} /\n" for name in places)
    return f"WELSPECS\n{heads}/\nCOMPDAT\n{completions}/\n"


def deck(cells, grid, edit="", wells="", names=(), units="METRIC", steps="3*1000 3*30000", compressibility=1e-9):
    """Water alone. The first of the named wells injects at 300, and the others produce at 200."""
    controls = "".join(f"{name} OPEN BHP 5* 200 /\n" for name in names[1:])
    if names:
        controls = f"WCONINJE\n{names[0]} WATER OPEN BHP 2* 300 /\n/\nWCONPROD\n{controls}/\n"
    return (
        f"RUNSPEC\nDIMENS\n{' '.join(map(str, cells))} /\nWATER\n{units}\nNOGRAV\nUNIFOUT\nGRIDOPTS\nYES 9 /\n"
        f"FAULTDIM\n9999 /\nWELLDIMS\n20 999 2 20 /\nSTART\n1 JAN 2000 /\nGRID\nINIT\n{grid}EDIT\n{edit}"
        f"PROPS\nPVTW\n250 1 {compressibility} 1 0 /\nROCK\n250 0 /\nDENSITY\n1e-6 1e-6 1e-6 /\n"
        f"SOLUTION\nPRESSURE\n{np.prod(cells)}*250 /\nSUMMARY\nWWPR\n/\nWWIR\n/\n"
        f"SCHEDULE\n{wells}{controls}TSTEP\n{steps} /\nEND\n"
    )


def coarse_deck(blocks, folder="coarse", **rest):
    grid, edit, wells = (f"INCLUDE\n'{folder}/{name}.inc' /\n" for name in ("grid", "edit", "wells"))
    return deck(blocks, grid, edit, wells, **rest)


def run_flow(name, text, *options):
    Path(name + ".DATA").write_text(text)
    command = ["flow", name + ".DATA", "--threads-per-process=1", "--linear-solver-max-iter=5000", *options]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]


def rates_in_flow(name, text, names):
    run_flow(name, text, "--linear-solver-reduction=1e-7")
    summary = ESmry(name + ".SMSPEC")
    return np.array([summary["WWIR:" + well][-1] - summary["WWPR:" + well][-1] for well in names])


def grid_in_flow(name, text, cells):
    """The transmissibilities by pair of cells, and the pore volumes."""
    run_flow(name, text, "--enable-dry-run=true")
    initial, geometry = EclFile(name + ".INIT"), EclFile(name + ".EGRID")
    active = np.flatnonzero(geometry["ACTNUM"])
    found, others = {}, {}
    for axis, stride in zip("XYZ", (1, cells[0], cells[0] * cells[1]), strict=True):
        for cell, t in zip(active, initial["TRAN" + axis], strict=True):
            if t > 0:  # TRANZ leads to the next active cell of the column
                found[cell, next(other for other in active if other > cell and (other - cell) % stride == 0)] = t
    if "NNC1" in geometry:
        for one, other, t in zip(geometry["NNC1"], geometry["NNC2"], initial["TRANNNC"], strict=True):
            pair = (min(one, other) - 1, max(one, other) - 1)
            if np.isin(pair, active).all():  # it also lists what NNC names in vain
                others[pair] = others.get(pair, 0) + t
    return others | found, initial["PORV"]
