#include "support/gmsh/session.hpp"

#include <gmsh.h>

#include <clocale>
#include <stdexcept>

namespace upscaling {
namespace {

class Session {
public:
  Session() : locale_(std::setlocale(LC_ALL, nullptr)) { gmsh::initialize(0, nullptr, false); }
  ~Session() {
    gmsh::finalize();
    std::setlocale(LC_ALL, locale_.c_str());
  }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

private:
  std::string locale_;
};

} // namespace

void with_gmsh(const std::function<void()>& work) {
  const Session session;
  try {
    gmsh::option::setNumber("General.Terminal", 0);
    gmsh::option::setNumber("General.NumThreads", 1);
    work();
  } catch (const std::string& message) { // as version 4.8 throws them
    throw std::runtime_error(message);
  }
}

} // namespace upscaling
