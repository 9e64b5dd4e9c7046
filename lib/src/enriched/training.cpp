// From a problem to an enriched operator: snapshots, the choice of modes, and the probes of the error.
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
      std::uint64_t bits = random.bits();
      for (int k = 0; k < signs.size(); ++k, bits >>= 1)
        signs.data()[k] = static_cast<double>(2 * static_cast<int>(bits & 1) - 1);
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
    sources.col(k) *= energy > 0 ? 1 / std::sqrt(energy) : 0;
    solutions.col(k) *= energy > 0 ? 1 / std::sqrt(energy) : 0;
  }
  return {sources, solutions};
}

// Orthonormal in energy, so that a sum in which the loads nearly cancel is served as well as each of them.
Solved orthonormal(const SparseMatrix& stiffness, const Solved& loads) {
  if (loads.sources.cols() == 0) return loads;
  const Eigen::SelfAdjointEigenSolver<Matrix> gram(
      Matrix(transposed_product(loads.solutions, Batch(stiffness * loads.solutions))));
  const Eigen::Index rank = (gram.eigenvalues().array() > 1e-9).count();
  const Batch solutions =
      product(loads.solutions, Batch(gram.eigenvectors().rightCols(rank) *
                                     gram.eigenvalues().tail(rank).cwiseSqrt().cwiseInverse().asDiagonal()));
  return {stiffness * solutions, solutions};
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
    for (int too_few = 0; enough - too_few > 1 + enough / 32;) {
      const int middle = (enough + too_few) / 2;
      (error(middle) <= tolerance ? enough : too_few) = middle;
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

// Offers ever more modes, from ever more snapshots, until they suffice.
template <int Dim>
Space train(const FlowProblem<Dim>& problem, const EnrichedOptions<Dim>& options, const Patches<Dim>& patches,
            Sampler<Dim>& sampler) {
  const bool closed = !problem.closed_regions().empty();
  Matrix own(problem.mesh().node_count(), options.typical_sources.cols());
  if (own.size() > 0) own = options.typical_sources;
  if (closed && own.size() > 0) { // a well is often balanced by an even load
    own.conservativeResize(Eigen::NoChange, own.cols() + 1);
    own.rightCols(1) = problem.weights();
  }
  sampler.plan(own.cols() + group + first_snapshots + probe_count);
  const Solved typical = orthonormal(problem.stiffness(), with_unit_energy(problem, sampler, std::move(own)));
  Matrix smooth = sampler.waves(group, 12);
  if (!closed) smooth.col(0) = problem.weights();
  const Batch held_out = with_unit_energy(problem, sampler, std::move(smooth)).sources;

  Batch snapshots = typical_weight * typical.solutions;
  Space space;
  for (int offered = options.unknowns > 0 ? options.unknowns : 12 * patches.count();; offered += offered / 2) {
    // The later modes of a patch are poorly learnt, so there are more than twice as many snapshots as modes.
    const int wanted =
        std::clamp((5 * offered / (2 * patches.count()) + group - 1) / group * group, first_snapshots, most_snapshots);
    sampler.plan(wanted - std::max(space.snapshots, first_snapshots));
    space = {.snapshots = space.snapshots};
    if (wanted > space.snapshots)
      append(snapshots,
             with_unit_energy(problem, sampler, sampler.waves(wanted - space.snapshots, Dim == 2 ? 40 : 20)).solutions);
    space.snapshots = wanted;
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
