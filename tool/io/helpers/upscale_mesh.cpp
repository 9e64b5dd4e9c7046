// upscale's helper, which is not meant for use by hand: upscale-mesh geo|msh2|msh4 FILE ANSWER.
// It has Gmsh read FILE, and writes its elements to ANSWER as JSON.
#include "io/mesh/gmsh_elements.hpp"
#include "support/gmsh/session.hpp"
#include "support/program.hpp"

#include <gmsh.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cmath>
#include <cstdio>

using namespace upscaling;

namespace {

constexpr std::size_t max_elements = 1 << 22;

// A count in a damaged file must not take the machine's memory.
void limit_resources() {
  const rlimit seconds{600, 600};
  const rlimit no_core{0, 0};
  setrlimit(RLIMIT_CPU, &seconds);
  setrlimit(RLIMIT_CORE, &no_core);
#ifndef __SANITIZE_ADDRESS__ // which reserves terabytes
  rlimit bytes{};
  getrlimit(RLIMIT_AS, &bytes);
  // On top of what is reserved already, such as OpenBLAS's buffer for each core.
  const rlim_t in_use = std::stoull(read_file("/proc/self/statm")) * sysconf(_SC_PAGESIZE);
  bytes.rlim_cur = std::min(bytes.rlim_cur, in_use + (rlim_t{7} << 30));
  setrlimit(RLIMIT_AS, &bytes);
#endif
}

bool has_elements(int dimension) {
  std::vector<int> types;
  gmsh::model::mesh::getElementTypes(types, dimension);
  return !types.empty();
}

double option(const char* name) {
  double value = 0;
  gmsh::option::getNumber(name, value);
  return value;
}

void throw_last_error() {
  std::string error;
  gmsh::logger::getLastError(error);
  if (!error.empty()) throw InputError("{}", error);
}

// The physical groups of an entity. A partition has those of the entity that it was cut from.
std::vector<int> groups_of(const std::string& kind, int dimension, int entity) {
  if (kind == "msh2") return entity > 0 ? std::vector{entity} : std::vector<int>();
  int parent_dimension = -1;
  int parent = -1;
  gmsh::model::getParent(dimension, entity, parent_dimension, parent);
  std::vector<int> groups;
  if (parent_dimension == dimension) gmsh::model::getPhysicalGroupsForEntity(dimension, parent, groups);
  if (parent_dimension <= dimension && groups.empty())
    gmsh::model::getPhysicalGroupsForEntity(dimension, entity, groups);
  for (int& group : groups) group = std::abs(group); // the sign is an orientation
  return groups;
}

GmshElements elements_of(const std::string& kind, int dimension, bool only_physical) {
  GmshElements found;
  gmsh::vectorpair entities;
  gmsh::model::getEntities(entities, dimension);
  for (const auto& [same_dimension, entity] : entities) {
    const std::vector<int> groups = groups_of(kind, dimension, entity);
    if (only_physical && groups.empty()) continue;
    for (const int group : groups) gmsh::model::getPhysicalName(dimension, group, found.group_names[group]);
    std::vector<int> types;
    std::vector<std::vector<std::size_t>> tags;
    std::vector<std::vector<std::size_t>> nodes;
    gmsh::model::mesh::getElements(types, tags, nodes, dimension, entity);
    for (std::size_t k = 0; k < types.size(); ++k) {
      std::string name;
      std::vector<double> unused;
      int own_dimension = 0;
      int order = 0;
      int count = 0;
      int corners = 0;
      gmsh::model::mesh::getElementProperties(types[k], name, own_dimension, order, count, unused, corners);
      if (corners < 2 || corners > 4)
        throw InputError("it has elements of the type {}; only triangles, quadrilaterals and tetrahedra are read",
                         name);
      if (found.elements.size() + tags[k].size() > max_elements)
        throw InputError("it has more than the limit of {} elements", max_elements);
      for (std::size_t e = 0; e < tags[k].size(); ++e) {
        const std::size_t* const first = &nodes[k].at(e * count);
        found.elements.push_back({tags[k][e], {first, first + corners}, groups});
      }
    }
  }
  return found;
}

void add_element_data(GmshMesh& mesh) {
  std::vector<int> views;
  gmsh::view::getTags(views);
  for (const int view : views) {
    const std::string prefix = fmt::format("View[{}].", gmsh::view::getIndex(view));
    std::string name;
    gmsh::option::getString(prefix + "Name", name);
    if (mesh.data.contains(name) || option((prefix + "NbTimeStep").c_str()) > 1)
      throw InputError("its element data '{}' come in several steps or sets; keep one", name);
    std::string type;
    std::vector<std::size_t> tags;
    std::vector<std::vector<double>> values;
    double time = 0;
    int components = 0;
    gmsh::view::getModelData(view, 0, type, tags, values, time, components);
    for (std::size_t k = 0; k < tags.size(); ++k) {
      if (!std::ranges::all_of(values[k], [](double value) { return std::isfinite(value); }))
        throw InputError("its element data '{}' are not finite for element {}", name, tags[k]);
      mesh.data[name][tags[k]] = values[k];
    }
  }
}

// The tags alone, entity by entity. These can be had even where elements of several orders are mixed.
std::vector<std::size_t> element_tags(int dimension) {
  gmsh::vectorpair entities;
  gmsh::model::getEntities(entities, dimension);
  std::vector<std::size_t> all;
  for (const auto& [same_dimension, entity] : entities) {
    std::vector<int> types;
    gmsh::model::mesh::getElementTypes(types, dimension, entity);
    for (const int type : types) {
      std::vector<std::size_t> tags;
      std::vector<std::size_t> no_nodes;
      gmsh::model::mesh::preallocateElementsByType(type, true, false, tags, no_nodes, entity);
      gmsh::model::mesh::getElementsByType(type, tags, no_nodes, entity);
      all.insert(all.end(), tags.begin(), tags.end());
    }
  }
  return all;
}

// Gmsh lists an entity's triangles as if all had the order of the first. Lowering it makes new elements, so this
// returns the former tag of each.
std::map<std::size_t, std::size_t> keep_corners_only(int dimension) {
  const std::vector<std::size_t> before = element_tags(dimension);
  gmsh::model::mesh::setOrder(1);
  throw_last_error();
  std::map<std::size_t, std::size_t> former;
  const std::vector<std::size_t> after = element_tags(dimension);
  for (std::size_t k = 0; k < after.size(); ++k) former[after[k]] = before.at(k);
  return former;
}

GmshMesh read(const std::string& kind, const std::string& file) {
  // In version 2 each element has a physical tag of its own. Gmsh keeps them apart only if they name its entities.
  gmsh::option::setNumber("Mesh.SwitchElementTags", kind == "msh2" ? 1 : 0);
  gmsh::option::setNumber("Mesh.Renumber", 0); // messages name the nodes by the file's tags
  gmsh::option::setNumber("Mesh.PartitionConvertMsh2", 0);
  gmsh::open(file);
  throw_last_error();
  const bool script = kind == "geo";
  gmsh::vectorpair volumes;
  gmsh::model::getEntities(volumes, 3);
  GmshMesh mesh;
  mesh.dimension = has_elements(3) || (script && !volumes.empty()) ? 3 : 2;
  if (script && !has_elements(mesh.dimension)) {
    gmsh::option::setNumber("General.AbortOnError", 1); // an exception from inside the mesher's threads would end us
    gmsh::model::mesh::generate(mesh.dimension);
  }
  if (!script) add_element_data(mesh);
  throw_last_error();
  const std::map<std::size_t, std::size_t> former_tags = keep_corners_only(mesh.dimension);

  // From a script, Gmsh would save only the physical groups, if there are any, and would scale the nodes.
  gmsh::vectorpair physical;
  gmsh::model::getPhysicalGroups(physical, mesh.dimension);
  mesh.cells = elements_of(kind, mesh.dimension, script && !physical.empty() && option("Mesh.SaveAll") == 0);
  for (GmshElement& cell : mesh.cells.elements) cell.tag = former_tags.at(cell.tag);
  mesh.facets = elements_of(kind, mesh.dimension - 1, true);
  const double scale = script ? option("Mesh.ScalingFactor") : 1;
  std::vector<std::size_t> tags;
  std::vector<double> xyz;
  std::vector<double> unused;
  gmsh::model::mesh::getNodes(tags, xyz, unused, -1, -1, false, false);
  for (std::size_t k = 0; k < tags.size(); ++k) {
    if (!std::isfinite(scale * (xyz[3 * k] + xyz[3 * k + 1] + xyz[3 * k + 2])))
      throw InputError("node {} has a coordinate that is not finite", tags[k]);
    mesh.nodes[tags[k]] = {scale * xyz[3 * k], scale * xyz[3 * k + 1], scale * xyz[3 * k + 2]};
  }
  return mesh;
}

// Prints the cause of the exception at hand, and ends. Gmsh leaks, and has nothing to save.
[[noreturn]] void give_up() {
  try {
    if (const std::exception_ptr failure = std::current_exception()) std::rethrow_exception(failure);
  } catch (const std::bad_alloc&) {
    std::_Exit(run_failed);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
  } catch (const std::string& message) {
    std::fprintf(stderr, "%s\n", message.c_str());
  }
  std::_Exit(bad_input);
}

} // namespace

int main(int argc, char** argv) {
  std::set_terminate(give_up);
  try {
    if (argc != 4) throw InputError("this is a helper of upscale");
    limit_resources();
    with_gmsh([&] {
      write_file(argv[3],
                 nlohmann::json(read(argv[1], argv[2])).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
    });
  } catch (const std::exception&) {
    give_up();
  }
  std::_Exit(success);
}
