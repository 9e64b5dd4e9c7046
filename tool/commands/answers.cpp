#include "commands/answers.hpp"

#include "commands/countdown.hpp"
#include "upscaling/parallel.hpp"

#include <mutex>

namespace upscaling {
namespace {

constexpr int batch_width = 16; // narrow enough to stay in the cache

// Calls solve(first, count) for each batch of the loads.
void in_batches(Eigen::Index loads, const std::function<void(int, int)>& solve) {
  parallel_for(static_cast<int>((loads + batch_width - 1) / batch_width), [&](int batch) {
    solve(batch * batch_width, static_cast<int>(std::min<Eigen::Index>(batch_width, loads - batch * batch_width)));
  });
}

} // namespace

double energy_norm(const SparseMatrix& stiffness, const Vector& field) {
  const double scale = field.lpNorm<Eigen::Infinity>(); // keeps the squares from underflowing
  double sum = 0;
  for (int row = 0; row < stiffness.rows() && scale > 0; ++row)
    for (SparseMatrix::InnerIterator entry(stiffness, row); entry && entry.index() < row; ++entry) {
      const double step = (field[row] - field[entry.index()]) / scale;
      sum -= entry.value() * step * step;
    }
  return scale * std::sqrt(std::max(sum, 0.0));
}

template <int Dim> BoundaryData<Dim> boundary_data(const std::vector<BoundaryOption>& boundary) {
  BoundaryData<Dim> data;
  for (const BoundaryOption& option : boundary) data.push_back(boundary_field<Dim>(option.side, option.data));
  return data;
}

template <int Dim>
Answers solve_fine(const FlowProblem<Dim>& problem, const Batch& sources, const std::vector<BoundaryOption>& boundary) {
  const BoundaryData<Dim> data = boundary_data<Dim>(boundary);
  // A formula serves one thread, so the boundary's part is solved apart; for a single load, with it.
  Answers answers{Batch(sources.rows(), sources.cols()), Matrix(std::ssize(boundary), sources.cols())};
  if (sources.cols() == 1) {
    answers.solutions = problem.solve(sources, data);
  } else {
    const Vector lift = problem.solve_boundary(data);
    Countdown countdown("loads");
    std::mutex lock;
    int done = 0;
    in_batches(sources.cols(), [&](int first, int count) {
      answers.solutions.middleCols(first, count) =
          problem.solve_homogeneous(sources.middleCols(first, count)).colwise() + lift;
      const std::scoped_lock turn(lock);
      countdown(done += count, static_cast<int>(sources.cols()));
    });
  }
  for (int k = 0; k < sources.cols(); ++k)
    answers.inflows.col(k) =
        Vector::Map(problem.inflows(answers.solutions.col(k), sources.col(k), data).data(), answers.inflows.rows());
  return answers;
}

template <int Dim>
Answers solve_by_model(const EnrichedModel<Dim>& model, const Batch& sources,
                       const std::vector<BoundaryOption>& boundary) {
  const FlowProblem<Dim>& problem = model.problem;
  Vector lift = Vector::Zero(sources.rows());
  for (std::size_t k = 0; k < boundary.size(); ++k) {
    const std::optional<double> constant = constant_of(boundary[k].data);
    if (!constant && model.sides[k].own.size() == 0)
      throw InputError("the model has no solution for the data of its side {}", excerpt(boundary[k].side));
    lift += constant ? Vector(*constant * model.sides[k].unit) : model.sides[k].own;
  }
  const Vector through_lift = Vector::Map(
      problem.inflows(lift, Vector::Zero(lift.size()), boundary_data<Dim>(boundary)).data(), std::ssize(boundary));
  Answers answers{Batch(sources.rows(), sources.cols()), through_lift.replicate(1, sources.cols()),
                  Vector(sources.cols())};
  // By reciprocity, the share of a source that leaves through a side is the value there of that side's unit solution.
  // So these flows are those of the fine solution, whatever the model's error.
  for (int k = 0; k < std::ssize(boundary); ++k)
    if (boundary[k].condition == Condition::value) answers.inflows.row(k) -= model.sides[k].unit.transpose() * sources;
  in_batches(sources.cols(), [&](int first, int count) {
    Matrix batch = sources.middleCols(first, count);
    problem.balance(batch);
    EnrichedSolutions found;
    model.upscaled.solve(batch, found);
    batch = found.values;
    problem.centre(batch);
    batch.colwise() += lift;
    answers.solutions.middleCols(first, count) = batch;
    for (int k = 0; k < count; ++k) // the error is orthogonal to what was found
      answers.estimated_errors[first + k] =
          found.errors[k] == 0
              ? 0
              : found.errors[k] / std::hypot(energy_norm(problem.stiffness(), batch.col(k)), found.errors[k]);
  });
  return answers;
}

Answers solve_by_model(const PaperModel& model, const Vector& weights, const Batch& sources) {
  Answers answers{Batch(sources.rows(), sources.cols()), -sources.colwise().sum()};
  in_batches(sources.cols(), [&](int first, int count) {
    Batch solutions;
    model.upscaled.solve(weights.cwiseInverse().asDiagonal() * sources.middleCols(first, count), solutions);
    answers.solutions.middleCols(first, count) = solutions;
  });
  return answers;
}

template <int Dim>
std::vector<BoundaryOption> changed_boundary(const EnrichedModel<Dim>& model,
                                             const std::vector<std::string>& arguments) {
  std::vector<BoundaryOption> boundary;
  for (std::size_t k = 0; k < model.sides.size(); ++k)
    boundary.push_back({model.problem.sides()[k].name, model.problem.sides()[k].condition, model.sides[k].data});
  if (arguments == std::vector<std::string>{"closed"} && !boundary.empty())
    throw InputError("--boundary closed: the model was built with open sides; build it again to close them");
  for (const BoundaryOption& option : arguments.empty() ? std::vector<BoundaryOption>() : parse_boundary(arguments)) {
    const auto side = std::ranges::find(boundary, option.side, &BoundaryOption::side);
    if (side == boundary.end() || side->condition != option.condition ||
        (side->data != option.data && !constant_of(option.data)))
      throw InputError("--boundary {}: a model can change only a constant, on a side that build was given, and of the "
                       "same kind. upscale info lists "
                       "its sides; for anything else, build it again",
                       excerpt(option.side));
    side->data = option.data;
  }
  return boundary;
}

template BoundaryData<2> boundary_data(const std::vector<BoundaryOption>&);
template BoundaryData<3> boundary_data(const std::vector<BoundaryOption>&);
template Answers solve_fine(const FlowProblem<2>&, const Batch&, const std::vector<BoundaryOption>&);
template Answers solve_fine(const FlowProblem<3>&, const Batch&, const std::vector<BoundaryOption>&);
template Answers solve_by_model(const EnrichedModel<2>&, const Batch&, const std::vector<BoundaryOption>&);
template Answers solve_by_model(const EnrichedModel<3>&, const Batch&, const std::vector<BoundaryOption>&);
template std::vector<BoundaryOption> changed_boundary(const EnrichedModel<2>&, const std::vector<std::string>&);
template std::vector<BoundaryOption> changed_boundary(const EnrichedModel<3>&, const std::vector<std::string>&);

} // namespace upscaling
