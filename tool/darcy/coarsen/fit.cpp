// With x the logarithms of the parameters, it seeks the least |r(x)|² + weight · |x − x₀|² by damped Gauss–Newton
// steps. Each r is the logarithm of a coarse rate between two terminals over the fine one. The rates under any
// pressures follow from those, and are sums of them if the pressures are 0 and 1.
#include "darcy/coarsen/fit.hpp"

#include "upscaling/parallel.hpp"

#include <Eigen/Cholesky>

namespace upscaling {
namespace {

constexpr double weight_of_the_move = 1e-4;
// A rate between two terminals counts less once it is below this share of all that the weaker of them takes.
constexpr double least_share_of_a_rate = 1e-3;
constexpr std::size_t most_pairs = 600; // of one experiment; the strongest are kept
constexpr int most_fitting_steps = 40;
constexpr double least_gain_of_a_step = 0.01;
constexpr double first_damping = 1e-3;
constexpr double damping_factor = 4;
constexpr double longest_step = 2; // of any one logarithm
// Such a misfit is that of the solves themselves.
constexpr double negligible_misfit = 3e-5;

struct TerminalPair {
  int first;
  int second;
  double floor;
  double fine; // the rate, plus the floor
};

std::vector<TerminalPair> pairs_of(const Matrix& response) {
  std::vector<TerminalPair> pairs;
  for (int first = 0; first < response.rows(); ++first)
    for (int second = 0; second < first; ++second) {
      const double rate = -(response(first, second) + response(second, first)) / 2;
      const double floor = least_share_of_a_rate * std::min(response(first, first), response(second, second));
      if (rate > 0 && floor > 0)
        pairs.push_back({.first = first, .second = second, .floor = floor, .fine = rate + floor});
    }
  std::ranges::stable_sort(pairs, std::greater(), [](const TerminalPair& pair) { return pair.fine / pair.floor; });
  pairs.resize(std::min(pairs.size(), most_pairs));
  return pairs;
}

struct Misfit {
  Vector residuals;
  Matrix derivatives; // a column for each residual
};

class Fitter {
public:
  Fitter(CoarseNetwork network, const std::vector<FlowSetup>& experiments)
      : network_(std::move(network)), experiments_(experiments) {
    for (const FlowSetup& experiment : experiments) {
      first_rows_.push_back(rows_);
      pairs_.push_back(pairs_of(experiment.response));
      rows_ += static_cast<int>(pairs_.back().size());
    }
  }

  int parameters() const { return static_cast<int>(network_.links.size() + network_.others.size()); }

  CoarseNetwork moved(const Vector& move) const {
    CoarseNetwork network = network_;
    const auto links = std::ssize(network.links);
    for (int k = 0; k < links; ++k) network.links[k].conductance *= std::exp(move[k]);
    for (int k = 0; k < std::ssize(network.others); ++k) network.others[k] *= std::exp(move[links + k]);
    return network;
  }

  Misfit misfit_at(const Vector& move) const {
    const CoarseNetwork network = moved(move);
    Misfit misfit{.residuals = Vector(rows_), .derivatives = Matrix::Zero(parameters(), rows_)};
    parallel_for(static_cast<int>(experiments_.size()), [&](int number) { fill(network, number, misfit); });
    return misfit;
  }

private:
  void fill(const CoarseNetwork& network, int number, Misfit& misfit) const {
    if (pairs_[number].empty()) return;
    const FlowSetup& experiment = experiments_[number];
    const auto terminals = static_cast<int>(experiment.response.rows());
    const std::vector<Tap> taps = network.taps_of(experiment.taps);
    TappedNetwork tapped(network.blocks, network.links, taps, terminals, Solver::automatic);
    Matrix pressures(network.blocks + terminals, terminals);
    const Matrix response =
        response_of(tapped, terminals, [&](int terminal, const Vector& own) { pressures.col(terminal) = own; });
    for (int residual = first_rows_[number]; const TerminalPair& pair : pairs_[number]) {
      const double coarse = pair.floor - (response(pair.first, pair.second) + response(pair.second, pair.first)) / 2;
      misfit.residuals[residual] = std::log(coarse / pair.fine);
      const auto add = [&](int parameter, int from, int to, double conductance) {
        const auto drop = [&](int terminal) { return pressures(from, terminal) - pressures(to, terminal); };
        misfit.derivatives(parameter, residual) -= conductance * drop(pair.first) * drop(pair.second) / coarse;
      };
      for (int k = 0; k < std::ssize(network.links); ++k)
        add(k, network.links[k].from, network.links[k].to, network.links[k].conductance);
      for (std::size_t k = 0; k < taps.size(); ++k)
        add(experiment.taps[k].parameter, taps[k].node, network.blocks + taps[k].terminal, taps[k].conductance);
      ++residual;
    }
  }

  CoarseNetwork network_;
  const std::vector<FlowSetup>& experiments_;
  std::vector<std::vector<TerminalPair>> pairs_;
  std::vector<int> first_rows_;
  int rows_ = 0;
};

// There are far fewer residuals than parameters, so the step is solved for among those.
Vector step_from(const Vector& move, const Misfit& misfit, double damping) {
  const double stiffness = weight_of_the_move + damping;
  const Vector back = -weight_of_the_move / stiffness * move;
  Matrix gram = misfit.derivatives.transpose() * misfit.derivatives;
  gram.diagonal().array() += stiffness;
  const Vector step =
      back - misfit.derivatives * gram.ldlt().solve(misfit.residuals + misfit.derivatives.transpose() * back);
  return step / std::max(step.lpNorm<Eigen::Infinity>() / longest_step, 1.0);
}

} // namespace

int CoarseNetwork::add_parameter(double value) {
  others.push_back(value);
  return static_cast<int>(links.size() + others.size()) - 1;
}

double CoarseNetwork::parameter(int number) const { return others.at(number - links.size()); }

std::vector<Tap> CoarseNetwork::taps_of(const std::vector<FittedTap>& fitted) const {
  std::vector<Tap> taps;
  taps.reserve(fitted.size());
  for (const FittedTap& tap : fitted)
    taps.push_back({.node = tap.block, .terminal = tap.terminal, .conductance = tap.factor * parameter(tap.parameter)});
  return taps;
}

Matrix response_of(TappedNetwork& network, int terminals, const std::function<void(int, const Vector&)>& visit) {
  Matrix response(terminals, terminals);
  for (int terminal = 0; terminal < terminals; ++terminal) {
    const Vector pressures = network.pressures(terminal);
    response.col(terminal) = network.rates(pressures, terminal);
    if (visit) visit(terminal, pressures);
  }
  return response;
}

CoarseNetwork fit(CoarseNetwork network, const std::vector<FlowSetup>& experiments, const Context& context) {
  const Fitter fitter(std::move(network), experiments);
  Vector move = Vector::Zero(fitter.parameters());
  Misfit misfit = fitter.misfit_at(move);
  double cost = misfit.residuals.squaredNorm();
  double damping = 0;
  for (int step = 0; step < most_fitting_steps && !misfit.residuals.isZero(negligible_misfit); ++step) {
    context.progress({.task = "steps of the fit", .done = 1.0 * step, .planned = most_fitting_steps});
    const Vector tried = move + step_from(move, misfit, damping);
    Misfit next = fitter.misfit_at(tried);
    const double next_cost = next.residuals.squaredNorm() + weight_of_the_move * tried.squaredNorm();
    if (!(next_cost < cost)) {
      damping = std::max(damping_factor * damping, first_damping);
      continue;
    }
    const bool has_settled = next_cost > (1 - least_gain_of_a_step) * cost;
    move = tried;
    misfit = std::move(next);
    cost = next_cost;
    damping /= damping_factor;
    if (has_settled) break;
  }
  context.progress({.task = "steps of the fit", .done = most_fitting_steps, .planned = most_fitting_steps});
  return fitter.moved(move);
}

} // namespace upscaling
