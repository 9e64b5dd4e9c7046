#include "grid/value_rule.hpp"

#include "support/input_error.hpp"

#include <Eigen/Cholesky>

#include <algorithm>

namespace upscaling {
namespace {

// As a file of floats holds it.
double rounded(double value) {
  return std::abs(value) <= std::numeric_limits<float>::max() ? static_cast<float>(value) : value;
}

void count_as_raised(double value, const Place& place, std::size_t count, Survey& survey) {
  survey.raised += count;
  if (!(value < 0)) return;
  if (survey.raised_negative == 0) survey.first_negative = fmt::format("{}: {}", place(), value);
  survey.raised_negative += count;
}

} // namespace

Converter::Converter(ValueRule rule) : rule_(std::move(rule)) {
  if (!(rule_.floor >= 0) || std::isinf(rule_.floor)) throw InputError("⟦floor⟧ must be a positive number");
  std::ranges::sort(rule_.map, {}, &LabelRange::low);
  for (std::size_t k = 0; k < rule_.map.size(); ++k)
    if (!(rule_.map[k].low <= rule_.map[k].high) || (k > 0 && rule_.map[k].low <= rule_.map[k - 1].high))
      throw InputError("⟦map⟧ must give a value once for each label, and its ranges must rise; see the label {}",
                       rule_.map[k].low);
}

bool Converter::marks_inactive(double value) const {
  return std::ranges::any_of(rule_.inactive, [&](double mark) {
    return value == mark || value == rounded(mark) || (std::isnan(value) && std::isnan(mark));
  });
}

double Converter::mapped(double label, const Place& place) const {
  for (const LabelRange& range : rule_.map)
    if (range.low <= label && label <= range.high) return range.value;
  for (const LabelRange& range : rule_.map)
    if (label == rounded(range.low) || label == rounded(range.high)) return range.value;
  if (rule_.otherwise && !std::isnan(label)) return *rule_.otherwise;
  const bool may_be_colour = label > 0xFFFF && label <= 0xFFFFFF;
  throw InputError("{}: ⟦map⟧ gives no value for the label {}{}", place(), label,
                   may_be_colour ? fmt::format(", which as a colour is #{:06x}", static_cast<int>(label)) : "");
}

double Converter::operator()(double value, const Place& place, Survey* survey, std::size_t count) const {
  const double inactive = std::nan("");
  if (marks_inactive(value)) return inactive;
  const bool has_floor = rule_.floor > 0;
  if (!rule_.map.empty() || rule_.otherwise) {
    value = mapped(value, place);
    if (std::isnan(value) || (value == 0 && !rule_.transform && !has_floor)) return inactive;
  }
  if (rule_.transform) {
    const std::scoped_lock turn(transform_lock_);
    value = rule_.transform(value);
    if (value == 0 && !has_floor && marks_inactive(0)) return inactive;
  }
  if (has_floor && !(value >= rule_.floor)) {
    if (survey != nullptr) count_as_raised(value, place, count, *survey);
    value = rule_.floor;
  }
  check_conductivity(value, place);
  return value;
}

void Converter::check_conductivity(double value, const Place& place) {
  if (std::isnan(value))
    throw InputError(
        "{}: the coefficient is NaN, but must be positive. If such cells lie outside the domain, give ⟦inactive nan⟧",
        place());
  if (value < 0)
    throw InputError("{0}: the coefficient is {1}, but must be positive. If the values are logarithms, give ⟦transform "
                     "10^v⟧ or ⟦transform exp(v)⟧; if "
                     "they are labels, ⟦map⟧; if this one marks cells outside the domain, ⟦inactive {1}⟧",
                     place(), value);
  // Energies and their squares must stay inside the range of a double.
  if ((value > 0 && value < 1e-50) || value > 1e50)
    throw InputError("{}: the coefficient is {}, outside the limits of 1e-50 and 1e50", place(), value);
}

bool is_positive_definite(const Tensor<3>& symmetric) {
  return symmetric.allFinite() && symmetric.llt().info() == Eigen::Success;
}

Volume with_phase_tensors(const std::string& name, Volume labels, const ValueRule& rule) {
  if (labels.components != 1) throw InputError("{}: a tensor in ⟦map⟧ needs one label in each cell", name);
  ValueRule for_others = rule;
  for (const auto& [label, tensor] : rule.tensors) { // so that a label without a value is refused
    if (tensor != tensor.transpose()) throw InputError("⟦map⟧: the tensor of the label {} is not symmetric", label);
    for_others.map.push_back({.low = label, .high = label, .value = 1});
  }
  Volume volume = labels;
  volume.components = 3;
  volume.holds_labels = false;
  volume.nan_is_inactive = true;
  volume.row = {};
  volume.place = [place = labels.place](int, std::size_t cell) { return place(0, cell); };
  const auto has_off_diagonal = [](const auto& phase) { return !phase.second.isDiagonal(0); };
  if (std::ranges::any_of(rule.tensors, has_off_diagonal))
    volume.off_diagonal = [label = labels.value, tensors = rule.tensors](std::size_t cell) -> Point<3> {
      const auto phase = tensors.find(label(0, cell));
      if (phase == tensors.end()) return Point<3>::Zero();
      return {phase->second(0, 1), phase->second(0, 2), phase->second(1, 2)};
    };
  volume.value = [name, tensors = rule.tensors, convert = std::make_shared<const Converter>(for_others),
                  labels = std::move(labels)](int axis, std::size_t cell) {
    const double label = labels.value(0, cell);
    const bool is_marked = !labels.inactive.empty() && labels.inactive[cell];
    if (is_marked || (labels.nan_is_inactive && std::isnan(label))) return std::nan("");
    if (tensors.contains(label)) return tensors.at(label)(axis, axis);
    return (*convert)(label, [&] { return name + ": " + labels.place(0, cell); });
  };
  return volume;
}

void refuse_zero(const std::string& place) {
  throw InputError("{}: the coefficient is 0, but must be positive. If such cells lie outside the domain, give "
                   "⟦inactive 0⟧; if the values are labels, "
                   "⟦map⟧; if they are rock that barely conducts, ⟦floor VALUE⟧",
                   place);
}

void warn_of_floor(const Survey& survey, double floor, const Context& context) {
  if (survey.raised > 0)
    context.warn(
        fmt::format("{} values were raised to the floor of {}; those cells stay in the domain, and loads act in them",
                    survey.raised, floor));
  // A floor would flatten logarithms, and would turn a mark for no data into rock.
  if (survey.raised_negative > 0)
    context.warn(fmt::format(
        "{} of them were negative ({}). Logarithms need ⟦transform⟧ instead, and a mark for no data needs ⟦inactive⟧",
        survey.raised_negative, survey.first_negative));
}

void warn_of_values(const Grid& grid, const Context& context) {
  const Survey& survey = grid.survey();
  const ValueRule& rule = grid.options().values;
  warn_of_floor(survey, rule.floor, context);
  // Programs mark what is undefined by 1e20, 1e30, 1e33, 9.97e36 and the like.
  constexpr double least_fill_value = 0.99e20;
  constexpr double least_gap_to_a_fill_value = 1e12;
  if (survey.most >= least_fill_value && survey.most > least_gap_to_a_fill_value * survey.least)
    context.warn(fmt::format(
        "{0}: the value {1:.9g} is likely a fill value for missing data, but nothing declares it, so it is taken for a "
        "conductivity; ⟦inactive {1}⟧ takes such cells out",
        grid.name(), survey.most));
  const bool zero_and_one = survey.labels.size() == 2 && survey.labels.contains(0) && survey.labels.contains(1);
  if (grid.volume().is_image && survey.labels.size() > 1 && !zero_and_one && !Converter(rule).changes_values())
    context.warn(fmt::format(
        "{}: its {} whole numbers look like labels, but are taken for conductivities; ⟦map⟧ gives each its own",
        grid.name(), survey.labels.size()));
}

} // namespace upscaling
