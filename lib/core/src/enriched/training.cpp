// From a problem to an enriched operator:
//   1. Solve for random smooth loads, and for the user's own. These solutions are the snapshots.
//   2. Offer the most important modes of the patches, and measure Galerkin's error on loads that were held out.
//   3. If that misses the tolerance, offer more modes from more snapshots. If it meets it, keep the fewest that do.
//   4. Solve for random probes, which later estimate the error of any load (Smetana, Zahm and Patera, 2019).
#include "enriched/patches.hpp"
#include "random.hpp"
#include "upscaling/parallel.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include <numbers>
#include <stdexcept>

namespace upscaling {
namespace {

constexpr int group = 8; // loads that are solved together
constexpr int first_snapshots = 32;
constexpr int most_snapshots = 256;
constexpr int probe_count = 16;
constexpr double typical_weight = 3; // of the user's own loads among the snapshots

// The highest wave numbers of random loads, in radians per side of the box. Snapshots are rougher than the loads that
// judge them, since the modes must also serve between the samples.
constexpr double held_out_wave_number = 12;
template <int Dim> constexpr double snapshot_wave_number = Dim == 2 ? 40 : 20;

// The later modes of a patch are poorly learnt, so a patch needs 5 snapshots for every 2 modes.
int snapshots_for(int modes, int patches) {
  const int needed = 5 * modes / (2 * patches);
  const int whole_groups = (needed + group - 1) / group * group;
  return std::clamp(whole_groups, first_snapshots, most_snapshots);
}

// Makes random loads, and solves for them. Each load has random numbers of its own, whichever thread makes it.
template <int Dim> class Sampler {
public:
  Sampler(const FlowProblem<Dim>& problem, const EnrichedOptions<Dim>& options)
      : problem_(problem), options_(options), seeds_(options.seed), box_(bounding_box(problem.mesh().nodes)) {}

  // Announces solves to come, for the report of progress.
  void plan(Eigen::Index count) { planned_ += static_cast<int>(count); }

  Matrix solve(Matrix sources) {
    // In rounds of whole groups, so that the digits do not depend on the number of threads.
    const Eigen::Index round = Eigen::Index{group} * thread_count();
    for (Eigen::Index start = 0; start < sources.cols(); start += round) {
      const Eigen::Index count = std::min(round, sources.cols() - start);
      parallel_for(static_cast<int>((count + group - 1) / group), [&](int k) {
        auto columns = sources.middleCols(start + k * group, std::min<Eigen::Index>(group, count - k * group));
        columns = problem_.solve_homogeneous(columns);
      });
      done_ += static_cast<int>(count);
      if (options_.on_progress) options_.on_progress(done_, std::max(done_, planned_));
    }
    return sources;
  }

  // Sums of plane waves with k from 1 to `highest` radians per side of the box, log-uniform, and amplitudes like √k.
  // In a closed region they have mean zero.
  Matrix waves(int count, double highest) {
    constexpr int terms = 6;
    Matrix sources = draw(count, [&](Random& random, Eigen::Ref<Vector> load) {
      for (int term = 0; term < terms; ++term) {
        const double k = std::pow(highest, random.uniform());
        const Point<Dim> direction = Point<Dim>::NullaryExpr([&] { return random.normal(); }).normalized();
        const Point<Dim> turns = (k / (2 * std::numbers::pi) * direction).cwiseQuotient(box_.size());
        const double phase = random.uniform() + highest; // keeps the argument positive
        const double amplitude = std::sqrt(k) * random.normal();
        for (int node = 0; node < load.size(); ++node) {
          // Two parabolas make a wave that serves as well as a sine, at a fraction of the cost.
          const double t = turns.dot(problem_.mesh().nodes[node] - box_.low) + phase;
          const double s = 2 * (t - static_cast<int>(t)) - 1;
          load[node] += amplitude * s * (1 - std::abs(s));
        }
      }
    });
    problem_.centre(sources);
    sources.array().colwise() *= problem_.weights().array();
    return sources;
  }

  // Sources whose covariance is the stiffness matrix: Σ √|e| ∇φ · L η over the elements, where L Lᵀ = a.
  Matrix noise(int count) {
    const Mesh<Dim>& mesh = problem_.mesh();
    Random random(seeds_.bits());
    Batch sources = Batch::Zero(mesh.node_count(), count);
    Eigen::Matrix<double, Dim, probe_count, Eigen::RowMajor> signs;
    for (int e = 0; e < mesh.element_count(); ++e) {
      const Simplex<Dim> simplex(mesh.nodes, mesh.elements[e]);
      const Tensor<Dim> root = Tensor<Dim>(simplex.volume * problem_.coefficient()[e]).llt().matrixL();
      // η is ±1, which has the variance of a normal number and takes one bit.
      const std::uint64_t bits = random.bits();
      for (int k = 0; k < signs.size(); ++k) signs.data()[k] = static_cast<double>((bits >> k) & 1) * 2 - 1;
      for (int corner = 0; corner <= Dim; ++corner)
        sources.row(mesh.elements[e][corner]).template head<probe_count>() +=
            (simplex.gradients.col(corner).transpose() * root).eval().lazyProduct(signs);
    }
    return sources;
  }

private:
  Matrix draw(int count, const std::function<void(Random&, Eigen::Ref<Vector>)>& fill) {
    Matrix loads = Matrix::Zero(problem_.mesh().node_count(), count);
    const std::uint64_t first = seeds_.bits();
    parallel_for(count, [&](int k) {
      Random random(first + k);
      fill(random, loads.col(k));
    });
    return loads;
  }

  const FlowProblem<Dim>& problem_;
  const EnrichedOptions<Dim>& options_;
  Random seeds_;
  Box<Dim> box_;
  int done_ = 0;
  int planned_ = 0;
};

// Solutions of unit energy, with their sources.
struct Solved {
  Batch sources;
  Batch solutions;
};

template <int Dim> Solved with_unit_energy(const FlowProblem<Dim>& problem, Sampler<Dim>& sampler, Matrix sources) {
  problem.balance(sources);
  Matrix solutions = sampler.solve(sources);
  for (int k = 0; k < sources.cols(); ++k) {
    const double energy = sources.col(k).dot(solutions.col(k));
    const double scale = energy > 0 ? 1 / std::sqrt(energy) : 0;
    sources.col(k) *= scale;
    solutions.col(k) *= scale;
  }
  return {.sources = sources, .solutions = solutions};
}

// Orthonormal in energy, so that a sum in which the loads nearly cancel is served as well as each of them.
Solved orthonormal(const SparseMatrix& stiffness, const Solved& loads) {
  if (loads.sources.cols() == 0) return loads;
  const Eigen::SelfAdjointEigenSolver<Matrix> gram(
      Matrix(transposed_product(loads.solutions, Batch(stiffness * loads.solutions))));
  constexpr double least_new_energy = 1e-9; // a load with less depends on the others
  const Eigen::Index rank = (gram.eigenvalues().array() > least_new_energy).count();
  const Vector scales = gram.eigenvalues().tail(rank).cwiseSqrt().cwiseInverse();
  const Batch combinations = gram.eigenvectors().rightCols(rank) * scales.asDiagonal();
  const Batch solutions = product(loads.solutions, combinations);
  return {.sources = stiffness * solutions, .solutions = solutions};
}

// The errors of Galerkin's method with the first few modes. For a solution of unit energy the square is 1 − b · u_h.
class Judge {
public:
  Judge(const SparseMatrix& matrix, Matrix held_out, Matrix typical)
      : matrix_(matrix), held_out_(std::move(held_out)), typical_(std::move(typical)) {}

  double error(int unknowns) const {
    const LinearSolver solver = gram_solver(matrix_.topLeftCorner(unknowns, unknowns));
    const auto captured = [&](const Matrix& sources) -> Matrix {
      return sources.topRows(unknowns).transpose() * solver(sources.topRows(unknowns));
    };
    double least = captured(held_out_).diagonal().minCoeff();
    if (typical_.cols() > 0)
      least = std::min(least, Eigen::SelfAdjointEigenSolver<Matrix>(captured(typical_)).eigenvalues()[0]);
    return std::sqrt(std::max(1 - least, 0.0));
  }

  // To within 3%. The error never rises with more modes.
  int fewest_for(double tolerance) const {
    int enough = static_cast<int>(matrix_.rows());
    int too_few = 0;
    while (enough - too_few > 1 + enough / 32) {
      const int middle = (enough + too_few) / 2;
      if (error(middle) <= tolerance)
        enough = middle;
      else
        too_few = middle;
    }
    return enough;
  }

private:
  const SparseMatrix& matrix_;
  Matrix held_out_; // both restricted to the modes
  Matrix typical_;
};

void append(Batch& fields, const Batch& more) {
  Batch both(more.rows(), fields.cols() + more.cols());
  if (fields.size() > 0) both.leftCols(fields.cols()) = fields;
  both.rightCols(more.cols()) = more;
  fields.swap(both);
}

struct Space {
  std::vector<BasisBlock> basis{};
  SparseMatrix matrix{};
  double error = HUGE_VAL;
  int snapshots = 0;

  void keep_first(int unknowns) {
    matrix = SparseMatrix(matrix.topLeftCorner(unknowns, unknowns));
    for (BasisBlock& block : basis) {
      std::erase_if(block.unknowns, [&](int unknown) { return unknown >= unknowns; });
      block.values = block.values.leftCols(std::ssize(block.unknowns)).eval();
    }
  }
};

// The user's typical sources. In a closed region a well is often balanced by an even load, so that is added.
template <int Dim> Matrix own_sources(const FlowProblem<Dim>& problem, const EnrichedOptions<Dim>& options) {
  if (options.typical_sources.size() == 0) return Matrix::Zero(problem.mesh().node_count(), 0);
  Matrix own = options.typical_sources;
  if (!problem.closed_regions().empty()) {
    own.conservativeResize(Eigen::NoChange, own.cols() + 1);
    own.rightCols(1) = problem.weights();
  }
  return own;
}

// Smooth loads that no snapshot has seen. The first is g = 1, where that has a solution.
template <int Dim> Batch held_out_sources(const FlowProblem<Dim>& problem, Sampler<Dim>& sampler) {
  Matrix smooth = sampler.waves(group, held_out_wave_number);
  if (problem.closed_regions().empty()) smooth.col(0) = problem.weights();
  return with_unit_energy(problem, sampler, std::move(smooth)).sources;
}

// Offers ever more modes, from ever more snapshots, until they suffice.
template <int Dim>
Space train(const FlowProblem<Dim>& problem, const EnrichedOptions<Dim>& options, const Patches<Dim>& patches,
            Sampler<Dim>& sampler) {
  Matrix own = own_sources(problem, options);
  sampler.plan(own.cols() + group + first_snapshots + probe_count);
  const Solved typical = orthonormal(problem.stiffness(), with_unit_energy(problem, sampler, std::move(own)));
  const Batch held_out = held_out_sources(problem, sampler);

  Batch snapshots = typical_weight * typical.solutions;
  int drawn = 0;
  const int first_offer = options.unknowns > 0 ? options.unknowns : modes_per_patch * patches.count();
  for (int offered = first_offer;; offered += offered / 2) {
    const int wanted = snapshots_for(offered, patches.count());
    sampler.plan(wanted - std::max(drawn, first_snapshots));
    if (wanted > drawn) {
      Matrix loads = sampler.waves(wanted - drawn, snapshot_wave_number<Dim>);
      append(snapshots, with_unit_energy(problem, sampler, std::move(loads)).solutions);
    }
    drawn = wanted;

    Space space{.snapshots = drawn};
    std::vector<Mode> modes = patches.modes(snapshots);
    if (modes.empty()) throw std::runtime_error("the snapshots are zero, so there is nothing to up-scale");
    const bool exhausted = std::ssize(modes) <= offered && wanted == most_snapshots;
    const int count = std::min(offered, static_cast<int>(modes.size()));
    modes.resize(count);
    space.basis = patches.basis(snapshots, modes);
    space.matrix = galerkin_product(problem.stiffness(), space.basis, count);
    const Judge judge(space.matrix, restrict_fields(space.basis, count, held_out),
                      restrict_fields(space.basis, count, typical.sources));
    space.error = judge.error(count);
    if (options.unknowns > 0 || (exhausted && space.error > options.tolerance)) return space;
    if (space.error > options.tolerance) continue;
    const int fewest = judge.fewest_for(options.tolerance);
    space.error = judge.error(fewest);
    space.keep_first(fewest);
    return space;
  }
}

} // namespace

template <int Dim> Enrichment enrich(const FlowProblem<Dim>& problem, const EnrichedOptions<Dim>& options) {
  if (!(options.tolerance > 0) || options.unknowns < 0)
    throw std::invalid_argument("the tolerance and the number of unknowns must be positive");
  if (options.typical_sources.size() > 0 && options.typical_sources.rows() != problem.mesh().node_count())
    throw std::invalid_argument("the typical sources need a value for each node");
  const Patches<Dim> patches(problem, options);
  Sampler<Dim> sampler(problem, options);
  Space space = train(problem, options, patches, sampler);

  // A probe is a random field with the covariance A⁻¹, less its Galerkin projection.
  Batch probes = sampler.solve(sampler.noise(probe_count));
  Batch projections = problem.stiffness() * probes;
  const Batch coefficients =
      gram_solver(space.matrix)(restrict_fields(space.basis, static_cast<int>(space.matrix.rows()), projections));
  projections.setZero();
  reconstruct_fields(space.basis, coefficients, projections);
  probes -= projections;
  return {EnrichedOperator(std::move(space.basis), space.matrix, std::move(probes)),
          space.error,
          space.snapshots + static_cast<int>(options.typical_sources.cols()),
          {patches.boxes().begin(), patches.boxes().end()}};
}

template Enrichment enrich(const FlowProblem<2>&, const EnrichedOptions<2>&);
template Enrichment enrich(const FlowProblem<3>&, const EnrichedOptions<3>&);

} // namespace upscaling
