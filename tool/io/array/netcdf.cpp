#include "io/array/netcdf.hpp"

#include "io/array/array_files.hpp"
#include "support/input_error.hpp"
#include "support/memory.hpp"
#include "support/modules.hpp"

namespace upscaling {

bool is_hdf5(std::string_view bytes) {
  constexpr std::string_view signature = "\x89HDF\r\n";
  if (bytes.starts_with("MATLAB")) return false; // version 7.3 is HDF5 after a block of text, with its own axes
  // A block of the user's own may come first. Its length is 512 times a power of two.
  for (std::size_t start = 0; start < bytes.size(); start = std::max<std::size_t>(512, 2 * start))
    if (bytes.substr(start).starts_with(signature)) return true;
  return false;
}

bool is_netcdf(const std::string& name, std::string_view bytes) {
  const bool classic =
      bytes.size() > 3 && bytes.starts_with("CDF") && (bytes[3] == 1 || bytes[3] == 2 || bytes[3] == 5);
  return classic || (is_hdf5(bytes) && is_one_of(lower_case(Path(name).extension().string()), ".nc .nc4 .cdf .grd"));
}

LabelledArray read_netcdf(const std::string& name, std::string_view bytes, const std::string& chosen) {
  const Module module{.file = "upscale-netcdf.so",
                      .advice = "NetCDF needs its library (Debian: libnetcdf-dev); install it, and build again"};
  const auto read = reinterpret_cast<decltype(&read_with_netcdf)>(module_function(module, "read_with_netcdf"));
  LabelledArray array{};
  Volume notes{.format = "a NetCDF variable"};
  const auto choose = [&](const std::vector<std::string>& names) {
    const std::size_t index = choose_array(name, names, chosen);
    notes.skipped.clear();
    for (const std::string& other : names)
      if (other != names[index]) notes.skipped.push_back("the variable " + excerpt(other));
    return index;
  };
  try {
    read({.bytes = bytes,
          .choose = choose,
          .check_room = [&](double size) { check_memory(name, size, "take a part of it"); }},
         array);
  } catch (const std::domain_error& error) {
    throw InputError("{}: {}", name, error.what());
  }
  array.notes = std::move(notes);
  return array;
}

} // namespace upscaling
