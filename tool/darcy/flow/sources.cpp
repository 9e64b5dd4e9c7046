#include "darcy/flow/sources.hpp"

#include "support/input_error.hpp"
#include "support/text.hpp"

namespace upscaling {
namespace {

// Quadrature and rounded rates leave this much of the sum of the sources' sizes.
constexpr double slight_imbalance = 1e-3;

// Below these shares, an imbalance and what is left of the sources are round-off.
constexpr double unnoticed_imbalance = 1e-9;
constexpr double negligible_sources = 1e-6;

// The integral of each hat function of an element along the vertical line from `foot` up to `height` above it.
CornerValues<3> hats_along_line(const Mesh<3>& mesh, const Element<3>& corners, const Point<3>& foot, double height) {
  const auto lies_to_one_side = [&](int axis) {
    const auto below = std::ranges::count_if(corners, [&](int node) { return mesh.nodes[node][axis] < foot[axis]; });
    return below == 0 || below == 4;
  };
  if (lies_to_one_side(0) || lies_to_one_side(1)) return CornerValues<3>::Zero();
  // The line is inside where all four hats, start + slope · z, are positive.
  const Simplex<3> simplex(mesh.nodes, corners);
  const CornerValues<3> start = simplex.barycentric(foot);
  const CornerValues<3> slope = simplex.gradients.row(2);
  double low = 0;
  double high = height;
  for (int k = 0; k < 4; ++k) {
    if (slope[k] > 0) low = std::max(low, -start[k] / slope[k]);
    if (slope[k] < 0) high = std::min(high, -start[k] / slope[k]);
    if (slope[k] == 0 && start[k] < 0) high = 0;
  }
  return std::max(high - low, 0.0) * (start + (low + high) / 2 * slope);
}

// It shares its rate by length times horizontal conductivity.
Vector vertical_well(const FlowProblem<3>& problem, double x, double y) {
  const Mesh<3>& mesh = problem.mesh();
  const Box<3> box = bounding_box(mesh.nodes);
  // The line is moved by a hair, so that it runs inside elements and not between them; if need be, in each direction.
  // The two shares differ, so that it also leaves the diagonals.
  const Point<2> hair(1e-8 * box.size().x(), 0.37e-8 * box.size().y());
  for (const Point<2>& signs : {Point<2>(1, 1), Point<2>(-1, 1), Point<2>(1, -1), Point<2>(-1, -1)}) {
    const Point<3> foot(x + signs.x() * hair.x(), y + signs.y() * hair.y(), box.low.z());
    Vector sources = Vector::Zero(mesh.node_count());
    for (int e = 0; e < mesh.element_count(); ++e) {
      const CornerValues<3> shares = hats_along_line(mesh, mesh.elements[e], foot, box.size().z());
      if (shares.isZero(0)) continue;
      sources(mesh.elements[e]) += std::sqrt(problem.coefficient()[e].topLeftCorner<2, 2>().determinant()) * shares;
    }
    if (!sources.isZero(0)) return sources / sources.sum();
  }
  throw std::invalid_argument("the well misses the domain");
}

template <int Dim> Vector well_sources(const FlowProblem<Dim>& problem, const std::vector<double>& place) {
  if constexpr (Dim == 3)
    if (place.size() == 2) return vertical_well(problem, place[0], place[1]);
  return problem.point_source(Point<Dim>(place.data()));
}

template <int Dim> bool is_closed_all_round(const FlowProblem<Dim>& problem) {
  return std::ranges::none_of(problem.sides(), [](const Side<Dim>& side) {
    return side.condition == Condition::value && !side.facets.empty();
  });
}

// Returns the regions that lost their sources.
template <int Dim>
std::vector<int> make_steady(const FlowProblem<Dim>& problem, Vector& sources, const Vector& inflows, int load,
                             const Context& context) {
  std::vector<int> emptied;
  double lost = 0;
  const Vector total = sources + inflows;
  for (int region = 0; region < std::ssize(problem.closed_regions()); ++region) {
    const std::vector<int>& nodes = problem.closed_regions()[region];
    const double net = total(nodes).sum();
    const double size = sources(nodes).template lpNorm<1>() + inflows(nodes).template lpNorm<1>();
    if (std::abs(net) <= slight_imbalance * size) {
      if (std::abs(net) > unnoticed_imbalance * size)
        context.warn(fmt::format(
            "load {}: in a closed region the sources miss their balance by {:.3g}, which is taken off evenly", load,
            net));
      sources(nodes) -= net / problem.weights()(nodes).sum() * problem.weights()(nodes);
      if (total(nodes).template lpNorm<1>() > negligible_sources * size) continue;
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
    context.warn(
        fmt::format("load {}: sources of {:.6g} in all lie in isolated regions, where they do not balance. They are "
                    "left out, and u is 0 there",
                    load, lost));
  return emptied;
}

} // namespace

template <int Dim> Sources unit_sources(const std::vector<Well>& wells, const FlowProblem<Dim>& problem) {
  Sources sources{Batch(problem.mesh().node_count(), std::ssize(wells))};
  for (int column = 0; column < std::ssize(wells); ++column) {
    const Well& well = wells[column];
    const std::string name = excerpt(fmt::to_string(fmt::join(well.place, ",")));
    const auto usable = [](double number) { return std::abs(number) <= 1e50; };
    if (well.place.size() < 2 || well.place.size() > Dim || !usable(well.rate) ||
        !std::ranges::all_of(well.place, usable))
      throw InputError("⟦wells⟧ {}: it needs the coordinates X,Y{} and a rate, all finite", name,
                       Dim == 3 ? "[,Z]" : "");
    try {
      sources.integrals.col(column) = well_sources(problem, well.place);
    } catch (const std::invalid_argument&) {
      const Box<Dim> box = bounding_box(problem.mesh().nodes);
      throw InputError("⟦wells⟧ {}: this lies in an inactive cell, or outside the domain, which runs from {} to {}",
                       name, to_text(box.low), to_text(box.high));
    }
  }
  return sources;
}

template <int Dim> BoundaryData<Dim> boundary_data(const std::vector<Boundary>& boundary) {
  BoundaryData<Dim> data;
  for (const Boundary& given : boundary)
    data.emplace_back([given](const Point<Dim>& point) {
      const double value = given.data.at(in_space(point));
      if (!(std::abs(value) <= 1e50))
        throw InputError("⟦boundary⟧ {}: at {} it is {}, but must be finite and at most 1e50", given.side,
                         to_text(point), value);
      return value;
    });
  return data;
}

template <int Dim> void announce_regions(const FlowProblem<Dim>& problem, const Context& context) {
  const std::size_t first = is_closed_all_round(problem) ? 1 : 0;
  if (first == 1) context.inform(std::string("The domain is closed all round, so u is the solution of mean zero."));
  if (const std::vector<std::vector<int>>& regions = problem.closed_regions(); regions.size() > first)
    context.warn(fmt::format("isolated regions, which {}: {}. The largest is near {}. In each of them u has mean zero",
                             first == 1 ? "are cut off from the main part" : "no side with a given value reaches",
                             regions.size() - first, to_text(problem.mesh().nodes[regions[first].front()])));
}

template <int Dim>
Drive drive_of(const Forcing& forcing, const ProblemDescription& description, const FineFlow<Dim>& flow,
               const Context& context) {
  const FlowProblem<Dim>& problem = flow.problem;
  Drive drive{
      .boundary = description.boundary(), .sources = {}, .wells = unit_sources(forcing.wells, problem), .emptied = {}};
  for (const auto& [name, value] : forcing.sides) {
    const auto side = std::ranges::find(drive.boundary, name, &Boundary::side);
    if (side == drive.boundary.end())
      throw InputError("⟦sides⟧ {}: only a side that was given data can get another constant", excerpt(name));
    side->data = value;
  }
  const bool driven = !forcing.wells.empty() || !forcing.sides.empty() || description.options.boundary;
  drive.sources = integrate(forcing.loads.empty() ? std::vector<Load>{Field(driven ? 0 : 1)} : forcing.loads, flow);
  for (int k = 0; k < std::ssize(forcing.wells); ++k)
    drive.sources.integrals.colwise() += forcing.wells[k].rate * drive.wells.integrals.col(k);
  announce_regions(problem, context);
  if (problem.closed_regions().empty()) return drive;
  const Vector inflows = problem.inflow_sources(boundary_data<Dim>(drive.boundary));
  for (int k = 0; k < drive.sources.integrals.cols(); ++k) {
    Vector column = drive.sources.integrals.col(k);
    drive.emptied.push_back(make_steady(problem, column, inflows, k + 1, context));
    drive.sources.integrals.col(k) = column;
  }
  return drive;
}

template Sources unit_sources(const std::vector<Well>&, const FlowProblem<2>&);
template BoundaryData<2> boundary_data(const std::vector<Boundary>&);
template void announce_regions(const FlowProblem<2>&, const Context&);
template Drive drive_of(const Forcing&, const ProblemDescription&, const FineFlow<2>&, const Context&);
template Sources unit_sources(const std::vector<Well>&, const FlowProblem<3>&);
template BoundaryData<3> boundary_data(const std::vector<Boundary>&);
template void announce_regions(const FlowProblem<3>&, const Context&);
template Drive drive_of(const Forcing&, const ProblemDescription&, const FineFlow<3>&, const Context&);

} // namespace upscaling
