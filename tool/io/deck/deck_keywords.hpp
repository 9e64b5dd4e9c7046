// The keywords of a deck, by what we do with them. Each list is of words in lower case, for is_one_of. Their shapes are
// those that the Open Porous Media project (OPM) defines.
#pragma once

#include "io/text.hpp"

namespace upscaling::deck {

constexpr std::string_view used_arrays = "permx permy permz permxy permyx permxz permzx permyz permzy actnum dx dy dz";
constexpr std::string_view region_arrays = "satnum imbnum pvtnum eqlnum fipnum rocknum multnum fluxnum opernum";
constexpr std::string_view transmissibilities = "tranx trany tranz";
constexpr std::string_view other_arrays = "poro ntg tops porv multpv minpvv multx multy multz multx- multy- multz-";
constexpr std::string_view face_multipliers = "multx multy multz multx- multy- multz-";
constexpr std::string_view lists = "coord zcorn dxv dyv dzv";
constexpr std::string_view edits = "equals copy multiply add minvalue maxvalue";
constexpr std::string_view other_edits = "operate operater copyreg equalreg addreg multireg copybox";
constexpr std::string_view other_applied = "include paths dimens specgrid box endbox faults multflt minpv minporv "
                                           "pinch pinchout mapaxes mapunits gridunit carfin radfin radfin4 refine "
                                           "multregt nnc editnnc tranx trany tranz";
constexpr std::string_view refused = "import gdfile pyinput pyaction radial spider dr drv dtheta dthetav permr permtht";
constexpr std::string_view connections = "multregp editnncr pinchreg pinchxy "
                                         "dualporo dualperm thpres thpresft aqucon aquancon coarsen";
constexpr std::string_view later_sections = "props regions solution summary schedule";
constexpr std::string_view harmless =
    "echo noecho init newtran oldtran oldtranr gridfile coordsys nonnc noggf messages message warn nowarn debug "
    "formfeed fileunit columns "
    "gdorient mapunits dumpflux fluxtype extrapms jfunc vedebug permave resvnum depth endfin "
    "fipnum satnum pvtnum eqlnum imbnum multnum fluxnum opernum pinchnum rocknum swatinit swl swcr swu sgl sgcr sgu "
    "sowcr sogcr "
    "thconr thconsf thcrock thcoil thcgas thcwater heatcr heatcrt "
    "oil water gas disgas vapoil metric field lab start unifin unifout welldims tabdims eqldims";
// Keywords that we pass over, and whose records may start with a word: one record, or a list up to an empty one.
constexpr std::string_view one_worded_record = "gdorient fileunit fluxtype jfunc message pinchxy";
constexpr std::string_view worded_records = "thpresft hmfaults hmmultft amalgam ihost";

inline std::string upper_case(std::string_view word) {
  const std::string quoted = excerpt(in_capitals(word.substr(0, 20)));
  return quoted.substr(1, quoted.size() - 2);
}

inline std::string canonical(std::string_view word) {
  std::string name = lower_case(trim(word));
  if (is_one_of(name, "permxx permyy permzz")) name.pop_back();
  return name;
}

inline bool is_kept_array(std::string_view word) {
  return is_one_of(word, used_arrays) || is_one_of(word, other_arrays);
}
inline bool is_diagonal_permeability(std::string_view word) { return is_one_of(word, "permx permy permz"); }
inline bool is_section(std::string_view word) {
  return is_one_of(word, "runspec grid edit end") || is_one_of(word, later_sections);
}
inline bool is_edit(std::string_view word) { return is_one_of(word, edits) || is_one_of(word, other_edits); }
// Whether it could change an answer.
inline bool is_weighty(std::string_view word) {
  return is_kept_array(word) || is_edit(word) || is_section(word) || is_one_of(word, lists) ||
         is_one_of(word, other_applied) || is_one_of(word, connections) || is_one_of(word, refused);
}

} // namespace upscaling::deck
