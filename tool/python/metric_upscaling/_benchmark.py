"""Your own methods beside the paper's and their rivals."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from . import _native
from ._calls import FileName, Progress, caller, choice, file_name, whole
from ._display import axes_to_draw_on
from ._paper import MEDIA, Basis, Level, PaperProblem, checked_basis

# It returns a basis, or a pair of them: one to test with, and one to expand u in.
Method = Callable[[Level], Basis | tuple[Basis, Basis]]


class Benchmark(Mapping[str, float]):
    """The results of `benchmark`, which print as tables. They are a dict with the keys MEDIUM/METHOD/ and then:

    unknowns
    coarse_L1, L1, energy  relative errors for g = 1: at the coarse nodes, on the fine mesh, and in the energy norm
    worst                  the largest energy error over all loads
    width                  the least `worst` that any method with as many unknowns can have

    MEDIUM/width is that for one unknown per interior coarse node. The levels of a sweep have sweep/LEVEL/ before these.
    """

    def __init__(
        self,
        values: dict[str, float],
        schemes: list[_native.Scheme],
        options: _native.BenchmarkOptions,
        media: list[str],
    ) -> None:
        self._values, self._schemes, self._options, self._media = values, schemes, options, media

    def __getitem__(self, key: str) -> float:
        return self._values[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return _native.benchmark_tables(self._values, self._schemes, self._options)

    def _repr_markdown_(self) -> str:
        return repr(self)

    def write(self, folder: FileName) -> None:
        """Write the tables and plots of the experiment `rivals`, with your methods in them. It needs gnuplot."""
        _native.write_benchmark(file_name(folder), self._values, self._schemes, self._options, caller())

    def plot(self, ax: Any = None) -> Any:
        """Draw each method's worst-case error over the least possible, with matplotlib. Returns the axes."""
        ax = axes_to_draw_on(ax, "Worst-case error over the Kolmogorov width")
        labels = [scheme.label for scheme in self._schemes]
        for medium, marker in zip(self._media, "os^Dv", strict=False):
            ratios = [
                self[f"{medium}/{scheme.key}/worst"] / self[f"{medium}/{scheme.key}/width"] for scheme in self._schemes
            ]
            ax.semilogx(ratios, labels, marker, label=medium)
        ax.axvline(1, color="grey")
        ax.invert_yaxis()
        ax.set_xlabel("ratio; 1 is the best possible")
        ax.legend()
        return ax


def _bases_of(name: str, method: Method, level: Level) -> list[Any]:
    found = method(level)
    bases = found if isinstance(found, tuple | list) and len(found) == 2 else [found]
    return [checked_basis(f"what {name} returns", basis, len(level.problem.mesh.nodes)) for basis in bases]


def benchmark(
    methods: Mapping[str, Method] | None = None,
    media: Sequence[str] = MEDIA,
    *,
    fine_level: int = 6,
    coarse_level: int = 3,
    sweep: Sequence[int] = (),
    seed: int = 1,
    rivals: Sequence[str] | None = None,
    progress: Progress = False,
) -> Benchmark:
    """Measure methods on the paper's media.

    methods  functions by name. Each takes a Level, and returns a basis: a matrix with a row for each fine node and a
             column for each unknown, zero at the boundary nodes. Or it returns a pair, to test with and to expand u in
    sweep    further coarse levels, for the plots
    rivals   the built-in methods to run, by default all; Level.operator lists them
    """
    own = {} if methods is None else methods
    if not isinstance(own, Mapping) or not all(isinstance(name, str) and callable(own[name]) for name in own):
        raise ValueError("methods must be a dict from names to functions")
    names = [MEDIA[choice("each of media", name, MEDIA)] for name in ([media] if isinstance(media, str) else media)]
    if not names or len(set(names)) < len(names):
        raise ValueError("media must name at least one medium, and each only once")
    fine_level, seed = whole("fine_level", fine_level, 1, 10), whole("seed", seed)
    coarse_level, *others = [whole("a coarse level", number, 0, fine_level) for number in (coarse_level, *sweep)]
    built_in = _native.built_in_schemes() if rivals is None else [_native.Scheme(str(name)) for name in rivals]

    values: dict[str, float] = {}
    for medium in names:
        problem = PaperProblem(medium, fine_level, seed=seed) if own else None
        levels = [problem.level(number) for number in sorted({coarse_level, *others})] if problem else []
        schemes = [
            _native.Scheme(name, {len(level.mesh.nodes): _bases_of(name, method, level) for level in levels})
            for name, method in own.items()
        ]
        options = _native.BenchmarkOptions([medium], fine_level, coarse_level, seed, others)
        values |= _native.benchmark(built_in + schemes, options, caller(progress=progress))
    options = _native.BenchmarkOptions(names, fine_level, coarse_level, seed, others)
    return Benchmark(values, built_in + [_native.Scheme(name, {}) for name in own], options, names)
