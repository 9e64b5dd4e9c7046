"""The effective tensor of a grid, or of each of its blocks."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._calls import Array, FileName, Progress, Solver, caller, choice, counts, file_name, positive, warn, whole
from ._display import Shown, Summary, axes_to_draw_on, draw_flow, draw_grid, left_out_notes
from ._flow import Darcy
from ._grid import Core, Crop, Grid, LabelMap, Labels, Spacing
from ._labelled import centres_of, import_xarray, sizes_text


class EffectiveTensor(Shown):
    """What `effective` found. With blocks, each figure has the axes (z, y, x) of the blocks before its own.

    lower, upper         (3, 3): the exact diagonal lies between theirs; NaN along an axis that was not asked for
    estimate             (3, 3): their geometric mean, which is no bound
    bounded              False where all three are a simulator's two-point value, as with faults
    conducting_fraction  of the volume
    connected_fraction   (3,): the share of the volume in clusters that carry the flow along x, y and z
    tortuosity           (3,): the mean coefficient over the estimate
    tortuosity_lower, tortuosity_upper  (3,): its bracket. Under "fixed" and unrefined, TauFactor reports the upper end
    formation_factor     (3,): the largest coefficient over the estimate
    label_shares         by label, if the grid holds a few whole numbers
    shape, spacing       of the grid that was used: (NZ, NY, NX), and the widths of its cells along x, y and z
    refine               how often the cells were halved
    potential, flux      with fields=True, by axis: (NZ, NY, NX) and (NZ, NY, NX, 3), for a mean gradient of 1
    meets_tolerance      False if a tolerance was given and could not be met
    left_out             what in the input bears on the answer, but is not applied

    It can be pickled, as a pool of processes does. The copy has all of these, but not the grid, so it cannot write.
    """

    def __init__(self, native: _native.BlockTensors, by_block: bool, fields: bool, shows_grid: bool) -> None:
        self._native: _native.BlockTensors | None = native
        self._axes, self._has_multipliers = native.axes, native.has_multipliers
        lines = [np.array(native.grid.lines(axis)) for axis in range(native.grid.dimension())]
        self._lines = [at[cuts] for at, cuts in zip(lines, native.cuts, strict=False)]
        self._cell_lines, self._shows_grid = lines, shows_grid
        self.shape: tuple[int, ...] = tuple(len(at) - 1 for at in reversed(lines))
        self.spacing: list[Array] = [np.diff(at) for at in lines]
        self._why_no_bounds = native.why_no_bounds()
        self._blocks = tuple(len(cuts) - 1 for cuts in reversed(native.cuts)) if by_block else ()
        arrays = native.arrays()

        def shaped(values: Any, *own: int) -> Any:
            return np.reshape(values, self._blocks + own)[()]

        self.lower: Array = shaped(arrays["lower"], 3, 3)
        self.estimate: Array = shaped(arrays["estimate"], 3, 3)
        self.upper: Array = shaped(arrays["upper"], 3, 3)
        self.conducting_fraction: float | Array = shaped(arrays["conducting_fraction"])
        self.connected_fraction: Array = shaped(arrays["connected_fraction"], 3)
        self.tortuosity: Array = shaped(arrays["tortuosity"], 3)
        self.tortuosity_lower: Array = shaped(arrays["tortuosity_lower"], 3)
        self.tortuosity_upper: Array = shaped(arrays["tortuosity_upper"], 3)
        self.formation_factor: Array = shaped(arrays["formation_factor"], 3)
        self.label_shares: dict[int, float | Array] = {
            int(label): shaped(shares) for label, shares in native.label_shares().items()
        }
        self.refine: int | NDArray[np.int_] = shaped(arrays["refine"].astype(int))
        self.bounded: bool | NDArray[np.bool_] = shaped(arrays["bounded"].astype(bool))
        self.meets_tolerance: bool = native.meets_tolerance
        self.left_out: list[str] = native.left_out()
        kept = {"xyz"[axis]: k for k, axis in enumerate(native.axes) if fields}
        self.potential: dict[str, NDArray[np.float32]] = {axis: native.field(k, 0) for axis, k in kept.items()}
        self.flux: dict[str, NDArray[np.float32]] = {
            axis: np.stack([native.field(k, part) for part in (1, 2, 3)], axis=-1) for axis, k in kept.items()
        }

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_native": None}

    def _original(self) -> _native.BlockTensors:
        if self._native is None:
            raise ValueError("a pickled or copied result lacks its grid; write the files from the original")
        return self._native

    def write(self, path: FileName, bound: Literal["lower", "estimate", "upper"] = "lower") -> None:
        """Write a .grdecl or .npy, which holds `bound`; or a .csv or .vtu, which holds all."""
        self._original().write(file_name(path), choice("bound", bound, ("lower", "estimate", "upper")), caller())

    def write_fields(self, path: FileName) -> None:
        """Write the potential and the flux as .npy, .vti or .png."""
        self._original().write_fields(file_name(path), caller())

    def _field_lines(self) -> list[Array]:
        parts = next(iter(self.potential.values())).shape[-1] // self.shape[-1]
        return [np.interp(np.arange((len(at) - 1) * parts + 1) / parts, range(len(at)), at) for at in self._cell_lines]

    def to_xarray(self) -> Any:
        """Return a Dataset of the figures, on the blocks if there are any; and of the fields, if they were kept."""
        places: dict[str, Any] = centres_of(self._lines) if self._blocks else {}
        on_blocks, shape = list(places), [len(at) for at in places.values()]
        variables: dict[str, Any] = {}
        for name in ("lower", "estimate", "upper"):
            variables[name] = ([*on_blocks, "row", "column"], getattr(self, name).reshape(*shape, 3, 3))
        for name in ("connected_fraction", "tortuosity", "tortuosity_lower", "tortuosity_upper", "formation_factor"):
            variables[name] = ([*on_blocks, "along"], getattr(self, name).reshape(*shape, 3))
        variables["conducting_fraction"] = (on_blocks, np.reshape(self.conducting_fraction, shape))
        if self.potential:
            places = centres_of(self._field_lines())
            cells = [len(at) for at in places.values()]
            variables = {
                name: (own[0][len(shape) :], own[1].reshape(own[1].shape[len(shape) :]))
                for name, own in variables.items()
            }
            for axis, potential in self.potential.items():
                variables[f"potential_{axis}"] = (list(places), potential.reshape(cells))
                variables[f"flux_{axis}"] = ([*places, "along"], self.flux[axis].reshape(*cells, 3))
        letters = dict.fromkeys(("row", "column", "along"), ["x", "y", "z"])
        return import_xarray().Dataset(variables, places | letters, {"left_out": "\n".join(self.left_out)})

    def plot(self, ax: Any = None, along: str | None = None) -> Any:
        """Draw the fields `along` an axis, if they were kept; or else a map of the blocks, or the bounds.

        Returns matplotlib's axes.
        """
        axes = self._axes
        if self.potential or along is not None:
            kept = list(self.potential)
            axis = kept[0] if along is None else kept[choice("along", along, kept)]
            return draw_flow(ax, axis, self._field_lines(), self.potential[axis], self.flux[axis])
        if self._blocks:
            title = f"The estimate of {'xyz'[axes[0]] * 2}"
            return draw_grid(ax, title, self._lines, self.estimate[..., axes[0], axes[0]], log=True)
        low, middle, high = (tensor[axes, axes] for tensor in (self.lower, self.estimate, self.upper))
        ax = axes_to_draw_on(ax, "The estimate, with its bounds")
        ax.errorbar(
            ["xyz"[axis] * 2 for axis in axes], middle, np.abs([middle - low, high - middle]), fmt="o", capsize=6
        )
        ax.set(xlim=(-0.5, len(axes) - 0.5), ylabel="effective coefficient")
        return ax

    def _summary(self) -> Summary:
        def text(values: Any) -> str:
            return f"{values.min():.4g} to {values.max():.4g}" if self._blocks else f"{values:.6g}"

        rows = [["entry", "estimate", "lower", "upper", "tortuosity", "its bracket"]]
        axes = self._axes
        for i, j in [(i, i) for i in axes] + [
            (i, j) for i in axes for j in axes if i < j and self.upper[..., i, j].any()
        ]:
            entries = [text(tensor[..., i, j]) for tensor in (self.estimate, self.lower, self.upper)]
            bracket = f"{self.tortuosity_lower[..., i].min():.4g} to {self.tortuosity_upper[..., i].max():.4g}"
            of_pores = [text(self.tortuosity[..., i]), "" if self._why_no_bounds else bracket] if i == j else ["", ""]
            rows.append(["xyz"[i] + "xyz"[j], *entries, *of_pores])
        notes = [sizes_text(self._cell_lines)] * self._shows_grid + left_out_notes(self.left_out)
        if self._why_no_bounds:
            notes.append(self._why_no_bounds)
        if self._has_multipliers:
            notes.append("Only the lower value applies the deck's multipliers, so it is also the estimate.")
        if not self.meets_tolerance:
            notes.append("The tolerance is not met.")
        blocks = f" of {' x '.join(map(str, reversed(self._blocks)))} blocks" if self._blocks else ""
        return Summary(f"Effective tensor{blocks}", rows, notes)


def effective(
    medium: Grid | ArrayLike | str | Mapping[str, ArrayLike],
    spacing: Spacing = None,
    *,
    map: LabelMap = None,
    inactive: Labels = (),
    transform: str = "",
    floor: float | None = None,
    conditions: Literal["fixed", "linear", "periodic"] = "fixed",
    axes: str | None = None,
    blocks: Sequence[int] | None = None,
    refine: int = 0,
    tolerance: float | None = None,
    fields: bool = False,
    mesh: FileName | None = None,
    order: str = "",
    crop: Crop = None,
    core: Core = None,
    solver: Solver = "auto",
    progress: Progress = False,
) -> EffectiveTensor:
    """Bound and estimate the effective tensor. Cells of the coefficient 0 insulate.

    `medium` is a Grid, or an array with the arguments of Grid from `spacing` to `floor`, and from `order` to `core`.

    conditions  "fixed" holds u on two opposite sides, and gives the diagonal; "linear" holds u = x all round
    axes        only these directions, such as "x" or "xz"
    blocks      (NX, NY[, NZ]): a tensor for each of so many blocks
    refine      halvings of the cells, which narrow the bracket between the bounds
    tolerance   refine until every bracket is narrower than this; warns if it cannot
    fields      keep the potential and the flux on the cells
    mesh        a .msh or .geo of a box; the medium may then be all that Darcy takes, such as {region: tensor}
    progress    True, or a function of the task, what is done and what is planned
    """
    if axes is not None and not (isinstance(axes, str) and axes):
        raise ValueError(f'axes reads like "x" or "xz", not {axes!r}')
    problem = choice("conditions", conditions, ("fixed", "linear", "periodic"))
    halvings, width = whole("refine", refine, 0, 30), positive("tolerance", tolerance)
    says_of_grid = spacing is not None or map is not None or np.size(inactive) or transform or floor is not None
    says_of_grid = says_of_grid or order or crop is not None or core is not None
    if says_of_grid and (mesh is not None or isinstance(medium, Grid)):
        raise ValueError(
            "spacing, map, inactive, transform, floor, order, crop and core belong to the Grid; give them there"
        )
    if mesh is not None:
        if blocks is not None or fields:
            raise ValueError("blocks and fields are for grids, and not for a mesh")
        on_mesh = Darcy(medium, mesh=mesh)._problem
        native = _native.effective_on_mesh(on_mesh, problem, axes or "", halvings, width, caller(solver, progress))
    else:
        values: Any = medium
        if not isinstance(values, Grid):
            values = Grid(
                values,
                spacing,
                map=map,
                inactive=inactive,
                transform=transform,
                floor=floor,
                order=order,
                crop=crop,
                core=core,
            )
        cuts = [1, 1, 1] if blocks is None else [*counts("blocks", blocks), 1][:3]
        native = _native.effective(
            values._native, problem, axes or "", cuts, halvings, width, bool(fields), caller(solver, progress)
        )
    if not native.meets_tolerance:
        cause = "a two-point value has no bracket" if native.why_no_bounds() else ""
        warn(f"the tolerance of {tolerance} is not met: {cause or 'refining as far as the memory allows would not do'}")
    return EffectiveTensor(native, blocks is not None, fields, mesh is None)
