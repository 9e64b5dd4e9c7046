"""Your own methods beside the paper's and their rivals."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._calls import Array, Progress, caller, choice, warn, whole
from ._media import MEDIA, Medium, is_on_cells, is_random
from ._paper import Basis, Domain, Level, Load, Operator, PaperProblem, checked_basis, spread
from ._results import PROBLEMS, Benchmark, Plan

# It returns a basis; or a pair of them, one to test with and one to expand u in; or an Operator.
Method = Callable[[Level], Basis | tuple[Basis, Basis] | Operator]
TimeLoad = Callable[[Array, Array, float], ArrayLike]


def _by_name(what: str, given: Any) -> dict[str, Any]:
    if given is None:
        return {}
    if not isinstance(given, Mapping) or not all(isinstance(name, str) and name for name in given):
        raise ValueError(f"{what} must be a dict whose keys are names")
    return dict(given)


def _as_list(names: Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _media_by_name(media: Sequence[str] | Mapping[str, Medium]) -> dict[str, Medium]:
    if isinstance(media, Mapping):
        named = _by_name("media", media)
    else:
        named = {MEDIA[choice("each of media", name, MEDIA)]: name for name in _as_list(media)}
    if not named or (not isinstance(media, str) and len(named) < len(media)):
        raise ValueError("media must name at least one medium, and each only once")
    for medium in named.values():
        if isinstance(medium, str):
            choice("each of media", medium, MEDIA)
    return named


def _rivals_beside(own: Mapping[str, Method], rivals: Sequence[str] | None) -> list[_native.Scheme]:
    if rivals is None:
        schemes = [scheme for scheme in _native.all_rivals() if scheme.key not in own]
    else:
        schemes = [_native.rival(str(name), 0, 0) for name in _as_list(rivals)]
    keys = ["width", *(scheme.key for scheme in schemes), *own]
    for key in keys:
        if keys.count(key) > 1:
            raise ValueError(f"the key {key!r} is taken")
    return schemes


def _operator_of(name: str, method: Method, level: Level) -> Operator:
    found = method(level)
    if isinstance(found, Operator):
        if found._problem is not level.problem:
            raise ValueError(f"{name} returns an Operator of another problem")
        return found
    bases = found if isinstance(found, tuple | list) and len(found) == 2 else [found]
    checked = [checked_basis(f"what {name} returns", basis, len(level.problem.mesh.nodes)) for basis in bases]
    try:
        return level.galerkin(*checked)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


@dataclass(frozen=True)
class _Entries:
    """The functions that a Plan has only the names of."""

    own: dict[str, Method]
    rivals: list[_native.Scheme]
    loads: dict[str, Load]
    time_load: TimeLoad | None


def _time_samples(time_load: TimeLoad | None, nodes: Array) -> Array:
    if time_load is None:
        return np.zeros((0, 0))
    return np.array([spread("time_load", time_load(nodes[:, 0], nodes[:, 1], t), nodes) for t in _native.load_times()])


def _measure(name: str, problem: PaperProblem, entries: _Entries, plan: Plan, progress: Progress) -> _native.Comparison:
    """Measure one draw of one medium. The user's methods are built here, on the caller's thread."""
    options = plan.options()
    nodes = problem.mesh.nodes
    loads = {key: spread(f"the load {key}", load, nodes) for key, load in entries.loads.items()}
    schemes = list(entries.rivals)
    build_seconds = {}
    for key, method in entries.own.items():
        operators = {}
        for number in sorted({plan.coarse_level, *plan.sweep}):
            level = problem.level(number)
            start = time.perf_counter()
            operators[len(level.mesh.nodes)] = _operator_of(key, method, level)._native
            build_seconds[f"{_native.key_prefix(name, number, options)}{key}/build"] = time.perf_counter() - start
        schemes.append(_native.Scheme(key, key, operators))
    samples = _time_samples(entries.time_load, nodes)
    found = _native.measure(name, problem._native, schemes, options, loads, samples, caller(progress=progress))
    return _native.Comparison(found.values, found.seconds | build_seconds, found.warnings)


def benchmark(
    methods: Mapping[str, Method] | None = None,
    media: Sequence[str] | Mapping[str, Medium] = MEDIA,
    *,
    loads: Mapping[str, Load] | None = None,
    problems: Sequence[str] = (),
    time_load: TimeLoad | None = None,
    domain: Domain = "disk",
    fine_level: int = 6,
    coarse_level: int = 3,
    sweep: Sequence[int] = (),
    seed: int = 1,
    seeds: Sequence[int] | None = None,
    rivals: Sequence[str] | None = None,
    progress: Progress = False,
) -> Benchmark:
    """Measure methods on any media, for any loads. Names may be any text.

    methods    functions by name. Each takes a Level, and returns a basis: a matrix with a row for each fine node and a
               column for each unknown, zero at the boundary nodes. Or it returns a pair, to test with and to expand u
               in. Or it returns an Operator, such as level.operator("lod", rings=3) or level.with_matrix(...)
    media      some of MEDIA, or a dict from names to anything that PaperProblem takes
    loads      by name, beside g = 1: functions of the arrays x and y
    problems   any of "heat", "wave" and "eigenvalues", beside the steady one
    time_load  g(x, y, t) for heat and waves; by default sin(2.4 x - 1.8 y + 2 pi t)
    domain     of the media; a Grid or an array always lies on the square
    sweep      further coarse levels, for the plots and the rates
    seeds      in place of `seed`, for the median and the range over several draws of each medium
    rivals     our methods to run, by default all; Level.operator lists them
    """
    own = _by_name("methods", methods)
    if not all(callable(method) for method in own.values()):
        raise ValueError("methods must be a dict from names to functions")
    if not (time_load is None or callable(time_load)):
        raise ValueError("time_load must be a function of x, y and t")
    named = _media_by_name(media)
    choice("domain", domain, ("disk", "square"))
    fine_level = whole("fine_level", fine_level, 1, 10)
    entries = _Entries(own, _rivals_beside(own, rivals), _by_name("loads", loads), time_load)
    domains: dict[str, Domain] = {name: "square" if is_on_cells(each) else domain for name, each in named.items()}
    plan = Plan(
        labels={scheme.key: scheme.label for scheme in entries.rivals} | {name: name for name in own},
        domains=dict(domains),
        fine_level=fine_level,
        coarse_level=whole("a coarse level", coarse_level, 0, fine_level),
        sweep=[whole("a coarse level", number, 0, fine_level) for number in sweep],
        seeds=[whole("seed", each) for each in ([seed] if seeds is None else seeds)],
        loads=list(entries.loads),
        problems=[PROBLEMS[choice("each of problems", name, PROBLEMS)] for name in _as_list(problems)],
    )
    if not plan.seeds or len(set(plan.seeds)) < len(plan.seeds):
        raise ValueError("seeds must name at least one seed, and each only once")

    found = _native.Comparison({}, {}, [])
    for name, medium in named.items():
        draws: dict[int, _native.Comparison] = {}
        for each in plan.seeds:
            if draws and not is_random(medium):
                draws[each] = draws[plan.seeds[0]]
                continue
            try:
                problem = PaperProblem(medium, fine_level, seed=each, domain=domains[name])
            except ValueError as error:
                raise ValueError(f"the {name} medium: {error}") from error
            draws[each] = _measure(name, problem, entries, plan, progress)
        found.add_draws(draws)
    for warning in found.warnings:
        warn(warning)
    return Benchmark(found, plan)
