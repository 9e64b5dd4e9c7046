"""The paper's problem, -div(a grad u) = g with u = 0 on the boundary, and methods on it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from . import _native
from ._calls import Array, caller, choice, real_array, warn, whole
from ._display import Shown, Summary, axes_to_draw_on, finish_picture
from ._media import Medium, is_on_cells, sample

Domain = Literal["disk", "square"]
# A number, a value for each fine node, or a function of the arrays x and y at the nodes.
Load = ArrayLike | Callable[[Array, Array], ArrayLike]

# A sparse or dense matrix with a row for each fine node and a column for each unknown, and zero at the boundary nodes.
Basis = Any


@dataclass(frozen=True, repr=False, eq=False)
class Mesh:
    """A row of x and y for each node, a row of three nodes for each triangle, and a flag for each node."""

    nodes: Array
    triangles: NDArray[np.intc]
    on_boundary: NDArray[np.bool_]

    def __repr__(self) -> str:
        return f"Mesh of {len(self.nodes)} nodes and {len(self.triangles)} triangles"


@dataclass(frozen=True, eq=False)
class Patch:
    """Some coarse cells, the fine nodes strictly inside them, and the stiffness matrix of those nodes."""

    cells: NDArray[np.intp]
    nodes: NDArray[np.intp]
    stiffness: sparse.csr_matrix


def _mesh_of(native: _native.Mesh) -> Mesh:
    return Mesh(native.nodes(), native.triangles(), np.array(native.on_boundary()))


def spread(name: str, given: Any, points: Array) -> Array:
    """Return a finite value for each point, from a number, an array, or a function of x and y."""
    values = real_array(name, given(*points.T) if callable(given) else given)
    if values.shape not in ((), (len(points),)) or not np.isfinite(values).all():
        raise ValueError(f"{name} needs one finite number, or {len(points)} of them; its shape is {values.shape}")
    return np.full(len(points), values, dtype=float)


def checked_basis(name: str, basis: Basis, nodes: int) -> sparse.csr_matrix:
    """Return a basis in the one form that the extension can trust."""
    given = basis if sparse.issparse(basis) else real_array(name, basis)
    if given.dtype.kind not in "biuf" or len(given.shape) != 2 or given.shape[0] != nodes or given.shape[1] == 0:
        raise ValueError(
            f"{name} must be a real matrix with a row for each of the {nodes} fine nodes; "
            f"it is {given.dtype} of the shape {given.shape}"
        )
    if hasattr(given, "check_format"):
        given.check_format(full_check=True)
    entries = sparse.coo_matrix(given, dtype=float)
    return sparse.csr_matrix((entries.data, (entries.row, entries.col)), shape=given.shape)


class PaperProblem(Shown):
    """A medium on one of the paper's meshes, with its harmonic coordinates F.

    `medium` is one of MEDIA, a value for each fine triangle, or a function of the arrays x and y at their centroids,
    which may also take `seed`. Values are scalars or 2 by 2 tensors. Or it is a plane Grid, or an array of the shape
    (NY, NX) or (NY, NX, 2, 2), which is stretched over the square; for these that is the default domain.
    The meshes of `domain` have the levels 0 to `fine_level`; each halves the one before, whose nodes come first.

    mesh         the fine one
    coefficient  a on each of its triangles
    """

    def __init__(
        self,
        medium: Medium = "trigonometric",
        fine_level: int = 6,
        *,
        seed: int = 1,
        domain: Domain | None = None,
    ) -> None:
        self.fine_level: int = whole("fine_level", fine_level, 1, 10)
        if domain is None:
            domain = "square" if is_on_cells(medium) else "disk"
        self._space = _native.Space(choice("domain", domain, ("disk", "square")) == 0, self.fine_level, caller())
        self.mesh: Mesh = _mesh_of(self._space.mesh(self.fine_level))
        centroids = self.mesh.nodes[self.mesh.triangles].mean(axis=1)
        self.coefficient: Array = sample(medium, self._space, centroids, whole("seed", seed))
        self._native = _native.Problem(self._space, self.coefficient.reshape(len(centroids), -1), caller())

    @property
    def F(self) -> Array:
        """The harmonic coordinates, a row for each fine node: div(a grad F) = 0, and F(x) = x on the boundary."""
        return self._native.harmonic_coordinates()

    @property
    def stiffness(self) -> sparse.csr_matrix:
        """The integrals of a grad φi · grad φj for the hat functions φ of all fine nodes, those on the boundary too."""
        return self._native.stiffness()

    @property
    def mass(self) -> sparse.csr_matrix:
        """The mass matrix by which loads are integrated. It is lumped, and so diagonal."""
        return sparse.diags(self._space.weights(), format="csr")

    @property
    def element_stiffness(self) -> Array:
        """The 3 by 3 matrix of each fine triangle, in the order of its nodes. Together they make `stiffness`."""
        return self._native.element_matrices().reshape(-1, 3, 3)

    @property
    def element_mass(self) -> Array:
        """The same for the exact integrals of φi φj. `mass` has the sums of their rows."""
        corners = self.mesh.nodes[self.mesh.triangles]
        areas: Array = np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1])) / 2
        matrices: Array = areas[:, None, None] * (1 + np.eye(3)) / 12
        return matrices

    def norms(self, field: Load) -> dict[str, float]:
        """Return the norms L1, L2, Linf, H1 and energy of a field at the fine nodes, as the benchmark takes them."""
        values = spread("field", field, self.mesh.nodes)
        return self._native.norms(values) | {"energy": float(np.sqrt(abs(values @ (self.stiffness @ values))))}

    def solve(self, load: Load = 1.0) -> Array:
        """Return the fine solution at the nodes. The load is a number, a value per node, or a function of x and y."""
        return self._native.solve(spread("load", load, self.mesh.nodes))

    def width(self, unknowns: int) -> float:
        """Return the Kolmogorov width: the least worst-case error that any method with so many unknowns can have."""
        return self._native.width(whole("unknowns", unknowns), caller())

    def level(self, number: int = 3) -> "Level":
        """Choose a coarse mesh."""
        return Level(self, number)

    def plot(self, ax: Any = None) -> Any:
        """Draw the medium with matplotlib, and return the axes."""
        ax = axes_to_draw_on(ax, "The medium")
        colours = ax.tripcolor(*self.mesh.nodes.T, self.mesh.triangles, facecolors=self._scalars())
        colours.set_norm("log")
        return finish_picture(ax, colours)

    def _scalars(self) -> Array:
        """Return a, or the geometric mean of a tensor's eigenvalues."""
        if self.coefficient.ndim == 1:
            return self.coefficient
        determinants: Array = np.linalg.det(self.coefficient)
        return np.sqrt(determinants)

    def _summary(self) -> Summary:
        return Summary(
            "PaperProblem",
            [
                ["fine mesh", repr(self.mesh)],
                ["a", f"from {self._scalars().min():.4g} to {self._scalars().max():.4g}"],
            ],
        )


class Level(Shown):
    """A coarse mesh under a problem. It is what a method is given.

    problem  the PaperProblem, with the fine mesh, F, and the stiffness and mass matrices
    mesh     the coarse one
    """

    def __init__(self, problem: PaperProblem, number: int) -> None:
        self.problem: PaperProblem = problem
        self.number: int = whole("the coarse level", number, 0, problem.fine_level)
        self.mesh: Mesh = _mesh_of(problem._space.mesh(self.number))
        self._native = _native.Level(problem._native, self.number)

    @property
    def hats(self) -> sparse.csr_matrix:
        """The plain hat functions: a row for each fine node, and a column for each interior coarse node."""
        return self.operator("p1").trial

    @property
    def interpolation(self) -> sparse.csr_matrix:
        """The paper's basis J_h: the hat functions of the mesh whose nodes are moved to F(x), composed with F."""
        self._warn_of_inverted_triangles()
        return self._native.interpolation(caller())

    @property
    def cell_of_triangle(self) -> NDArray[np.intp]:
        """The coarse cell that holds each fine triangle."""
        return np.arange(len(self.mesh.triangles)).repeat(4 ** (self.problem.fine_level - self.number))

    @cached_property
    def inverted_triangles(self) -> int:
        """How many coarse triangles F turns over. The paper's bounds for its cell-wise methods assume that none is."""
        return self._native.inverted_triangles()

    def patch(self, cell: int, rings: int = 1) -> Patch:
        """Return a coarse cell with so many rings around it. A ring is all cells that touch those before it."""
        found = self._native.patch(whole("cell", cell, 0, len(self.mesh.triangles) - 1), whole("rings", rings))
        return Patch(np.array(found.cells, np.intp), np.array(found.nodes, np.intp), found.stiffness())

    def operator(self, method: str, *, rings: int | None = None, modes: int | None = None) -> "Operator":
        """Build one of our methods. `rings` is for lod, gamblet and cem, and `modes` for cem.

        They are fem_psi, fem_xi, mbfem, fvm, lfem, fem_deformed, spline (on the square), p1, msfem, lod, enriched,
        gamblet and cem.
        """
        scheme = _native.rival(
            str(method),
            0 if rings is None else whole("rings", rings, 1),
            0 if modes is None else whole("modes", modes, 1),
        )
        if scheme.needs_f():
            self._warn_of_inverted_triangles()
        return Operator(self._native.method(scheme, caller()), self.problem)

    def with_matrix(self, matrix: Any, trial: Basis, test: Basis = None) -> "Operator":
        """Build the operator u = trial @ inv(matrix) @ test.T @ mass @ g, with a coarse matrix of your own.

        `test` is `trial` by default, and need not vanish on the boundary. A symmetric matrix must not be negative.
        """
        nodes = len(self.problem.mesh.nodes)
        trial = checked_basis("trial", trial, nodes)
        test = trial if test is None else checked_basis("test", test, nodes)
        unknowns = trial.shape[1]
        if np.shape(matrix) != (unknowns, unknowns) or test.shape != trial.shape:
            raise ValueError(f"matrix must be {unknowns} by {unknowns}, and test must have the shape of trial")
        matrix = checked_basis("matrix", matrix, unknowns)
        if not all(np.isfinite(each.data).all() for each in (matrix, test, trial)):
            raise ValueError("matrix, trial and test must be finite")
        if trial[np.flatnonzero(self.problem.mesh.on_boundary)].count_nonzero() > 0:
            raise ValueError("trial must be zero at each boundary node")
        is_symmetric = bool(abs(matrix - matrix.T).max() <= 1e-12 * abs(matrix).max())
        weighted = checked_basis("test", self.problem.mass @ test, nodes)  # SciPy leaves a product's rows unsorted
        return Operator(_native.Operator(matrix, weighted, trial, is_symmetric, caller()), self.problem)

    def galerkin(self, basis: Basis, trial: Basis = None) -> "Operator":
        """Build Galerkin's method for a basis; or, given two, test with the first and expand u in the second."""
        bases = [
            checked_basis("a basis", each, len(self.problem.mesh.nodes)) for each in (basis, trial) if each is not None
        ]
        return Operator(self._native.galerkin(bases or [checked_basis("a basis", None, 0)], caller()), self.problem)

    def plot(self, ax: Any = None) -> Any:
        """Draw the coarse mesh as F deforms it, and return matplotlib's axes."""
        ax = axes_to_draw_on(ax, "The coarse mesh under F")
        ax.triplot(*self.problem.F[: len(self.mesh.nodes)].T, self.mesh.triangles, linewidth=0.7)
        ax.set_aspect("equal")
        return ax

    def _warn_of_inverted_triangles(self) -> None:
        if self.inverted_triangles > 0:
            warn(
                f"{self.inverted_triangles} triangles of coarse level {self.number} are inverted by F, "
                "so a method that is built from F can be far off"
            )

    def _summary(self) -> Summary:
        return Summary(f"Level {self.number}", [["coarse", repr(self.mesh)], ["fine", repr(self.problem.mesh)]])


class Operator(Shown):
    """An up-scaled solution operator: u = trial @ inv(matrix) @ test.T @ mass @ g."""

    def __init__(self, native: _native.Operator, problem: PaperProblem) -> None:
        self._native, self._problem = native, problem

    @property
    def matrix(self) -> sparse.csr_matrix:
        """The matrix of its unknowns."""
        return self._native.matrix()

    @property
    def test(self) -> sparse.csr_matrix:
        """The functions that it tests with, a column for each unknown."""
        return sparse.diags(1 / self._problem._space.weights(), format="csr") @ self._native.test()

    @property
    def trial(self) -> sparse.csr_matrix:
        """The functions that its solutions are made of, a column for each unknown."""
        return self._native.trial()

    @cached_property
    def worst_case_error(self) -> float:
        """The largest error over all loads, as in the benchmark's key `worst`."""
        return self._problem._native.worst_case_error(self._native, caller())

    @cached_property
    def condition_number(self) -> float:
        """The largest singular value of its matrix over the smallest; infinite if its basis is dependent."""
        return self._native.condition_number(caller())

    def solve(self, load: Load = 1.0) -> Array:
        """Return its solution at the fine nodes, for a load as in PaperProblem.solve."""
        return self._native.solve(spread("load", load, self._problem.mesh.nodes))

    def _summary(self) -> Summary:
        return Summary(f"Operator with {self.matrix.shape[0]} unknowns", [])
