#include "run_and_check/results.hpp"

#include "support/program.hpp"

#include <nlohmann/json.hpp>

#include <cmath>
#include <set>

namespace upscaling {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Verdict, published, low, median, high, label)

std::string label(Finding finding) {
  constexpr std::array labels{"holds", "does not hold", "inconclusive", "depends on the medium"};
  return labels.at(static_cast<std::size_t>(finding));
}

void to_json(nlohmann::json& json, const Claim& claim) {
  json = {{"section", claim.section},
          {"statement", claim.statement},
          {"holds", claim.finding == Finding::holds},
          {"finding", label(claim.finding)},
          {"evidence", claim.evidence},
          {"control", claim.control},
          {"counts_as", claim.counted_as.claim},
          {"tested_on", claim.counted_as.tested_on},
          {"counted_statement", claim.counted_as.statement},
          {"distance", claim.distance}};
}

// Files of release 1.0 have only `holds`.
void from_json(const nlohmann::json& json, Claim& claim) {
  claim = {.section = json.at("section"),
           .statement = json.at("statement"),
           .finding = holds_if(json.at("holds")),
           .evidence = json.at("evidence"),
           .counted_as = {.claim = json.value("counts_as", ""),
                          .tested_on = json.value("tested_on", ""),
                          .statement = json.value("counted_statement", "")},
           .control = json.value("control", ""),
           .distance = json.value("distance", 0.0)};
  if (json.value("finding", "") == label(Finding::inconclusive)) claim.finding = Finding::inconclusive;
}

namespace {

using Json = nlohmann::json;

// The parser would let the last of two equal keys win in silence.
Json parse_without_duplicates(const Path& file) {
  std::vector<std::set<std::string>> seen;
  return Json::parse(read_file(file), [&](int /*depth*/, Json::parse_event_t event, const Json& item) {
    if (event == Json::parse_event_t::object_start) seen.emplace_back();
    if (event == Json::parse_event_t::object_end) seen.pop_back();
    if (event == Json::parse_event_t::key && !seen.back().insert(item.get<std::string>()).second)
      throw InputError("{}: damaged: the key {} occurs twice", file.string(), item.dump());
    return true;
  });
}

template <class Result> Result read_json(const Path& file, const std::function<Result(const Json&)>& extract) {
  try {
    return extract(parse_without_duplicates(file));
  } catch (const Json::exception& error) {
    throw InputError("{}: damaged: {}", file.string(), error.what());
  }
}

Values values_of(const Json& document, const Path& file) {
  if (!document.contains("values") || !document["values"].is_object())
    throw InputError("{}: damaged: it has no map named \"values\"", file.string());
  Values values;
  for (const auto& [key, value] : document["values"].items()) {
    if (!value.is_number() && !value.is_null())
      throw InputError("{}: damaged: the value of \"{}\" is {}, not a number", file.string(), key, value.type_name());
    values[key] = value.is_null() ? std::nan("") : value.get<double>();
  }
  return values;
}

std::string dump(const Json& document) { return document.dump(1, ' ', false, Json::error_handler_t::replace) + '\n'; }

} // namespace

Reference reference_of(const Results& results) {
  Reference reference{results.values, {}, {}};
  for (const auto& [key, verdict] : results.verdicts) reference.verdicts[key] = verdict.label;
  for (const auto& [key, claim] : results.claims) reference.claims[key] = label(claim.finding);
  return reference;
}

std::string to_json(const Results& results) {
  return to_json(results.parameters, results.values,
                 dump({{"verdicts", results.verdicts}, {"claims", results.claims}}));
}

Results read_results(const Path& file) {
  return read_json<Results>(file, [&](const Json& document) {
    Results results;
    results.values = values_of(document, file);
    for (const auto& [name, value] : document.at("parameters").items())
      results.parameters[name] = value.is_string() ? value.get<std::string>() : value.dump();
    document.at("verdicts").get_to(results.verdicts);
    document.at("claims").get_to(results.claims);
    return results;
  });
}

std::string to_json(const Reference& reference) {
  return dump({{"values", reference.values}, {"verdicts", reference.verdicts}, {"claims", reference.claims}});
}

Reference read_reference(const Path& file) {
  return read_json<Reference>(file, [&](const Json& document) {
    // A results.json may serve as a reference.
    if (document.contains("provenance") && document.contains("claims")) return reference_of(read_results(file));
    return Reference{values_of(document, file), document.value("verdicts", Labels{}),
                     document.value("claims", Labels{})};
  });
}

Values read_published(const Path& file, const std::string& experiment) {
  return read_json<Values>(file, [&](const Json& document) {
    if (!document.is_object() || document.empty()) throw InputError("{}: damaged: it has no tables", file.string());
    return document.contains(experiment) ? values_of(document[experiment], file) : Values{};
  });
}

} // namespace upscaling
