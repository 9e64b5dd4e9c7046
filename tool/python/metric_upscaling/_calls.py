"""From Python's arguments to the extension's, and from its warnings and progress to Python's."""

import numbers
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from types import FrameType
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native

Array = NDArray[np.float64]
FileName = str | os.PathLike[str]
Solver = Literal["auto", "multigrid", "cholmod", "petsc"]
# True prints to standard error. A function is given what is counted, how many are done, and how many are planned.
Progress = bool | Callable[[str, float, float], object]


class UpscalingWarning(UserWarning):
    """Something in the input that you should know of, such as a keyword that was not applied."""


def set_threads(count: int) -> None:
    """Set how many threads later calls use; 0 means one per core. Results do not depend on it."""
    _native.set_threads(whole("count", count, 0, 1024))


def warn(text: str) -> None:
    """Warn at the user's own line."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, UpscalingWarning, stacklevel=level)


def print_progress(task: str, done: float, planned: float) -> None:
    """Keep one line of standard error up to date."""
    print(f"\r{task}: {done:.1f} of {planned:.0f} ", end="\n" if done >= planned else "", file=sys.stderr, flush=True)


def caller(solver: str = "auto", progress: Progress = False) -> _native.Caller:
    """Say how a long call solves, and where its words go."""
    report = progress if callable(progress) else print_progress if progress else None
    return _native.Caller(choice("solver", solver, ("auto", "multigrid", "cholmod", "petsc")), warn, report)


def choice(name: str, value: object, choices: Sequence[object]) -> int:
    """Return the place of an argument among its choices."""
    if not (value is None or isinstance(value, str)) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return choices.index(value)


def whole(name: str, value: Any, low: int = 0, high: int = 2**31 - 1) -> int:
    """Check that an argument is a whole number in its range."""
    if not isinstance(value, numbers.Integral) or not low <= int(value) <= high:
        raise ValueError(f"{name} must be a whole number from {low} to {high}, not {value!r}")
    return int(value)


def counts(name: str, values: Any) -> list[int]:
    """Check that an argument has a positive count for x, y and perhaps z."""
    if np.shape(values) not in ((2,), (3,)):
        raise ValueError(f"{name} needs two or three counts, for x, y and z, not {values!r}")
    return [whole(name, value, 1) for value in values]


def real_array(name: str, values: Any) -> NDArray[Any]:
    """Return an array of real numbers or booleans, without a copy if that is what it is."""
    try:
        array = np.asarray(values)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} is no array of numbers: {error}") from None
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{name} must hold real numbers or booleans, not {array.dtype}")
    return array


def number(name: str, value: Any) -> float:
    """Check that an argument is one real number."""
    array = real_array(name, value)
    if array.ndim != 0:
        raise ValueError(f"{name} must be one number, not {value!r}")
    return float(array)


def tensor(name: str, value: Any) -> Array:
    """Return a 3 by 3 tensor, from its diagonal or from a symmetric matrix. One in the plane repeats xx along z."""
    array = real_array(name, value).astype(float)
    matrix = np.diag(array) if array.ndim == 1 else array
    if matrix.shape not in ((2, 2), (3, 3)) or not np.allclose(matrix, matrix.T, rtol=1e-9, atol=0):
        raise ValueError(f"{name} must be a number, a diagonal or a symmetric matrix of size 2 or 3, not {value!r}")
    whole_tensor: Array = matrix[0, 0] * np.eye(3)
    whole_tensor[: len(matrix), : len(matrix)] = (matrix + matrix.T) / 2
    return whole_tensor


def positive(name: str, value: Any) -> float:
    """Check that an argument is a positive number; None becomes 0."""
    if value is not None and not 0 < number(name, value) < np.inf:
        raise ValueError(f"{name} must be positive and finite, not {value!r}")
    return float(value or 0)


def file_name(path: FileName) -> bytes:
    """Return a name as the system has it."""
    name = os.fsencode(path)
    if b"\0" in name:
        raise ValueError("a file's name cannot hold a null character")
    return name
