"""A medium on a grid."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._calls import Array, FileName, caller, choice, counts, file_name, number, positive, real_array, tensor, whole
from ._display import Shown, Summary, draw_grid, left_out_notes

Spacing = float | Sequence[float] | None
# A key is a label, a range (low, high) with both its ends, or "else". A text reads like "0:89=0.03,else=12".
LabelMap = Mapping[Any, ArrayLike] | str | None
Labels = float | Sequence[float]


def readable(name: str, values: Any) -> NDArray[Any]:
    """Return an array that the extension can read where it lies."""
    array = real_array(name, values)
    if array.dtype.kind == "f" and array.itemsize not in (4, 8):
        return array.astype(np.float32 if array.itemsize < 4 else np.float64)
    return array


def _map_text(labels: LabelMap) -> str:
    if labels is None or isinstance(labels, str):
        return labels or ""
    if not isinstance(labels, Mapping):
        raise ValueError(f"map must be a dict from labels to values, not {labels!r}")

    def key_text(key: Any) -> str:
        ends = key if isinstance(key, tuple) else (key,)
        return key if isinstance(key, str) else ":".join(repr(number("a label of map", end)) for end in ends)

    def value_text(value: Any) -> str:
        if np.ndim(value) == 0:
            return repr(number("a value of map", value))
        return ":".join(map(repr, tensor("a value of map", value)[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]].tolist()))

    return ",".join(f"{key_text(key)}={value_text(value)}" for key, value in labels.items())


def _options(
    spacing: Spacing,
    labels: LabelMap,
    inactive: Labels,
    transform: str,
    floor: float | None,
    layer: int | None,
    section: str | None,
    flip: bool,
) -> _native.GridOptions:
    if not isinstance(transform, str):
        raise ValueError('transform must be a formula in v, such as "10^v"; NumPy can do any other to an array')
    absent = [repr(float(value)) for value in np.ravel(real_array("inactive", inactive))]
    rule = _native.ValueRule(absent, _map_text(labels), transform, positive("floor", floor))
    across, index = (-1, 0) if layer is None else (2, whole("layer", layer, 1))
    if section is not None:
        if layer is not None or str(section)[:2] not in ("x=", "y=") or not section[2:].isdecimal():
            raise ValueError(f'section reads like "x=3" or "y=3", and excludes layer; it is {section!r}')
        across, index = "xy".index(section[0]), whole("section", int(section[2:]), 1)
    sizes = [] if spacing is None else [float(size) for size in np.ravel(real_array("spacing", spacing))]
    return _native.GridOptions(sizes, rule, across, index, bool(flip))


class Grid(Shown):
    """A medium on a grid, from an array that is neither copied nor converted until its cells are used.

    `values` has the shape (NY, NX), (NZ, NY, NX), or (3, NZ, NY, NX) for kx, ky and kz. Masked entries are inactive,
    which means that they are no part of the domain. `spacing` is (DX, DY[, DZ]), or one size; by default 1.

    Values become coefficients in this order. Those in `inactive` are taken out. `map` gives each label its value, as
    in {0: 0, (1, 89): 0.03, "else": 12}. `transform` is a formula in v. Smaller results than `floor` are raised to it.

    `layer` (from 1) or `section` ("x=3") picks a plane. With `flip` the first row is the highest y.
    """

    def __init__(
        self,
        values: ArrayLike,
        spacing: Spacing = None,
        *,
        map: LabelMap = None,
        inactive: Labels = (),
        transform: str = "",
        floor: float | None = None,
        layer: int | None = None,
        section: str | None = None,
        flip: bool = False,
    ) -> None:
        array = readable("the medium", values)
        mask: Any = np.ma.getmask(values)
        if array.ndim not in (2, 3, 4):
            raise ValueError(
                f"the medium has the shape {array.shape}, but needs (NY, NX), (NZ, NY, NX) or (3, NZ, NY, NX)"
            )
        mask = None if mask is np.ma.nomask else mask.any(axis=0) if array.ndim == 4 else mask
        options = _options(1 if spacing is None else spacing, map, inactive, transform, floor, layer, section, flip)
        self._native = _native.Grid(array, mask, options)
        self._source: tuple[NDArray[Any], Any, _native.GridOptions] | None = (array, mask, options)

    def _snapshot(self) -> _native.Grid:
        """Return the same grid, safe from later changes to the user's array."""
        if self._source is None:
            return self._native
        array, mask, options = self._source
        return _native.Grid(array.copy(), mask, options)

    @property
    def shape(self) -> tuple[int, ...]:
        """The numbers of cells: (NZ, NY, NX), or (NY, NX) in the plane."""
        return tuple(reversed(self._native.cells()[: self._native.dimension()]))

    @property
    def lines(self) -> list[Array]:
        """The places of the cells' faces along x, y and, in space, z."""
        return [np.array(self._native.lines(axis)) for axis in range(self._native.dimension())]

    @property
    def values(self) -> Array:
        """The coefficients kx, ky and kz, of the shape (3, NZ, NY, NX); NaN where a cell is inactive."""
        return self._native.values(caller()).T.reshape(3, *reversed(self._native.cells()))

    @property
    def left_out(self) -> list[str]:
        """What in its file bears on the answers, but is not applied."""
        return self._native.left_out()

    def write(self, path: FileName) -> None:
        """Write the coefficients as .npy, .vtu or .png."""
        self._native.write(file_name(path), caller())

    def plot(self, ax: Any = None) -> Any:
        """Draw kx with matplotlib, and return the axes."""
        return draw_grid(ax, "The medium", self.lines, self.values[0], log=True)

    def _summary(self) -> Summary:
        return Summary("Grid", list(self._native.describe(caller()).items()), left_out_notes(self.left_out))


def read_grid(
    path: FileName,
    spacing: Spacing = None,
    *,
    map: LabelMap = None,
    inactive: Labels = (),
    transform: str = "",
    floor: float | None = None,
    layer: int | None = None,
    section: str | None = None,
    flip: bool = False,
    cells: Sequence[int] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    skip_rows: int | None = None,
    skip_columns: int | None = None,
    columns: Sequence[str] = (),
    array: str = "",
) -> Grid:
    """Read a table, deck, raster, scan or folder of slices. The arguments up to `flip` are those of Grid.

    The others settle a file that could be read in more than one way: `cells` is (NX, NY[, NZ]), `decimal` the decimal
    mark, `skip_rows` and `skip_columns` what stands before the numbers, `columns` their names, and `array` one of
    several in the file.
    """
    grid = Grid.__new__(Grid)
    grid._source = None
    grid._native = _native.read_grid(
        file_name(path),
        _options(spacing, map, inactive, transform, floor, layer, section, flip),
        None if cells is None else [*counts("cells", cells), 1][:3],
        choice("decimal", decimal, (None, "point", "comma")),
        -1 if skip_rows is None else whole("skip_rows", skip_rows),
        -1 if skip_columns is None else whole("skip_columns", skip_columns),
        columns.split(",") if isinstance(columns, str) else list(columns),
        array,
        caller(),
    )
    return grid
