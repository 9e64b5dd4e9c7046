#include "problem/sources.hpp"

#include "formats/formula.hpp"
#include "formats/text.hpp"
#include "output/program.hpp"

namespace upscaling {
namespace {

// Quadrature and rounded rates leave this much of the sum of the sources' sizes.
constexpr double slight_imbalance = 1e-3;

Vector vertical_well(const FlowProblem<3>& problem, double x, double y) {
  const Mesh<3>& mesh = problem.mesh();
  const Box<3> box = bounding_box(mesh.nodes);
  Vector sources = Vector::Zero(mesh.node_count());
  // The line is moved by a hair, so that it runs inside elements and not between them; if need be, in each direction.
  for (int turn = 0; turn < 4 && sources.isZero(0); ++turn) {
    const Point<3> foot(x + (turn % 2 == 0 ? 1e-8 : -1e-8) * box.size().x(),
                        y + (turn < 2 ? 0.37e-8 : -0.37e-8) * box.size().y(), box.low.z());
    for (int e = 0; e < mesh.element_count(); ++e) {
      const Element<3>& corners = mesh.elements[e];
      const auto beside = [&](int axis) {
        return std::ranges::count_if(corners, [&](int node) { return mesh.nodes[node][axis] < foot[axis]; }) % 4 == 0;
      };
      if (beside(0) || beside(1)) continue;
      const Simplex<3> simplex(mesh.nodes, corners);
      const CornerValues<3> start = simplex.barycentric(foot);
      const CornerValues<3> slope = simplex.gradients.row(2);
      double low = 0;
      double high = box.size().z();
      for (int k = 0; k < 4; ++k) {
        if (slope[k] > 0) low = std::max(low, -start[k] / slope[k]);
        if (slope[k] < 0) high = std::min(high, -start[k] / slope[k]);
        if (slope[k] == 0 && start[k] < 0) high = 0;
      }
      if (high > low)
        sources(corners) += (high - low) * std::sqrt(problem.coefficient()[e].topLeftCorner<2, 2>().determinant()) *
                            (start + (low + high) / 2 * slope);
    }
  }
  if (sources.isZero(0)) throw std::invalid_argument("the well misses the domain");
  return sources / sources.sum();
}

template <int Dim> Vector unit_sources(const FlowProblem<Dim>& problem, const std::vector<double>& place) {
  if constexpr (Dim == 3)
    if (place.size() == 2) return vertical_well(problem, place[0], place[1]);
  return problem.point_source(Point<Dim>(place.data()));
}

template <int Dim> bool is_closed_all_round(const FlowProblem<Dim>& problem) {
  return std::ranges::none_of(problem.sides(), [](const Side<Dim>& side) {
    return side.condition == Condition::value && !side.facets.empty();
  });
}

} // namespace

template <int Dim>
std::vector<Well> make_wells(const std::vector<std::string>& arguments, const FlowProblem<Dim>& problem) {
  std::vector<Well> wells;
  for (const std::string& argument : arguments) {
    const std::vector<std::string_view> parts = split(argument, '=');
    Well& well = wells.emplace_back();
    for (const std::string_view word : split(parts[0], ','))
      well.place.push_back(parse_number(trim(word)).value_or(HUGE_VAL));
    if (parts.size() > 1) well.rate = parse_number(trim(parts[1])).value_or(HUGE_VAL);
    const auto usable = [](double number) { return std::abs(number) <= 1e50; };
    if (parts.size() > 2 || well.place.size() < 2 || well.place.size() > Dim || !usable(well.rate) ||
        !std::ranges::all_of(well.place, usable))
      throw InputError("--source {}: write X,Y{}[=RATE]", excerpt(argument), Dim == 3 ? "[,Z]" : "");
    try {
      well.unit_sources = unit_sources(problem, well.place);
    } catch (const std::invalid_argument&) {
      const Box<Dim> box = bounding_box(problem.mesh().nodes);
      throw InputError("--source {}: this lies in an inactive cell, or outside the domain, which runs from {} to {}",
                       excerpt(argument), to_text(box.low), to_text(box.high));
    }
  }
  return wells;
}

template <int Dim> void announce_regions(const FlowProblem<Dim>& problem) {
  const std::size_t first = is_closed_all_round(problem) ? 1 : 0;
  if (first == 1) fmt::print("The domain is closed all round, so u is the solution of mean zero.\n");
  if (const std::vector<std::vector<int>>& regions = problem.closed_regions(); regions.size() > first)
    warn(fmt::format("isolated regions, which {}: {}. The largest is near {}. In each of them u has mean zero",
                     first == 1 ? "are cut off from the main part" : "no side with a given value reaches",
                     regions.size() - first, to_text(problem.mesh().nodes[regions[first].front()])));
}

template <int Dim>
std::vector<int> make_steady(const FlowProblem<Dim>& problem, Vector& sources, const Vector& inflows, int load) {
  std::vector<int> emptied;
  double lost = 0;
  const Vector total = sources + inflows;
  for (int region = 0; region < std::ssize(problem.closed_regions()); ++region) {
    const std::vector<int>& nodes = problem.closed_regions()[region];
    const double net = total(nodes).sum();
    const double size = sources(nodes).template lpNorm<1>() + inflows(nodes).template lpNorm<1>();
    if (std::abs(net) <= slight_imbalance * size) {
      if (std::abs(net) > 1e-9 * size)
        warn(fmt::format(
            "load {}: in a closed region the sources miss their balance by {:.3g}, which is taken off evenly", load,
            net));
      sources(nodes) -= net / problem.weights()(nodes).sum() * problem.weights()(nodes);
      if (total(nodes).template lpNorm<1>() > 1e-6 * size) continue; // what is left may be round-off alone
    } else if (region == 0 && is_closed_all_round(problem)) {
      throw InputError("load {}: the domain is closed all round, but its sources and inflows do not balance: they sum "
                       "to {:.6g}, so there is no steady "
                       "state. Make them sum to zero, or give u on a side",
                       load, net);
    } else {
      lost += net;
    }
    sources(nodes) = -inflows(nodes);
    emptied.push_back(region);
  }
  if (lost != 0)
    warn(fmt::format("load {}: sources of {:.6g} in all lie in isolated regions, where they do not balance. They are "
                     "left out, and u is 0 there",
                     load, lost));
  return emptied;
}

template std::vector<Well> make_wells(const std::vector<std::string>&, const FlowProblem<2>&);
template std::vector<Well> make_wells(const std::vector<std::string>&, const FlowProblem<3>&);
template void announce_regions(const FlowProblem<2>&);
template void announce_regions(const FlowProblem<3>&);
template std::vector<int> make_steady(const FlowProblem<2>&, Vector&, const Vector&, int);
template std::vector<int> make_steady(const FlowProblem<3>&, Vector&, const Vector&, int);

} // namespace upscaling
