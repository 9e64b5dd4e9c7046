"""Steady flow with sides and wells, and compressed models of it."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from . import _native
from ._calls import (
    Array,
    FileName,
    Progress,
    Solver,
    caller,
    counts,
    file_name,
    number,
    positive,
    real_array,
    tensor,
    whole,
)
from ._display import Shown, Summary, left_out_notes
from ._grid import Grid
from ._labelled import readable
from ._solution import Layout, Solution

# Rates by place, or places alone, whose rate is 1. In space a place (x, y) is a vertical well.
Wells = Mapping[Any, float] | Iterable[Sequence[float]]
# A number, a formula, a function of the arrays x, y[, z], an array by cell or by node, or the Path of a file.
Load = float | str | Callable[..., ArrayLike] | ArrayLike | os.PathLike[str]


def _field(name: str, value: Any, dimension: int) -> _native.Field:
    if callable(value):
        raise ValueError(f'{name} must be a number or a formula, such as "x + y", so that a model file can hold it')
    return _native.Field(value, dimension, name) if isinstance(value, str) else _native.Field(number(name, value))


def _rates(wells: Wells) -> list[tuple[tuple[float, ...], float]]:
    if not isinstance(wells, Iterable):
        raise ValueError(f"wells must be a dict from places to rates, or a list of places, not {wells!r}")
    pairs = list(wells.items()) if isinstance(wells, Mapping) else [(place, 1) for place in wells]
    if any(real_array("the place of a well", place).ndim != 1 for place, _ in pairs):
        raise ValueError("the place of each of the wells reads (x, y) or (x, y, z)")
    return [(tuple(map(float, place)), number("the rate of a well", rate)) for place, rate in pairs]


class _Solvable(Shown):
    """What a problem and its model both do."""

    _problem: _native.Darcy
    _solver: _native.Darcy | _native.Model
    _on_grid: bool

    @cached_property
    def _layout(self) -> Layout:
        return Layout(self._problem, self._on_grid)

    @property
    def nodes(self) -> Array:
        """The coordinates of the nodes of the fine mesh, a row for each."""
        return self._layout.nodes

    @property
    def left_out(self) -> list[str]:
        """What in the input bears on the answers, but is not applied."""
        return self._problem.left_out()

    def solve(
        self,
        wells: Wells = (),
        *,
        load: Load | None = None,
        boundary: Mapping[str, float] | None = None,
        progress: Progress = False,
    ) -> Solution:
        """Solve for the wells, given as {(x, y): rate}, and the load g, which is a density.

        The load is a number, a formula, a function of the arrays x, y[, z], an array with a value for each cell or
        node, or the Path of a file. By default it is 0; but 1 if there is no well and no boundary was given.
        `boundary` gives other constants to sides that have data.
        """
        solutions = self.solve_many([] if load is None else [load], wells, boundary=boundary, progress=progress)
        if len(solutions) > 1:
            raise ValueError(f"this gives {len(solutions)} loads; solve_many takes several")
        return solutions[0]

    def solve_many(
        self,
        loads: Iterable[Load],
        wells: Wells = (),
        *,
        boundary: Mapping[str, float] | None = None,
        progress: Progress = False,
    ) -> list[Solution]:
        """Solve for each load, which is faster than one by one. The wells and sides act in all."""
        rates = _rates(wells)
        layout = self._layout
        found = self._solver.solve(self._forcing(rates, loads, boundary or {}), caller(progress=progress))
        return [Solution(found.one_load(k), layout, [place for place, _ in rates]) for k in range(len(found.sources))]

    def _forcing(
        self, rates: list[tuple[tuple[float, ...], float]], loads: Iterable[Load], sides: Mapping[str, float]
    ) -> _native.Forcing:
        constants = {
            str(side).removesuffix(":flux"): number(f"boundary {side}", value) for side, value in sides.items()
        }
        return _native.Forcing([_native.Well(*well) for well in rates], [self._load(load) for load in loads], constants)

    def _load(self, load: Any) -> _native.Load:
        if isinstance(load, os.PathLike):
            return _native.Load.from_file(file_name(load), self._problem, caller())
        if callable(load):
            load = load(*self.nodes.T)
        if isinstance(load, str) or np.ndim(load) == 0:
            return _native.Load.of_field(_field("load", load, self._problem.dimension()))
        values, layout = readable("load", np.ma.filled(load, 0)), self._layout
        if values.shape == layout.cell_shape:
            return _native.Load.on_cells(values)
        if values.shape == layout.node_shape and layout.corners.min() >= 0:
            values = values.ravel()[layout.corners]
        if values.shape != (len(self.nodes),):
            cells = f", or {layout.cell_shape} for the cells" if layout.cell_shape else ""
            raise ValueError(f"load has the shape {values.shape}, but needs ({len(self.nodes)},) for the nodes{cells}")
        return _native.Load.at_nodes(values.astype(float)[:, None])


class Darcy(_Solvable):
    """The problem -div(a grad u) = g, in the plane or in space.

    medium    a Grid or an array. With a mesh also: a number, a formula, {region: value}, or one of MEDIA
    boundary  u by side, as a number or a formula; under the key "SIDE:flux", the inflow per unit of boundary. A side is
              xmin ... zmax, inactive, all, or a physical group. Sides not named are closed. By default u = 0 all round
    mesh      "disk", "square", a .msh, or a .geo, which is run as a program. A grid needs none
    refine    halvings of the cells or of the mesh
    """

    def __init__(
        self,
        medium: Grid | ArrayLike | str | Mapping[str, ArrayLike],
        boundary: Mapping[str, float | str] | None = None,
        *,
        mesh: FileName | None = None,
        refine: int | None = None,
        solver: Solver = "auto",
    ) -> None:
        if boundary is not None and not isinstance(boundary, Mapping):
            raise ValueError(
                f'boundary must be a dict, such as {{"xmin": 1}}; an empty one closes all sides. It is {boundary!r}'
            )
        if isinstance(medium, Mapping):
            numbers = {str(key): number("a region's value", own) for key, own in medium.items() if np.ndim(own) == 0}
            tensors = {str(key): tensor("a region's value", own) for key, own in medium.items() if np.ndim(own) > 0}
            values = _native.Medium.of_regions(numbers, tensors)
        elif isinstance(medium, str) and medium in _native.media():
            values = _native.Medium.of_paper(medium)
        elif isinstance(medium, str | int | float):
            values = _native.Medium.of_field(_field("medium", medium, 3))
        else:
            values = _native.Medium.of_grid((medium if isinstance(medium, Grid) else Grid(medium))._snapshot())
        sides = [
            _native.Boundary(
                str(side).removesuffix(":flux"), _field(f"boundary {side}", data, 3), str(side).endswith(":flux")
            )
            for side, data in (boundary or {}).items()
        ]
        self._on_grid = mesh is None
        self._problem = self._solver = _native.Darcy(
            b"" if mesh is None else file_name(mesh),
            values,
            None if boundary is None else sides,
            None if refine is None else whole("refine", refine, 0, 1000),
            caller(solver),
        )

    def reduce(
        self,
        wells: Wells = (),
        *,
        tolerance: float | None = None,
        loads: Iterable[Load] = (),
        method: str | None = None,
        unknowns: int | None = None,
        patches: Sequence[int] | None = None,
        coarsen: int | None = None,
        seed: int = 1,
        progress: Progress = False,
    ) -> "Model":
        """Compress the problem once, so that later loads are cheap. Raises ToleranceNotMet if no model is good enough.

        wells, loads  where sources will be, and typical loads
        tolerance     of the relative energy error; for enriched by default 0.01
        method        "enriched", or one of the paper's such as "fem_psi". By default the best of the paper's, if they
                      apply (a plane, u = 0 all round, no wells or inactive cells), and otherwise enriched
        unknowns      for enriched, in place of a tolerance
        patches       for enriched: (NX, NY[, NZ]) boxes
        coarsen       for the paper's methods: grid cells along a coarse cell
        """
        native = self._problem.reduce(
            str(method or ""),
            positive("tolerance", tolerance),
            self._forcing(_rates(wells), loads, {}),
            0 if unknowns is None else whole("unknowns", unknowns, 1, 10**6),
            [] if patches is None else counts("patches", patches),
            0 if coarsen is None else whole("coarsen", coarsen, 1, 10**4),
            whole("seed", seed),
            caller(progress=progress),
        )
        return Model(native)

    def _summary(self) -> Summary:
        return Summary(f"Darcy problem in {self._problem.dimension()} dimensions", [], left_out_notes(self.left_out))


class Model(_Solvable):
    """A compressed problem, from `reduce` or `load_model`. It solves as a Darcy does.

    method       its name
    probe_error  the relative energy error for the worst of some loads that it was not trained on
    compression  fine unknowns for each of its own
    fine         the problem that it stands for, whose solutions tell its true errors
    """

    def __init__(self, native: _native.Model) -> None:
        self._native = self._solver = native
        self._problem = native.fine()
        self._on_grid = native.label("mesh") == "made from the grid"
        self.method: str = native.label("method")
        self.probe_error: float = native.values()["probe_error"]
        self.compression: float = native.values()["compression"]
        self.fine: Darcy = Darcy.__new__(Darcy)
        self.fine._problem = self.fine._solver = self._problem
        self.fine._on_grid = self._on_grid

    @property
    def matrix(self) -> sparse.csr_matrix:
        """The matrix of its unknowns."""
        return self._native.matrix()

    @cached_property
    def unknowns(self) -> int:
        """How many it has."""
        return int(self.matrix.shape[0])

    def save(self, path: FileName) -> None:
        """Write a model file, which `load_model` and the command line read."""
        self._native.save(file_name(path), caller())

    def _summary(self) -> Summary:
        rows = [
            ["method", self.method],
            ["unknowns", str(self.unknowns)],
            ["compression", f"{self.compression:.1f} times"],
            ["probe error", f"{self.probe_error:.2%} in the energy norm"],
        ]
        return Summary("Model", rows, left_out_notes(self.left_out))


def reduce(problem: Darcy, wells: Wells = (), **options: Any) -> Model:
    """Compress a problem; the same as `Darcy.reduce`."""
    return problem.reduce(wells, **options)


def load_model(path: FileName, *, solver: Solver = "auto") -> Model:
    """Read a model file of any release. `solver` serves its fine problem."""
    return Model(_native.load_model(file_name(path), caller(solver)))
