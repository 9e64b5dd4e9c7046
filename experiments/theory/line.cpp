#include "theory/line.hpp"

#include "solvers.hpp"
#include "upscaling/parallel.hpp"

#include <numbers>

namespace upscaling {

Line scaled_sum(const Potential& u, int rho, int n, int subcells) {
  const int count = static_cast<int>(std::lround(std::pow(rho, n))) * subcells;
  const double h = 1.0 / count;
  const double offset = std::numbers::inv_sqrt3 / 2; // of the Gauss points from the middle
  Line line(count);
  const auto integrate = [&](int cell) {
    double left = 0;
    double right = 0;
    for (int period = count; period > subcells; period /= rho) { // in cells
      const double middle = cell % period + 0.5;
      left += u((middle - offset) / period);
      right += u((middle + offset) / period);
    }
    const double p1 = std::exp(2 * left);
    const double p2 = std::exp(2 * right);
    const double plus = h * (p1 + p2) / 2;
    const double minus = h * (1 / p1 + 1 / p2) / 2;
    line[cell] = {plus, minus, plus * minus / 2 + offset / 2 * h * h * (p1 / p2 - p2 / p1),
                  minus / 2 + offset * h * (1 / p2 - 1 / p1) / 2};
  };
  parallel_ranges(count, [&](int begin, int end) {
    for (int cell = begin; cell < end; ++cell) integrate(cell);
  });
  return line;
}

Line binomial_limit(double m0, int n) {
  const double m1 = 1 - m0;
  // By self-similarity J = ∫ μ₊[0, x] dμ₋ obeys J = m1 m0 J + m0 (m0 + m1 J), and the mean of μ₋ is m0.
  Line line{{1, 1, m0 * m0 / (1 - 2 * m0 * m1), m0}};
  for (int level = 0; level < n; ++level) {
    Line halves;
    halves.reserve(2 * line.size());
    for (const LineCell& cell : line)
      for (const double share : {m0, m1})
        halves.push_back(
            {share * cell.plus, (1 - share) * cell.minus, m0 * m1 * cell.overlap, (1 - share) * cell.moment});
    line = std::move(halves);
  }
  return line;
}

LineSolution solve_exactly(const Line& line) {
  const Eigen::Index nodes = std::ssize(line) + 1;
  LineSolution solution{Vector::Zero(nodes), Vector::Zero(nodes), 0, Vector::Zero(nodes)};
  long double plus = 0; // millions of terms
  long double minus = 0;
  long double integral = 0;
  for (Eigen::Index node = 1; node < nodes; ++node) {
    const LineCell& cell = line[node - 1];
    plus += cell.plus;
    minus += cell.minus;
    integral += minus * cell.plus - cell.overlap;
    solution.mu_plus[node] = static_cast<double>(plus);
    solution.mu_minus[node] = static_cast<double>(minus);
    solution.psi[node] = static_cast<double>(integral);
  }
  solution.mu_plus /= static_cast<double>(plus);
  solution.mu_minus /= static_cast<double>(minus);
  solution.diffusivity = static_cast<double>(1 / (plus * minus));
  solution.psi = 2 * solution.diffusivity * (solution.mu_plus * static_cast<double>(integral) - solution.psi);
  return solution;
}

double nodal_error(const Line& line, int coarse_cells, LineBasis basis) {
  const LineSolution exact = solve_exactly(line);
  const int children = static_cast<int>(line.size()) / coarse_cells;
  const Vector coordinate = basis == LineBasis::metric ? exact.mu_plus : Vector::LinSpaced(std::ssize(line) + 1, 0, 1);
  // The weak form is ∫ e^{−2V} v′w′ = 2 ∫ e^{−2V} v.
  std::vector<Eigen::Triplet<double>> entries;
  Vector load = Vector::Zero(coarse_cells + 1);
  for (int coarse = 0; coarse < coarse_cells; ++coarse) {
    const int first = coarse * children;
    const double length = coordinate[first + children] - coordinate[first];
    long double stiffness = 0;
    long double total = 0;
    long double rising = 0; // the integral of the function that rises from 0 to 1 over the coarse cell
    for (int k = first; k < first + children; ++k) {
      const LineCell& cell = line[k];
      const double step = (coordinate[k + 1] - coordinate[k]) / length;
      const double per_length = step * static_cast<double>(line.size());
      stiffness += basis == LineBasis::metric ? step * step / cell.plus : per_length * per_length * cell.minus;
      total += cell.minus;
      rising += (coordinate[k] - coordinate[first]) / length * cell.minus +
                step * (basis == LineBasis::metric ? cell.overlap / cell.plus : cell.moment);
    }
    load[coarse] += static_cast<double>(2 * (total - rising));
    load[coarse + 1] += static_cast<double>(2 * rising);
    for (const int i : {coarse, coarse + 1})
      for (const int j : {coarse, coarse + 1})
        entries.emplace_back(i, j, static_cast<double>(i == j ? stiffness : -stiffness));
  }
  SparseMatrix matrix(coarse_cells + 1, coarse_cells + 1);
  matrix.setFromTriplets(entries.begin(), entries.end());
  const int inner = coarse_cells - 1;
  const Vector w = lu_solver(matrix.block(1, 1, inner, inner))(load.segment(1, inner));
  const Vector expected = exact.psi(Eigen::seqN(children, inner, children)) / exact.diffusivity;
  return (w - expected).lpNorm<Eigen::Infinity>() / expected.lpNorm<Eigen::Infinity>();
}

} // namespace upscaling
