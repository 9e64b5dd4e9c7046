"""Media on the paper's meshes: from a name, a function, an array or a Grid to a value on each triangle."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._calls import Array, caller, positive, real_array, whole
from ._grid import Grid

MEDIA: tuple[str, ...] = tuple(_native.media())

Medium = str | Grid | ArrayLike | Callable[..., ArrayLike]


def channels_and_inclusions(contrast: float) -> Callable[..., Array]:
    """Return a medium: three winding channels and 24 round inclusions with a = contrast, in a = 1. Seeds move them."""
    contrast = positive("contrast", contrast)

    def medium(x: ArrayLike, y: ArrayLike, seed: int = 1) -> Array:
        points = np.stack(np.broadcast_arrays(real_array("x", x), real_array("y", y)), axis=-1).astype(float)
        return _native.channels(contrast, whole("seed", seed), points.reshape(-1, 2)).reshape(points.shape[:-1])

    return medium


def _takes_seed(function: Callable[..., ArrayLike]) -> bool:
    try:
        return "seed" in inspect.signature(function).parameters
    except ValueError:  # a function of NumPy's, say
        return False


def is_random(medium: Medium) -> bool:
    """Say whether the seed has a bearing on it."""
    if isinstance(medium, str):
        return medium != "trigonometric"
    return callable(medium) and _takes_seed(medium)


def is_on_cells(medium: Medium) -> bool:
    """Say whether it has a grid of its own, which is stretched over the square."""
    if isinstance(medium, str) or callable(medium):
        return False
    return isinstance(medium, Grid) or real_array("medium", medium).ndim in (2, 4)


def _simplest(rows: Array) -> Array:
    """Return scalars if all the tensors are multiples of the identity."""
    tensors = rows.reshape(-1, 2, 2)
    scalars = tensors[:, 0, 0].copy()
    return scalars if np.array_equal(tensors, scalars[:, None, None] * np.eye(2)) else tensors


def _tensors_on_cells(tensors: Array, centroids: Array) -> Array:
    counts = np.array([tensors.shape[1], tensors.shape[0]])
    columns, rows = np.minimum((centroids + 1) / 2 * counts, counts - 1).astype(int).T
    picked: Array = tensors[rows, columns]
    return picked


def sample(medium: Medium, space: _native.Space, centroids: Array, seed: int) -> Array:
    """Return a scalar, or a 2 by 2 tensor, for each fine triangle."""
    if isinstance(medium, str):
        return _simplest(space.medium(medium, seed, caller()))
    if isinstance(medium, Grid):
        return _simplest(space.stretched(medium._native, caller()))
    if callable(medium):
        values = real_array("medium", medium(*centroids.T, seed=seed) if _takes_seed(medium) else medium(*centroids.T))
    else:
        values = real_array("medium", medium)
        if values.ndim == 2:
            cells: Any = medium  # with its mask, if it has one
            return sample(Grid(cells), space, centroids, seed)
        if values.ndim == 4 and values.size > 0:
            values = _tensors_on_cells(values, centroids)
    count = len(centroids)
    if values.shape not in ((), (count,), (2, 2), (count, 2, 2)) or not np.isfinite(values).all():
        raise ValueError(
            f"medium needs one finite number or 2 by 2 tensor, or {count} of them; its shape is {values.shape}"
        )
    if values.ndim < 2:
        return np.full(count, values, dtype=float)
    tensors = np.full((count, 2, 2), values, dtype=float)
    transposed = tensors.transpose(0, 2, 1)
    # A tensor that was turned is symmetric only to round-off.
    if (np.abs(tensors - transposed).max(axis=(1, 2)) <= 1e-14 * np.abs(tensors).max(axis=(1, 2))).all():
        tensors = (tensors + transposed) / 2
    if np.linalg.eigvalsh(tensors + tensors.transpose(0, 2, 1)).min() <= 0:
        raise ValueError("each tensor of the medium must be positive definite")
    return tensors
