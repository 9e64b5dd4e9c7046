"""A medium on a grid."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._calls import (
    Array,
    FileName,
    caller,
    choice,
    counts,
    file_name,
    number,
    positive,
    real_array,
    tensor,
    warn,
    whole,
)
from ._display import Shown, Summary, draw_grid, left_out_notes
from ._labelled import Labelled, centres_of, import_xarray, labelled_of

# One size; or for each of x, y and z a size, or the widths of all its cells.
Spacing = float | Sequence[float | ArrayLike] | None
# By axis, the first and the last cell, from 1.
Crop = Mapping[str, Sequence[int]] | None
# An axis; or that and a diameter, and perhaps the two coordinates of the centre, in cells.
Core = str | Sequence[Any] | None
# A key is a label, a range (low, high) with both its ends, or "else". A text reads like "0:89=0.03,else=12".
LabelMap = Mapping[Any, ArrayLike] | str | None
Labels = float | Sequence[float]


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


def _choose_sample(options: _native.GridOptions, crop: Crop, core: Core) -> None:
    if crop is not None:
        if not isinstance(crop, Mapping) or not set(crop) <= set("xyz") or any(np.size(e) != 2 for e in crop.values()):
            raise ValueError(f'crop reads like {{"x": (1, 100)}}, with cells from 1 and both ends; it is {crop!r}')
        first = [whole("crop", crop[axis][0], 1) - 1 if axis in crop else 0 for axis in "xyz"]
        last = [whole("crop", crop[axis][1], first[k] + 1) if axis in crop else 0 for k, axis in enumerate("xyz")]
        options.set_crop(first, [end - start for start, end in zip(first, last, strict=True)])
    if core is not None:
        if not np.iterable(core) or len(list(core)) not in (1, 2, 4):
            raise ValueError(f'core reads like "z", ("z", 80) or ("z", 80, 50, 52); it is {core!r}')
        axis, *numbers = core
        sizes = [positive("core", size) for size in numbers]
        options.set_core(choice("core", axis, ("x", "y", "z")), sizes[0] if sizes else 0, sizes[1:] or None)


def _options(
    spacing: Spacing,
    labels: LabelMap,
    inactive: Labels,
    transform: str,
    floor: float | None,
    layer: int | None,
    section: str | None,
    flip: bool,
    crop: Crop,
    core: Core,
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
    given: Any = () if spacing is None else spacing
    sizes = [real_array("spacing", size) for size in (given if np.iterable(given) else [given])]
    if len(sizes) > 3 or any(size.ndim > 1 or size.size == 0 for size in sizes):
        raise ValueError("spacing needs one, two or three positive sizes, each of which may be a list of widths")
    options = _native.GridOptions([float(size.mean()) for size in sizes], rule, across, index, bool(flip))
    options.widths = ([size.tolist() if size.ndim == 1 else [] for size in sizes] + [[], [], []])[:3]
    _choose_sample(options, crop, core)
    return options


class Grid(Shown):
    """A medium on a grid, from an array that is neither copied nor converted until its cells are used.

    `values` has the shape (NY, NX), (NZ, NY, NX), or (3, NZ, NY, NX) for kx, ky and kz, unless `order` names its axes
    otherwise, such as "xyz". It may be a list of layers; or an array of xarray, netCDF4 or h5py, which brings its axes,
    coordinates and marks. Masked entries are inactive, which means that they are no part of the domain.

    `spacing` is (DX, DY[, DZ]), or one size; by default the array's own, or 1. A list of widths may stand for a size.

    Values become coefficients in this order. Those in `inactive` are taken out. `map` gives each label its value, as
    in {0: 0, (1, 89): 0.03, "else": 12}. `transform` is a formula in v. Smaller results than `floor` are raised to it.

    `layer` (from 1) or `section` ("x=3") picks a plane. With `flip` the first row is the highest y.
    `crop`, such as {"x": (1, 100)}, takes only those cells. `core`, such as "z", makes the sample a cylinder.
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
        order: str = "",
        crop: Crop = None,
        core: Core = None,
    ) -> None:
        labelled = labelled_of(values)
        options = _options(spacing, map, inactive, transform, floor, layer, section, flip, crop, core)
        self._native = labelled.grid(str(order), options)
        self._source: tuple[Labelled, str, _native.GridOptions] | None = (labelled, str(order), options)
        # A plain array of floats of that shape is what the manual asks for.
        is_as_documented = isinstance(values, np.ndarray) and values.dtype.kind == "f" and values.ndim == 4
        for text in self._native.warnings():
            if not (is_as_documented and "is taken for kx" in text):
                warn(text)

    def _snapshot(self) -> _native.Grid:
        """Return the same grid, safe from later changes to the user's array."""
        if self._source is None:
            return self._native
        labelled, order, options = self._source
        return labelled.grid(order, options, copy=True)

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

    def to_xarray(self) -> Any:
        """Return the coefficients as a DataArray at the cells' centres, with an axis `component` if they differ."""
        places = centres_of(self.lines)
        values = self.values.reshape(3, *self.shape)
        if np.array_equal(values, values[[0, 0, 0]], equal_nan=True):
            return import_xarray().DataArray(values[0], places, list(places), name="k")
        places = {"component": np.array(["kx", "ky", "kz"])} | places
        return import_xarray().DataArray(values, places, list(places), name="k")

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
    order: str = "",
    dtype: Any = None,
    header_bytes: int = 0,
    crop: Crop = None,
    core: Core = None,
) -> Grid:
    """Read a table, deck, raster, scan or folder of slices. The arguments that Grid has mean the same here.

    The others settle a file that could be read in more than one way: `cells` is (NX, NY[, NZ]), `decimal` the decimal
    mark, `skip_rows` and `skip_columns` what stands before the numbers, `columns` their names, and `array` one of
    several in the file. Raw values have the `dtype`, and follow so many `header_bytes`.
    """
    grid = Grid.__new__(Grid)
    grid._source = None
    grid._native = _native.read_grid(
        file_name(path),
        _options(spacing, map, inactive, transform, floor, layer, section, flip, crop, core),
        None if cells is None else [*counts("cells", cells), 1][:3],
        choice("decimal", decimal, (None, "point", "comma")),
        -1 if skip_rows is None else whole("skip_rows", skip_rows),
        -1 if skip_columns is None else whole("skip_columns", skip_columns),
        columns.split(",") if isinstance(columns, str) else list(columns),
        array,
        str(order),
        "" if dtype is None else dtype if isinstance(dtype, str) else np.dtype(dtype).str,
        whole("header_bytes", header_bytes),
        caller(),
    )
    return grid
