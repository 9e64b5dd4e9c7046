#include "peers.hpp"

#include "solvers.hpp"
#include "sparse.hpp"
#include "support/process.hpp"
#include "support/program.hpp"
#include "topology.hpp"
#include "upscaling/geometry.hpp"

#include <fstream>

namespace upscaling {
namespace {

constexpr int widest_batch = 66;

// A row per node: u for g = 1, F₁ and F₂.
Matrix our_answer(const FineProblem<2>& problem) {
  Matrix answer(problem.mesh().node_count(), 3);
  answer.col(0) = problem.solve(Vector::Ones(answer.rows()));
  for (int node = 0; node < answer.rows(); ++node) answer.row(node).tail<2>() = problem.harmonic_coordinates()[node];
  return answer;
}

void check_agreement(const char* peer, const Matrix& theirs, const Matrix& ours) {
  if (!theirs.isApprox(ours, 1e-8)) throw std::runtime_error(fmt::format("{} does not give our answer", peer));
}

} // namespace

BareCholmod::BareCholmod(const FineProblem<2>& problem) {
  static const SerialBlas serial;
  cholmod_start(&common_);
  const std::vector<int> interior = interior_nodes(problem.mesh());
  const SparseMatrix upper = submatrix(problem.stiffness(), interior).triangularView<Eigen::Lower>(); // read by columns
  matrix_ = cholmod_allocate_sparse(upper.rows(), upper.cols(), upper.nonZeros(), 1, 1, 1, CHOLMOD_REAL, &common_);
  std::copy_n(upper.outerIndexPtr(), upper.rows() + 1, static_cast<int*>(matrix_->p));
  std::copy_n(upper.innerIndexPtr(), upper.nonZeros(), static_cast<int*>(matrix_->i));
  std::copy_n(upper.valuePtr(), upper.nonZeros(), static_cast<double*>(matrix_->x));

  const Matrix ours = our_answer(problem);
  Matrix boundary_values = ours;
  boundary_values(interior, Eigen::indexing::all).setZero();
  Matrix loads = -(problem.stiffness() * boundary_values);
  loads.col(0) = problem.space().weights();
  right_sides_ =
      Matrix(loads(interior, Eigen::indexing::all)).replicate(1, interior.size() < 100000 ? widest_batch / 3 : 1);
  solve_from_scratch();
  check_agreement("CHOLMOD", Matrix::Map(static_cast<double*>(solution_->x), upper.rows(), 3),
                  ours(interior, Eigen::indexing::all));
}

BareCholmod::~BareCholmod() {
  for (cholmod_dense* dense : {solution_, scratch_[0], scratch_[1]}) cholmod_free_dense(&dense, &common_);
  cholmod_free_factor(&factor_, &common_);
  cholmod_free_sparse(&matrix_, &common_);
  cholmod_finish(&common_);
}

void BareCholmod::solve_from_scratch() {
  cholmod_free_factor(&factor_, &common_);
  factor_ = cholmod_analyze(matrix_, &common_);
  cholmod_factorize(matrix_, factor_, &common_);
  back_substitute(3);
}

void BareCholmod::back_substitute(int count) {
  if (count > right_sides_.cols()) throw std::invalid_argument("the batch is too wide");
  cholmod_dense loads{};
  loads.nrow = loads.d = right_sides_.rows();
  loads.ncol = count;
  loads.nzmax = loads.nrow * count;
  loads.x = right_sides_.data();
  loads.xtype = CHOLMOD_REAL;
  if (cholmod_solve2(CHOLMOD_A, factor_, &loads, nullptr, &solution_, nullptr, scratch_.data(), &scratch_[1],
                     &common_) == 0)
    throw std::runtime_error("CHOLMOD failed");
}

FreeFem::FreeFem(const FineProblem<2>& problem) : expected_(our_answer(problem)) {
  const Mesh<2>& mesh = problem.mesh();
  std::string body;
  for (int node = 0; node < mesh.node_count(); ++node)
    body += fmt::format("{} {} {:d}\n", mesh.nodes[node].x(), mesh.nodes[node].y(), bool{mesh.on_boundary[node]});
  for (Element<2> triangle : mesh.elements) {
    if (signed_volume(mesh.nodes, triangle) < 0) std::swap(triangle[1], triangle[2]);
    body += fmt::format("{} {} {} 0\n", triangle[0] + 1, triangle[1] + 1, triangle[2] + 1);
  }
  int boundary_edges = 0;
  const FaceTable<2> edges = facet_table(mesh);
  for (const auto& edge : edges.faces())
    if (edge.uses == 1) {
      body += fmt::format("{} {} 1\n", edge.nodes[0] + 1, edge.nodes[1] + 1);
      ++boundary_edges;
    }
  write_file(folder_.path() / "disk.msh",
             fmt::format("{} {} {}\n{}", mesh.node_count(), mesh.element_count(), boundary_edges, body));
}

double FreeFem::solve() const {
  const std::optional<Path> program = find_program("FreeFem++-nw");
  if (!program) throw InputError("FreeFem++-nw is not on the PATH; install it (Debian: freefem++ libfreefem++)");
  // Its clock counts processor time, so it too is held to one thread.
  const Completion run = run_command(
      {"/usr/bin/env",
       {"OPENBLAS_NUM_THREADS=1", "OMP_THREAD_LIMIT=1", *program, "-v", "0", "-ne", UPSCALING_FREEFEM_SCRIPT},
       folder_.path()});
  const std::size_t at = run.output.rfind("seconds ");
  if (run.status != 0 || at == std::string::npos) throw std::runtime_error("FreeFEM failed:\n" + run.output);
  std::ifstream answer(folder_.path() / "answer.txt");
  Batch theirs = Batch::Zero(expected_.rows(), 3);
  for (double& value : theirs.reshaped<Eigen::RowMajor>()) answer >> value;
  check_agreement("FreeFEM", theirs, expected_);
  return std::stod(run.output.substr(at + 8));
}

} // namespace upscaling
