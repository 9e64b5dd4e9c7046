"""What a benchmark found, with its tables and plots."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import cycle
from typing import Any

from . import _native
from ._calls import FileName, caller, file_name
from ._display import axes_to_draw_on

PROBLEMS = ("heat", "wave", "eigenvalues")


@dataclass(frozen=True)
class Plan:
    """What a benchmark measures, by name. It holds no function, and so can be pickled."""

    labels: dict[str, str]  # of the methods, by key
    domains: dict[str, str]  # of the media, by name
    fine_level: int
    coarse_level: int
    sweep: list[int]
    seeds: list[int]
    loads: list[str]
    problems: list[str]

    def options(self) -> _native.BenchmarkOptions:
        """Return it as the extension takes it."""
        on_disk = [domain == "disk" for domain in self.domains.values()]
        problems = [PROBLEMS.index(name) for name in self.problems]
        return _native.BenchmarkOptions(
            list(self.domains),
            on_disk,
            self.fine_level,
            self.coarse_level,
            self.sweep,
            self.seeds,
            self.loads,
            problems,
        )

    def schemes(self) -> list[_native.Scheme]:
        """Return the methods with their names alone, which is all that the tables need."""
        return [_native.Scheme(key, label, {}) for key, label in self.labels.items()]


class Benchmark(Mapping[str, float]):
    """The results of `benchmark`, which print as tables. They are a dict with the keys MEDIUM/METHOD/ and then:

    unknowns
    entries                of the trial basis, for each fine node
    coarse_L1, L1, energy  relative errors for g = 1: at the coarse nodes, on the fine mesh, and in the energy norm
    worst                  the largest energy error over all loads
    width                  the least `worst` that any method with as many unknowns can have
    load/NAME/energy, /L1  relative errors for that load
    heat, wave             relative L2 errors at the last step; heat_unstable and wave_unstable are 1 or 0
    eigenvalues            the largest relative error of the lowest ten
    rate/energy, ...       with a sweep, the fitted power of the coarse mesh size

    MEDIUM/width is that for one unknown per interior coarse node. The levels of a sweep have sweep/LEVEL/ before these.
    With several seeds each value is the median, with /min and /max beside it, and each draw has seed/SEED/ before it.

    seconds   MEDIUM/METHOD/build and /solve, which differ from run to run
    warnings  of inverted triangles, unstable steps, and methods that broke down
    """

    def __init__(self, found: _native.Comparison, plan: Plan) -> None:
        self._values = found.values
        self._plan = plan
        self.seconds: dict[str, float] = found.seconds
        self.warnings: list[str] = found.warnings

    def __getitem__(self, key: str) -> float:
        return self._values[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return _native.comparison_tables(self._comparison(), self._plan.schemes(), self._plan.options())

    def _repr_markdown_(self) -> str:
        return repr(self)

    def _comparison(self) -> _native.Comparison:
        return _native.Comparison(self._values, self.seconds, self.warnings)

    def write(self, folder: FileName) -> None:
        """Write a page of tables and plots, with the tables also as CSV and LaTeX. It needs gnuplot."""
        plan = self._plan
        _native.write_comparison(file_name(folder), self._comparison(), plan.schemes(), plan.options(), caller())

    def plot(self, ax: Any = None) -> Any:
        """Draw each method's worst-case error over the least possible, with matplotlib. Returns the axes."""
        ax = axes_to_draw_on(ax, "Worst-case error over the Kolmogorov width")
        keys = list(self._plan.labels)
        for medium, marker in zip(self._plan.domains, cycle("os^Dv")):
            rows = [row for row, key in enumerate(keys) if self.get(f"{medium}/{key}/width", 0) > 0]
            ratios = [self[f"{medium}/{keys[row]}/worst"] / self[f"{medium}/{keys[row]}/width"] for row in rows]
            ax.semilogx(ratios, rows, marker, label=_as_text(medium))
        ax.set_yticks(range(len(keys)), [_as_text(label) for label in self._plan.labels.values()])
        ax.axvline(1, color="grey")
        ax.invert_yaxis()
        ax.set_xlabel("ratio; 1 is the best possible")
        ax.legend()
        return ax


def _as_text(label: str) -> str:
    """Keep matplotlib from reading a label as a formula."""
    return label.replace("$", r"\$")
