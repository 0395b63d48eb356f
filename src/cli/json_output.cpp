/// Adds fields to a JSON object by parsing the object's text and printing it again, with the keys in the same order.
#include "json_output.hpp"

#include <nlohmann/json.hpp>

namespace axmed::cli {

std::string json_with(const Fields& fields, const std::string& object) {
  using Json = nlohmann::ordered_json;
  Json json = Json::parse(object);
  for (const auto& [key, value] : fields) json[key] = std::visit([](const auto& held) { return Json(held); }, value);
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace axmed::cli
