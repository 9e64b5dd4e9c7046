"""A solution of a flow problem, laid out on its grid."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._calls import Array, FileName, caller, file_name
from ._display import Shown, Summary, axes_to_draw_on, draw_grid, finish_picture, left_out_notes
from ._labelled import centres_of, import_xarray, sizes_text


class Layout:
    """Where the nodes of a fine mesh lie. `lines` is empty unless the mesh was made from a grid."""

    def __init__(self, problem: _native.Darcy, on_grid: bool) -> None:
        problem.prepare(caller())
        self.nodes: Array = problem.nodes()
        self.nodes.flags.writeable = False
        self.has_cells = on_grid and bool(problem.grid_lines())
        on_grid = on_grid and not problem.follows_corner_points()
        self.lines: list[Array] = [np.array(at) for at in problem.grid_lines()] if on_grid else []
        self.cell_shape = tuple(len(at) - 1 for at in reversed(problem.grid_lines()))
        self.node_shape = tuple(len(at) for at in reversed(self.lines))
        self.left_out = problem.left_out()

    @cached_property
    def corners(self) -> NDArray[np.int_]:
        """For each node the corner of the grid's cells that it is, with x running fastest; or -1."""
        index = np.zeros(len(self.nodes), dtype=int)
        is_corner = np.ones(len(self.nodes), dtype=bool)
        for axis, at in reversed(list(enumerate(self.lines))):
            place = np.interp(self.nodes[:, axis], at, np.arange(len(at)))
            is_corner &= np.abs(place - np.rint(place)) < 1e-5
            index = index * len(at) + np.rint(place).astype(int)
        return np.where(is_corner, index, -1)


class Solution(Shown):
    """The pressure, head or potential u for one load.

    inflow           by side, for those that are not closed
    sources          all that the load and the wells add
    at_wells         u at each well, by its place
    estimated_error  relative, in the energy norm, against the fine solution; None unless an enriched model gave it
    left_out         what in the input bears on the answer, but is not applied
    """

    def __init__(self, native: _native.Solution, layout: Layout, wells: list[tuple[float, ...]]) -> None:
        self._native, self._layout = native, layout
        self.inflow: dict[str, float] = dict(zip(native.sides, native.inflows.ravel().tolist(), strict=True))
        self.sources = float(native.sources[0])
        self.at_wells: dict[tuple[float, ...], float] = dict(zip(wells, native.at_wells.ravel().tolist(), strict=True))
        self.estimated_error: float | None = float(native.estimated_errors[0]) if native.estimated_errors.size else None
        self.left_out: list[str] = list(layout.left_out)

    @property
    def nodes(self) -> Array:
        """The coordinates of all nodes of the fine mesh, a row for each."""
        return self._layout.nodes

    @property
    def values(self) -> Array:
        """The solution at each of `nodes`."""
        return self._native.u[:, 0]

    @cached_property
    def u(self) -> Array:
        """The solution at the corners of the grid's cells, ([NZ + 1,] NY + 1, NX + 1), and NaN among inactive ones.

        On a mesh it is `values`.
        """
        if not self._layout.lines:
            return self.values.copy()
        corners = self._layout.corners
        u = np.full(self._layout.node_shape, np.nan)
        u.flat[corners[corners >= 0]] = self.values[corners >= 0]
        return u

    @cached_property
    def flux(self) -> Array:
        """The mean of -a grad u over each cell, ([NZ,] NY, NX, dimension); on a mesh, a row for each element."""
        rows = self._native.flux(self._layout.has_cells)
        return rows.reshape(*self._layout.cell_shape, -1) if self._layout.has_cells else rows

    def to_xarray(self) -> Any:
        """Return a Dataset with u at the corners of the grid's cells, and the flux at their centres."""
        lines = self._layout.lines
        if not lines:
            raise ValueError("this solution is on a mesh, and not on a rectilinear grid; `nodes` and `values` have it")
        centres = centres_of(lines)
        corners = {f"{axis}_corner": at for axis, at in zip(centres, reversed(lines), strict=True)}
        variables = {"u": (list(corners), self.u), "flux": ([*centres, "along"], self.flux)}
        places: dict[str, Any] = {"along": list("xyz"[: len(lines)]), **centres, **corners}
        return import_xarray().Dataset(variables, places, {"left_out": "\n".join(self.left_out)})

    def error_against(self, exact: "Solution") -> float:
        """Measure the relative error in the energy norm, against another solution on the same mesh."""
        return self._native.energy_error(exact._native)

    def write(self, path: FileName) -> None:
        """Write u at the nodes as .vtu, .npy, .csv or .png."""
        self._native.write(file_name(path), False, caller())

    def write_flux(self, path: FileName) -> None:
        """Write the flux on each element as .vtu, .npy or .csv."""
        self._native.write(file_name(path), True, caller())

    def plot(self, ax: Any = None) -> Any:
        """Draw u and the wells with matplotlib, and return the axes."""
        if self._layout.lines:
            ax = draw_grid(ax, "u", self._layout.lines, self.u)
        else:
            ax = axes_to_draw_on(ax, "u at the nodes")
            finish_picture(ax, ax.scatter(self.nodes[:, 0], self.nodes[:, 1], c=self.values, s=6))
        for place in self.at_wells:
            ax.plot(*place[:2], "o", color="#D55E00", fillstyle="none", markeredgewidth=2)
        return ax

    def _summary(self) -> Summary:
        rows = [["u", f"from {self.values.min():.6g} to {self.values.max():.6g}"], ["sources", f"{self.sources:.6g}"]]
        rows += [[f"in through {side}", f"{inflow:.6g}"] for side, inflow in self.inflow.items()]
        rows += [
            [f"u at ({', '.join(f'{x:g}' for x in place)})", f"{value:.6g}"] for place, value in self.at_wells.items()
        ]
        if self.estimated_error is not None:
            rows.append(["estimated error", f"{self.estimated_error:.2%}"])
        of_grid = [sizes_text(self._layout.lines)] if self._layout.lines else []
        return Summary(f"Solution on {len(self.nodes)} nodes", rows, of_grid + left_out_notes(self.left_out))
