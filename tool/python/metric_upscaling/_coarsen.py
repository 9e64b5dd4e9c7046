"""A coarse model for a reservoir simulator, fitted to the fine flows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._calls import Array, FileName, Progress, Solver, caller, choice, counts, file_name, number, positive, whole
from ._display import Shown, Summary, axes_to_draw_on, left_out_notes
from ._grid import Grid
from ._labelled import import_xarray


@dataclass(frozen=True)
class Well:
    """A vertical well in the column (i, j), from the layer `top` to `bottom`. Cells count from 1, as in a deck.

    By default it is open down to the last layer, and its radius is half a foot.
    """

    i: int
    j: int
    top: int = 1
    bottom: int | None = None
    radius: float | None = None
    skin: float = 0


# By name, or else called W1, W2 and so on. In place of a Well, its arguments will do.
Wells = Mapping[str, Well | Sequence[Any]] | Sequence[Well | Sequence[Any]]


@dataclass(frozen=True)
class FlowCheck:
    """One flow's rate, for a drop of 1, in the fine grid, the coarse model and local up-scaling; and the errors."""

    fine: float
    coarse: float
    local: float
    error: float
    local_error: float


def _by_name(checks: Sequence[_native.FlowCheck]) -> dict[str, FlowCheck]:
    return {own.name: FlowCheck(own.fine, own.coarse, own.local, own.error, own.local_error) for own in checks}


class CoarseModel(Shown):
    """What `coarsen` made, in the deck's units. Arrays have the axes (K, J, I), and blocks are numbered in that order.

    trial_wells         checks of wells that the fit never saw, by "I,J"; only these test the model
    drops, wells        checks of the fitted flows, by axis and by name
    block_of_cell       the number of each fine cell's block; -1 if it is inactive
    pore_volume         of each block
    permeability        (3, NZ, NY, NX); NaN for an inactive block
    connections         the two blocks of each, in a row
    transmissibilities  of each connection
    completions         by well, the connection factor in each of its blocks
    regions             by keyword, such as "SATNUM"
    units               "METRIC", "FIELD" or "LAB"
    left_out            what in the input bears on the model, but is not applied
    """

    def __init__(self, native: _native.CoarseModel) -> None:
        self._native = native
        shape = tuple(reversed(native.blocks))
        self.trial_wells = _by_name(native.trial_wells)
        self.drops = _by_name(native.drops)
        self.wells = _by_name(native.wells)
        self.block_of_cell: NDArray[np.intc] = native.block_of_cell().reshape(native.cells[::-1])
        self.pore_volume: Array = np.reshape(native.pore_volumes, shape)
        self.permeability: Array = native.permeabilities().T.reshape(3, *shape)
        rows = native.connections()
        self.connections: NDArray[np.int_] = rows[:, :2].astype(int)
        self.transmissibilities: Array = rows[:, 2].copy()
        self.completions: dict[str, dict[int, float]] = {name: {} for name in self.wells}
        for completion in native.completions:
            self.completions[completion.well][completion.block] = completion.factor
        self.regions: dict[str, NDArray[np.int_]] = {
            name: np.reshape(numbers, shape) for name, numbers in native.regions.items()
        }
        self.units: str = native.units
        self.left_out: list[str] = native.left_out()

    def write(self, folder: FileName) -> None:
        """Write grid.inc, edit.inc, regions.inc and wells.inc for a deck; and blocks.npy, coarse.vtu and check.png."""
        self._native.write(file_name(folder), caller())

    def to_xarray(self) -> Any:
        """Return a Dataset of the blocks' rock and regions, by their indices from 1."""
        arrays: dict[str, Any] = {
            "pore_volume": self.pore_volume,
            **dict(zip(("kx", "ky", "kz"), self.permeability, strict=True)),
            **self.regions,
        }
        places = {axis: np.arange(count) + 1 for axis, count in zip("KJI", self.pore_volume.shape, strict=True)}
        variables = {name: (list(places), values) for name, values in arrays.items()}
        return import_xarray().Dataset(variables, places, {"units": self.units})

    def _checks(self) -> dict[str, FlowCheck]:
        kinds = {"trial well at": self.trial_wells, "fitted drop along": self.drops, "fitted well": self.wells}
        return {f"{kind} {name}": check for kind, checks in kinds.items() for name, check in checks.items()}

    def plot(self, ax: Any = None) -> Any:
        """Draw the error of each flow, beside that of local up-scaling. Returns matplotlib's axes."""
        checks = self._checks()
        ax = axes_to_draw_on(ax, "Errors of the rates")
        ax.plot([100 * check.error for check in checks.values()], list(checks), "o", label="coarsen")
        ax.plot([100 * check.local_error for check in checks.values()], list(checks), "^", label="local up-scaling")
        ax.set_xscale("symlog", linthresh=1)
        ax.set(xlabel="per cent", xlim=(0, None))
        ax.invert_yaxis()
        ax.legend()
        return ax

    def _summary(self) -> Summary:
        rows = [["flow", "fine rate", "coarse rate", "error", "local error"]]
        for name, own in self._checks().items():
            rows.append([name, f"{own.fine:.5g}", f"{own.coarse:.5g}", f"{own.error:.2%}", f"{own.local_error:.2%}"])
        notes = ["The fitted flows are no test. Only one-phase flow is up-scaled, and a new well needs a rerun."]
        blocks = " x ".join(map(str, self._native.blocks))
        return Summary(f"Coarse model of {blocks} blocks", rows, notes + left_out_notes(self.left_out))


def _column(name: str, given: Any) -> _native.WellColumn:
    if not isinstance(given, Well) and not 2 <= np.size(given) <= 6:
        raise ValueError(f"the well {name} needs a Well, or (i, j[, top, bottom[, radius, skin]]); not {given!r}")
    well = given if isinstance(given, Well) else Well(*given)
    i, j, top = (whole(f"a cell of the well {name}", index, 1) for index in (well.i, well.j, well.top))
    bottom = 0 if well.bottom is None else whole(f"the bottom of the well {name}", well.bottom, 1)
    return _native.WellColumn(name, i, j, top, bottom, positive("radius", well.radius), number("skin", well.skin))


def coarsen(
    medium: Grid | ArrayLike,
    blocks: Sequence[int] | None = None,
    *,
    cuts: Mapping[str, Sequence[int]] | None = None,
    wells: Wells | None = None,
    units: Literal["metric", "field", "lab"] | None = None,
    seed: int = 1,
    solver: Solver = "auto",
    progress: Progress = False,
) -> CoarseModel:
    """Make a coarse model that has the fine grid's flows of one phase. `medium` holds permeabilities in mD.

    blocks  (NX, NY[, NZ]): so many, cut as evenly as whole cells allow
    cuts    such as {"z": [10, 35]}: cut after these cells, in place of a count along that axis
    wells   such as {"I1": (30, 110), "P1": Well(1, 1, skin=2)}; by default those of the grid's deck
    units   of a grid that does not say: its lengths are metres, feet or centimetres. By default metric
    seed    for the places of the trial wells
    """
    grid = medium if isinstance(medium, Grid) else Grid(medium)
    if cuts is not None and not (isinstance(cuts, Mapping) and set(cuts) <= set("xyz")):
        raise ValueError(f'cuts reads like {{"z": [10, 35]}}, not {cuts!r}')
    if wells is not None and not isinstance(wells, Mapping):
        wells = {f"W{k + 1}": well for k, well in enumerate(wells)}
    native = _native.coarsen(
        grid._native,
        [0, 0, 0] if blocks is None else [*counts("blocks", blocks), 1][:3],
        [[whole("cuts", cut) for cut in np.ravel((cuts or {}).get(axis, []))] for axis in "xyz"],
        None if wells is None else [_column(str(name), well) for name, well in wells.items()],
        choice("units", units, (None, "metric", "field", "lab")),
        whole("seed", seed),
        caller(solver, progress),
    )
    return CoarseModel(native)
