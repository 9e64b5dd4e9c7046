"""A method of your own in the benchmark: hat functions that damped Jacobi steps have bent to the medium."""

import metric_upscaling as mu
from scipy import sparse


def smoothed(level: mu.Level) -> sparse.csr_matrix:
    stiffness, inside = level.problem.stiffness, ~level.problem.mesh.on_boundary
    step = sparse.diags(0.7 * inside / stiffness.diagonal())  # a basis must stay zero on the boundary
    basis = level.hats  # a row for each fine node, and a column for each unknown
    for _ in range(8):
        basis = basis - step @ (stiffness @ basis)
    return basis


results = mu.benchmark({"smoothed": smoothed}, media=["trigonometric"], fine_level=5, sweep=[1, 2])
print(results)
results.write("my_method_results")
