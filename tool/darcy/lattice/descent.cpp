#include "darcy/lattice/descent.hpp"

#include "darcy/lattice/kernels.hpp"

namespace upscaling {
namespace {

// One search direction after another, each made conjugate to the last.
template <class Real> class Directions {
public:
  explicit Directions(const Network<Real>& network)
      : network_(network), proposal_(zeros<Real>(network.size())), direction_(zeros<Real>(network.size())),
        product_(zeros<Real>(network.size())) {}

  // Returns the fall of the energy, which is 0 if no step could be taken.
  double step(const Preconditioner<Real>& preconditioner, SiteArray<Real>& inflow, SiteArray<double>& correction) {
    const Eigen::Index size = inflow.size();
    preconditioner.apply(inflow, proposal_);
    const auto overlap = [&](Eigen::Index at, Eigen::Index count) -> double {
      return (proposal_.segment(at, count) * product_.segment(at, count)).sum();
    };
    const auto share = static_cast<Real>(energy_ > 0 ? network_.team->sum(sum_pieces(size, overlap)) / energy_ : 0);
    for_pieces(size, [&](Eigen::Index at, Eigen::Index count) {
      direction_.segment(at, count) = proposal_.segment(at, count) - share * direction_.segment(at, count);
    });
    const Products found = multiply(network_, direction_, product_, inflow);
    energy_ = found.energy;
    const double length = found.with_other / energy_;
    if (!(energy_ > 0) || !std::isfinite(length)) return 0;
    for_pieces(size, [&](Eigen::Index at, Eigen::Index count) {
      row_advance(count, length, &direction_[at], &product_[at], &correction[at], &inflow[at]);
    });
    return length * found.with_other;
  }

private:
  const Network<Real>& network_;
  SiteArray<Real> proposal_;
  SiteArray<Real> direction_;
  SiteArray<Real> product_;
  double energy_ = 0; // of the last direction
};

} // namespace

double remaining_gain(const std::vector<double>& gains) {
  const auto window = std::max<std::ptrdiff_t>(1, std::ssize(gains) / 4);
  if (std::ssize(gains) < 2 * window) return HUGE_VAL;
  const double last = std::accumulate(gains.end() - window, gains.end(), 0.0);
  const double ratio = last / std::accumulate(gains.end() - 2 * window, gains.end() - window, 0.0);
  return ratio < 0.9 ? std::max(gains.back(), 2 * last * ratio / (1 - ratio)) : HUGE_VAL;
}

template <class Real> double Descent<Real>::proved_excess(const SiteArray<double>& correction, int axis) {
  if (!tree_) tree_.emplace(network_);
  SiteArray<double> inflow = zeros<double>(network_.size());
  imbalance(network_, correction, axis, inflow);
  return tree_->excess(std::move(inflow));
}

template <class Real>
std::optional<Minimum> Descent<Real>::minimise(int axis, const Accuracy& accuracy,
                                               const std::function<void(double)>& on_step) {
  SiteArray<double> correction = zeros<double>(network_.size());
  SiteArray<Real> inflow = zeros<Real>(network_.size());
  double energy = imbalance(network_, correction, axis, inflow);
  const double negligible = 1e-28 * energy; // rounding the potential alone leaves about this
  double last_measured = energy;
  double aim = accuracy.aim;
  int failed_proofs = 0;
  std::optional<Directions<Real>> directions;
  std::vector<double> gains;
  for (int step = 1; step <= std::min(accuracy.most_steps, preconditioner_.most_steps) && failed_proofs < 8; ++step) {
    if (!directions) directions.emplace(network_);
    const double gain = gains.emplace_back(directions->step(preconditioner_, inflow, correction));
    energy -= gain;
    const double estimate = gain > 0 ? remaining_gain(gains) : 0;
    // The running values drift, the faster the further the energy falls.
    if (estimate <= aim * energy || energy < 1e-2 * last_measured || step % 16 == 0)
      last_measured = energy = imbalance(network_, correction, axis, inflow);
    on_step(gain > 0 && energy > 0 ? std::clamp(std::log(gain / energy) / std::log(aim), 0.0, 1.0) : 1);
    if (accuracy.has_rival && step == 6 && gain > 3e-3 * energy) break;
    if (estimate > aim * energy + negligible) continue;
    if (step <= accuracy.trusted_steps && gain > 0) return Minimum{std::move(correction), energy, estimate};

    directions.reset(); // the proof needs their memory
    const double excess = proved_excess(correction, axis);
    if (excess <= accuracy.tolerance * energy || energy <= negligible)
      return Minimum{std::move(correction), energy, std::min(excess, energy)};
    if (gain == 0) break;
    aim = std::min(aim, estimate / energy) * 0.25 * accuracy.tolerance * energy / excess;
    ++failed_proofs;
  }
  return std::nullopt;
}

template class Descent<float>;
template class Descent<double>;

} // namespace upscaling
