"""Up-scaling of -div(a grad u) = g in rough media, with bounds and estimates of its errors.

Arrays have the axes (z, y, x). Sizes, points and tensors have the order x, y, z.

    effective        the effective tensor of an image or a grid, with bounds
    coarsen          a coarse model for a reservoir simulator, with its errors
    Grid, read_grid  a medium from an array, or from a file
    Darcy            flow with sides and wells; `reduce` compresses it to a Model
    PaperProblem     the media, meshes and methods of Owhadi and Zhang's paper
    benchmark        your own method beside those and their rivals
"""

from ._benchmark import benchmark
from ._calls import UpscalingWarning, set_threads
from ._coarsen import CoarseModel, FlowCheck, Well, coarsen
from ._effective import EffectiveTensor, effective
from ._flow import Darcy, Model, load_model, reduce
from ._grid import Grid, read_grid
from ._media import MEDIA, channels_and_inclusions
from ._native import ToleranceNotMet, version
from ._paper import Level, Mesh, Operator, PaperProblem, Patch
from ._results import Benchmark
from ._solution import Solution

__version__: str = version
__all__ = [
    "MEDIA",
    "Benchmark",
    "CoarseModel",
    "Darcy",
    "EffectiveTensor",
    "FlowCheck",
    "Grid",
    "Level",
    "Mesh",
    "Model",
    "Operator",
    "PaperProblem",
    "Patch",
    "Solution",
    "ToleranceNotMet",
    "UpscalingWarning",
    "Well",
    "benchmark",
    "channels_and_inclusions",
    "coarsen",
    "effective",
    "load_model",
    "read_grid",
    "reduce",
    "set_threads",
]
