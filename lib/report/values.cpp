#include "report/values.hpp"

#include "report/provenance.hpp"

#include <nlohmann/json.hpp>

namespace upscaling {

Values with_prefix(std::string_view prefix, const Values& values) {
  Values result;
  for (const auto& [key, value] : values) result.emplace(std::string(prefix) + key, value);
  return result;
}

Values under_prefix(std::string_view prefix, const Values& values) {
  Values result;
  for (const auto& [key, value] : values)
    if (key.starts_with(prefix)) result.emplace(key.substr(prefix.size()), value);
  return result;
}

std::string to_json(const Labels& parameters, const Values& values, std::string_view more) {
  using Json = nlohmann::json;
  Json document = Json::parse(more);
  document["parameters"] = Json::object();
  for (const auto& [name, text] : parameters) {
    const Json number = Json::parse(text, nullptr, false);
    document["parameters"][name] = number.is_number() || number.is_boolean() ? number : Json(text);
  }
  document["provenance"] = provenance();
  document["values"] = values;
  return document.dump(1, ' ', false, Json::error_handler_t::replace) + '\n';
}

} // namespace upscaling
