"""A method of your own, from its basis to its tables and plots: hats that damped Jacobi steps have bent."""

import metric_upscaling as mu
import numpy as np
from scipy import sparse


def smoothed(level: mu.Level) -> sparse.csr_matrix:
    stiffness, inside = level.problem.stiffness, ~level.problem.mesh.on_boundary
    step = sparse.diags(0.7 * inside / stiffness.diagonal())  # a basis must stay zero on the boundary
    basis = level.hats  # a row for each fine node, and a column for each unknown
    for _ in range(8):
        basis = basis - step @ (stiffness @ basis)
    return basis


results = mu.benchmark(
    {"smoothed hats": smoothed, "LOD, 1 ring": lambda level: level.operator("lod", rings=1)},
    media={"channels": mu.channels_and_inclusions(100), "bands": lambda x, y: 2 + 1.9 * np.sin(40 * x + 9 * y**2)},
    loads={"tilted": lambda x, y: 1 + x - 2 * y},
    problems=["heat", "wave", "eigenvalues"],
    rivals=["p1", "fem_psi", "gamblet"],
    fine_level=4,
    coarse_level=2,
    sweep=[1],
    seeds=[1, 2, 3],
)
print(results)
results.write("my_method_results")
