// The keywords of a deck, by what we do with them. Each list is of words in lower case, for is_one_of.
#pragma once

#include "formats/text.hpp"

namespace upscaling::deck {

constexpr std::string_view used_arrays = "permx permy permz actnum dx dy dz";
constexpr std::string_view other_arrays =
    "poro ntg tops multx multy multz multx- multy- multz-"; // kept, to be copied or to warn of
constexpr std::string_view lists = "coord zcorn dxv dyv dzv";
constexpr std::string_view edits = "equals copy multiply add minvalue maxvalue";
constexpr std::string_view other_edits = "operate operater copyreg equalreg addreg multireg copybox";
constexpr std::string_view refused =
    "import gdfile pyinput pyaction radial spider dr drv dtheta dthetav permr permtht permxy permyz permzx permxz";
constexpr std::string_view connections = "multflt multregt nnc editnnc editnncr tranx trany tranz pinch pinchout "
                                         "pinchreg minpv minporv minpvv dualporo dualperm thpres aqucon";
constexpr std::string_view later_sections = "props regions solution summary schedule";
constexpr std::string_view harmless = "echo noecho init newtran oldtran gridfile gridunit mapunits coordsys nonnc "
                                      "noggf messages faults fipnum satnum pvtnum eqlnum "
                                      "multnum fluxnum opernum swatinit oil water gas disgas vapoil metric field lab "
                                      "start unifin unifout welldims tabdims eqldims";

inline std::string upper_case(std::string_view word) {
  std::string result(word.substr(0, 20));
  for (char& letter : result) letter = letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 'a' + 'A') : letter;
  const std::string quoted = excerpt(result);
  return quoted.substr(1, quoted.size() - 2);
}

inline std::string canonical(std::string_view word) {
  std::string name = lower_case(trim(word));
  if (is_one_of(name, "permxx permyy permzz")) name.pop_back();
  return name;
}

} // namespace upscaling::deck
