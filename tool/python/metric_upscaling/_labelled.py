"""Arrays that say what their axes and values mean, on the way in and out. xarray and its kin are never required."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._calls import real_array


def readable(name: str, values: Any) -> NDArray[Any]:
    """Return an array that the extension can read where it lies."""
    array = real_array(name, values)
    if array.dtype.kind == "f" and array.itemsize not in (4, 8):
        return array.astype(np.float32 if array.itemsize < 4 else np.float64)
    return array


def _attributes(given: Mapping[Any, Any]) -> _native.Attributes:
    texts: dict[str, str] = {}
    numbers: dict[str, list[float]] = {}
    for key, value in given.items():
        if isinstance(value, str | bytes):
            texts[str(key)] = value if isinstance(value, str) else value.decode(errors="replace")
        elif isinstance(value, int | float | np.number | np.ndarray | list | tuple):
            entries = np.ravel(np.array(value, dtype=object))
            if all(isinstance(entry, int | float | np.integer | np.floating) for entry in entries):
                numbers[str(key)] = [float(entry) for entry in entries]
    return _native.Attributes(texts, numbers)


def _axis(name: Any, attributes: Mapping[Any, Any], centres: Any = (), bounds: Any = ()) -> _native.StoredAxis:
    places = np.asarray(centres)
    if places.dtype.kind in "mM":
        attributes = {"axis": "T"}
    numbers = places.astype(float).tolist() if places.dtype.kind in "iuf" else []
    return _native.StoredAxis(str(name), _attributes(attributes), numbers, np.ravel(bounds).astype(float).tolist())


@dataclass
class Labelled:
    """What an array says of itself. The library gives that its meaning, as it does for a file."""

    values: NDArray[Any]
    mask: NDArray[np.bool_] | None = None
    axes: list[_native.StoredAxis] = field(default_factory=list)
    attributes: Mapping[Any, Any] = field(default_factory=dict)

    def grid(self, order: str, options: _native.GridOptions, copy: bool = False) -> _native.Grid:
        """Make the grid, on the values where they lie or on a copy."""
        values = self.values.copy() if copy else self.values
        return _native.Grid(values, self.mask, self.axes, _attributes(self.attributes), order, options)


def _plain(values: Any) -> Labelled:
    mask: Any = np.ma.getmask(values)
    return Labelled(readable("the medium", values), None if mask is np.ma.nomask else mask)


def _of_xarray(array: Any) -> Labelled:
    labelled = _plain(array.values)
    for name in array.dims:
        along = [own for own in array.coords.values() if own.dims == (name,)]
        own = array.coords[name] if name in array.coords else next(iter(along), None)
        labelled.axes.append(_axis(name, {}) if own is None else _axis(own.name, own.attrs, own.values))
    labelled.attributes = dict(array.attrs)
    if {"scale_factor", "add_offset"} & array.encoding.keys():  # xarray has unpacked the values, but not their range
        scale, offset = array.encoding.get("scale_factor", 1), array.encoding.get("add_offset", 0)
        for key in {"valid_range", "valid_min", "valid_max"} & array.attrs.keys():
            slack = {"valid_range": np.array([-0.5, 0.5]), "valid_min": -0.5, "valid_max": 0.5}[key]
            labelled.attributes[key] = (np.asarray(array.attrs[key]) + slack) * scale + offset
    if labelled.values.dtype.kind == "f":  # NaN is its own mark
        labelled.attributes["nodata"] = np.append(np.array(array.attrs.get("nodata", []), dtype=float), np.nan)
    return labelled


def _of_netcdf4(variable: Any) -> Labelled:
    labelled = _plain(variable[...])
    applied = {"scale_factor", "add_offset", "_Unsigned"} if variable.scale else set()
    if variable.mask:
        applied |= {"_FillValue", "missing_value", "valid_range", "valid_min", "valid_max"}
    labelled.attributes = {key: variable.getncattr(key) for key in variable.ncattrs() if key not in applied}
    labelled.attributes["nodata"] = labelled.attributes.get("nodata", np.nan)
    for dimension in variable.get_dims():
        others = dimension.group().variables
        own = others.get(dimension.name)
        if own is None or own.dimensions != (dimension.name,):
            labelled.axes.append(_axis(dimension.name, {}))
            continue
        attributes = {key: own.getncattr(key) for key in own.ncattrs()}
        bounds = others.get(attributes.get("bounds"))
        labelled.axes.append(_axis(own.name, attributes, own[...], () if bounds is None else bounds[...]))
    return labelled


def _of_h5py(dataset: Any) -> Labelled:
    labelled = _plain(dataset[...])
    labelled.attributes = {key: dataset.attrs[key] for key in dataset.attrs if key != "DIMENSION_LIST"}
    for axis in dataset.dims:
        name = axis.label or (axis[0].name.rpartition("/")[2] if len(axis) else "")
        units = {"units": axis[0].attrs.get("units", "")} if len(axis) else {}
        labelled.axes.append(_axis(name, units, axis[0][...] if len(axis) else ()))
    return labelled


def _of_layers(layers: Sequence[Any]) -> Labelled:
    each = [labelled_of(layer) for layer in layers]
    if len({own.values.shape for own in each}) > 1:
        raise ValueError("the layers of the medium differ in their shapes")
    stack = Labelled(np.stack([own.values for own in each]))
    if any(own.mask is not None for own in each):
        stack.mask = np.stack([np.zeros(own.values.shape, bool) if own.mask is None else own.mask for own in each])
    if each[0].axes:
        stack.axes, stack.attributes = [_axis("", {}), *each[0].axes], each[0].attributes
    return stack


def labelled_of(values: Any) -> Labelled:
    """Take an array of NumPy, xarray, netCDF4 or h5py, or a list of layers."""
    if hasattr(values, "data_vars"):
        raise ValueError(f"this is a Dataset; pick one of its variables: {', '.join(map(str, values.data_vars))}")
    if hasattr(values, "dims") and hasattr(values, "coords"):
        return _of_xarray(values)
    if hasattr(values, "ncattrs") and hasattr(values, "get_dims"):
        return _of_netcdf4(values)
    if hasattr(values, "dims") and hasattr(values, "attrs"):
        return _of_h5py(values)
    if isinstance(values, list | tuple) and len(values) > 0 and all(hasattr(layer, "shape") for layer in values):
        return _of_layers(values)
    return _plain(values)


def import_xarray() -> Any:
    """Return the module."""
    try:
        import xarray
    except ImportError as error:
        raise ImportError("to_xarray() needs xarray; install it (Debian: python3-xarray)") from error
    return xarray


def centres_of(lines: Sequence[NDArray[Any]]) -> dict[str, NDArray[Any]]:
    """Return the coordinates of the cells between the lines, slowest axis first."""
    return {"xyz"[axis]: (at[1:] + at[:-1]) / 2 for axis, at in reversed(list(enumerate(lines)))}


def sizes_text(lines: Sequence[NDArray[Any]]) -> str:
    """Say how many cells there are between the lines, and how wide."""
    widths = [np.diff(at) for at in lines]
    sizes = [f"{w[0]:.6g}" if np.allclose(w, w[0], atol=0) else f"({w.min():.6g} to {w.max():.6g})" for w in widths]
    counts = " x ".join(str(len(w)) for w in widths)
    return f"The grid has {counts} cells along {', '.join('xyz'[: len(lines)])}, each {' x '.join(sizes)}."
