// upscale's helper, which is not meant for use by hand: upscale-mesh geo|msh2|msh4 FILE ANSWER.
// It has Gmsh read FILE, and writes the surface elements to ANSWER as JSON.
#include "formats/gmsh_surfaces.hpp"
#include "gmsh/session.hpp"
#include "output/program.hpp"

#include <gmsh.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cmath>
#include <cstdio>

using namespace upscaling;

namespace {

constexpr std::size_t max_faces = 1 << 22;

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

void add_faces(GmshSurfaces& surfaces, int entity, const std::vector<int>& regions) {
  std::vector<int> types;
  std::vector<std::vector<std::size_t>> tags;
  std::vector<std::vector<std::size_t>> nodes;
  gmsh::model::mesh::getElements(types, tags, nodes, 2, entity);
  for (std::size_t k = 0; k < types.size(); ++k) {
    std::string name;
    std::vector<double> unused;
    int dimension = 0;
    int order = 0;
    int count = 0;
    int corners = 0;
    gmsh::model::mesh::getElementProperties(types[k], name, dimension, order, count, unused, corners);
    if (corners != 3 && corners != 4)
      throw InputError("its elements of the type {} are neither triangles nor quadrilaterals", name);
    if (surfaces.faces.size() + tags[k].size() > max_faces)
      throw InputError("it has more than the limit of {} elements", max_faces);
    for (std::size_t e = 0; e < tags[k].size(); ++e) {
      const std::size_t* const first = &nodes[k].at(e * count);
      surfaces.faces.push_back({{first, first + corners}, regions});
    }
  }
}

GmshSurfaces read(const std::string& kind, const std::string& file) {
  // In version 2 each element has a physical tag of its own. Gmsh keeps them apart only if they name its entities.
  gmsh::option::setNumber("Mesh.SwitchElementTags", kind == "msh2" ? 1 : 0);
  gmsh::option::setNumber("Mesh.Renumber", 0); // messages name the nodes by the file's tags
  gmsh::open(file);
  gmsh::vectorpair entities;
  gmsh::model::getEntities(entities, 3);
  if (has_elements(3) || (kind == "geo" && !entities.empty()))
    throw InputError("it has volumes, so it is a 3D mesh; upscale takes planar ones");
  if (kind == "geo" && !has_elements(2)) gmsh::model::mesh::generate(2);
  gmsh::model::mesh::setOrder(1); // Gmsh lists an entity's triangles as if all had the order of the first
  std::string error;
  gmsh::logger::getLastError(error);
  if (!error.empty()) throw InputError("{}", error);

  GmshSurfaces surfaces;
  std::vector<std::size_t> tags;
  std::vector<double> xyz;
  std::vector<double> unused;
  gmsh::model::mesh::getNodes(tags, xyz, unused, -1, -1, false, false);
  for (std::size_t k = 0; k < tags.size(); ++k) {
    if (!std::isfinite(xyz[3 * k] + xyz[3 * k + 1] + xyz[3 * k + 2]))
      throw InputError("node {} has a coordinate that is not finite", tags[k]);
    surfaces.nodes[tags[k]] = {xyz[3 * k], xyz[3 * k + 1], xyz[3 * k + 2]};
  }
  gmsh::model::getEntities(entities, 2);
  for (const auto& [dimension, entity] : entities) {
    std::vector<int> regions;
    if (kind != "msh2") gmsh::model::getPhysicalGroupsForEntity(2, entity, regions);
    if (kind == "msh2" && entity > 0) regions = {entity};
    for (int& region : regions) {
      region = std::abs(region); // the sign is an orientation
      gmsh::model::getPhysicalName(2, region, surfaces.region_names[region]);
    }
    add_faces(surfaces, entity, regions);
  }
  return surfaces;
}

} // namespace

int main(int argc, char** argv) {
  int status = bad_input;
  try {
    if (argc != 4) throw InputError("this is a helper of upscale");
    limit_resources();
    with_gmsh([&] {
      write_file(argv[3],
                 nlohmann::json(read(argv[1], argv[2])).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
    });
    status = success;
  } catch (const std::bad_alloc&) {
    status = run_failed;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
  }
  std::_Exit(status); // Gmsh leaks, and has nothing to save
}
