#include "support.hpp"

#include "network/solver.hpp"

namespace {

constexpr Tolerance tight{.aim = 1e-10, .proved = 1e-7};

// The first and the last plane of sites along x are held.
template <class Real> Lattice<Real> random_lattice(const Communicator& communicator, double decades, int seed) {
  const Cell3 count = communicator.shape().sites;
  Lattice<Real> lattice(communicator, count);
  Random random(seed);
  for (int entry = 0; entry < lattice.size(); ++entry) {
    const Cell3 site = lattice.layout.site(entry);
    if (!lattice.layout.is_own(site)) continue;
    lattice.free[entry] = site[0] > 0 && site[0] < count[0] - 1;
    for (int axis = 0; axis < 3; ++axis)
      if (site[axis] > 0) lattice.links[axis][entry] = static_cast<Real>(std::pow(10, -decades * random.uniform()));
  }
  lattice.fill_rims();
  return lattice;
}

// A ring with random chords between near nodes, numbered at random. The node 0 is held.
Graph random_graph(int nodes, int seed) {
  Random random(seed);
  std::vector<int> names(nodes);
  std::iota(names.begin(), names.end(), 0);
  for (int k = 1; k < nodes; ++k) std::swap(names[k], names[random.bits() % (k + 1)]);
  std::vector<GraphLink> links;
  for (int k = 0; k < nodes; ++k)
    for (const int distance : {1, 2 + static_cast<int>(random.bits() % 50)})
      links.push_back({names[k], names[(k + distance) % nodes], std::pow(10, random.uniform(-3, 0))});
  Graph graph(nodes, links);
  graph.free[0] = 0;
  return graph;
}

template <class Network> NetworkLoad random_sources(const Network& network) {
  NetworkLoad load{.sources = SiteArray<double>::Zero(network.size())};
  Random random(9);
  network.for_free_nodes([&](int node) { load.sources[node] = random.uniform(); });
  return load;
}

template <class Network>
double energy_of_difference(const Network& network, const NetworkSolution& first, const NetworkSolution& second) {
  const SiteArray<double> difference = first.potential - second.potential;
  double energy = 0;
  network.for_free_nodes([&](int node) {
    network.for_links(node, [&](int other, double conductance, int) {
      energy += conductance * difference[node] * (difference[node] - difference[other]);
    });
  });
  return energy;
}

// The method must do the work itself, and the excess that it proves must cover its true one.
template <class Network>
void check_method(const Network& network, double contrast, NetworkMethod method, int most_steps) {
  const NetworkLoad load = random_sources(network);
  const NetworkSolution exact = NetworkSolver(&network, {.asked = Solver::cholmod}).solve(load, {1e-15, 1e-9}).value();
  CHECK(exact.method == NetworkMethod::cholesky);
  NetworkSolver solver(&network, {.contrast = contrast});
  for (const Tolerance tolerance : {tight, Tolerance{.aim = 1e-2, .proved = 1e-1}}) {
    const NetworkSolution found = solver.solve(load, tolerance).value();
    CHECK(found.method == method);
    CHECK(found.steps <= most_steps);
    CHECK(found.excess.value() <= tolerance.proved * found.energy);
    CHECK(found.excess.value() >= energy_of_difference(network, found, exact));
  }
}

} // namespace

TEST_CASE("each multigrid converges by itself and proves no less than its true error") {
  const int seed = GENERATE(1, 2);
  const Communicator alone({.sites = {21, 18, 15}});
  check_method(random_lattice<float>(alone, 1, seed), 10, NetworkMethod::multigrid, 30);
  check_method(random_lattice<double>(alone, 1, seed), 10, NetworkMethod::multigrid, 30);
  check_method(random_lattice<double>(alone, 8, seed), 1e8, NetworkMethod::aggregation, 100);
  check_method(random_graph(5000, seed), 1e3, NetworkMethod::aggregation, 100);
}

TEST_CASE("links in series between given potentials have their closed form") {
  constexpr int nodes = 4000;
  Random random(3);
  std::vector<GraphLink> links;
  double resistance = 0;
  for (int k = 1; k < nodes; ++k) {
    links.push_back({k - 1, k, random.uniform(0.01, 1)});
    resistance += 1 / links.back().conductance;
  }
  Graph chain(nodes, links);
  chain.free[0] = 0;
  chain.free[nodes - 1] = 0;
  const NetworkSolution found = NetworkSolver(&chain, {}).solve({.given = {{0, 5}, {nodes - 1, 2}}}, tight).value();
  CHECK(found.method == NetworkMethod::aggregation);
  CHECK_THAT(found.energy, WithinRel(9 / resistance, 1e-7));
  CHECK(found.energy - found.excess.value() <= 9 / resistance * (1 + 1e-12));
}

TEST_CASE("a tolerance that rounding forbids is reported as missed") {
  const Graph graph = random_graph(2000, 1);
  CHECK_FALSE(NetworkSolver(&graph, {.asked = Solver::cholmod}).solve(random_sources(graph), {1e-40, 1e-40}));
}
