#include "cli/json_output.hpp"

#include <nlohmann/json.hpp>

namespace axmed::cli {
namespace {

using Json = nlohmann::ordered_json;

/// A file name need not be UTF-8, but JSON must be.
std::string dump(const Json& json) { return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n"; }

Json to_json(const std::vector<Record>& records);

void add(Json& json, const Record& record) {
  for (const auto& field : record.fields) {
    std::visit(
        [&]<class Value>(const Value& value) {
          if constexpr (std::is_same_v<Value, std::vector<Record>>) {
            json[field.first] = to_json(value);
          } else if constexpr (std::is_same_v<Value, Record::Nested>) {
            add(json[field.first], *value);
          } else {
            json[field.first] = value;
          }
        },
        field.second);
  }
}

Json to_json(const std::vector<Record>& records) {
  Json array = Json::array();
  for (const Record& record : records) add(array.emplace_back(Json::object()), record);
  return array;
}

void add_shape(Json& json, const Network& net) {
  json["inputs"] = net.inputs();
  json["rank"] = net.rank();
  if (const Sliding* graph = net.sliding())
    json["window"] = {{"width", graph->window.width}, {"height", graph->window.height}};
}

Json to_json(const Cost& cost) {
  return {{"cas", cost.cas},
          {"ops", cost.ops},
          {"registers", cost.registers},
          {"latency", cost.latency},
          {"published", cost.published},
          {"area", cost.area}};
}

void add(Json& json, const RankDistribution& quality) {
  // A sample without an error settles nothing.
  json["exact"] = quality.estimate && quality.distance() == 0 ? Json() : Json(quality.exact());
  json["estimate"] = quality.estimate.has_value();
  json["q"] = quality.q;
  json["h0"] = quality.h0;
  json["d_left"] = quality.d_left;
  json["d_right"] = quality.d_right;
  json["error_rate"] = quality.error_rate;
  json["mean_abs_error"] = quality.mean_abs_error;
  json["bias"] = quality.bias;
  if (const auto& estimate = quality.estimate) {
    json["samples"] = estimate->samples;
    json["interval"] = {{"confidence", 0.95},
                        {"q", {estimate->q.low, estimate->q.high}},
                        {"h0", {1 - estimate->error_rate.high, 1 - estimate->error_rate.low}},
                        {"error_rate", {estimate->error_rate.low, estimate->error_rate.high}}};
  }
  json["histogram"] = quality.histogram;
  Json& ones = json["ones"];
  for (const Count count : quality.ones) ones.push_back(to_decimal(count));
  const auto witness = [](const std::vector<int>& values) { return values.empty() ? Json() : Json(values); };
  json["witness"] = {{"left", witness(quality.witness_left)}, {"right", witness(quality.witness_right)}};
}

void add(Json& json, const Design& design) {
  add_shape(json, design.network);
  add(json, design.quality);
  json["cost"] = to_json(design.cost);
}

Json to_json(const Number& number) {
  return std::visit([](auto value) { return Json(value); }, number);
}

}  // namespace

std::string json_of(const Design& design, const Record& more, const Record& search) {
  Json json;
  add(json, design);
  add(json, more);
  if (!search.fields.empty()) add(json["search"], search);
  return dump(json);
}

std::string json_of(const std::vector<NamedDesign>& designs, const std::vector<Record>& more) {
  Json array = Json::array();
  for (std::size_t i = 0; i < designs.size(); ++i) {
    Json& json = array.emplace_back(Json{{"name", designs[i].name}, {"source", designs[i].source}});
    add(json, designs[i].design);
    if (!more.empty()) add(json, more[i]);
  }
  return dump(array);
}

std::string json_of(const CheckResult& result) {
  Json json{{"inputs", result.inputs}, {"rank", result.rank}, {"proved", result.proved}};
  if (result.quality) add(json, *result.quality);
  if (result.network) json["cost"] = to_json(cost_of(*result.network));
  const std::optional<bool> exact = result.exact();
  json["exact"] = exact ? Json(*exact) : Json();
  json["latency"] = result.latency ? Json(*result.latency) : Json();
  Json& example = json["counterexample"];
  if (const std::optional<Counterexample>& found = result.counterexample) {
    for (const Number& value : found->input) example["input"].push_back(to_json(value));
    example["output"] = found->output ? to_json(*found->output) : Json();
    example["expected"] = to_json(found->expected);
  }
  json["tried"] = result.tried;
  json["verdict"] = result.verdict;
  json["assumptions"] = result.assumptions;
  return dump(json);
}

std::string json_of(const Record& record) { return dump(to_json(std::vector{record})[0]); }

std::string json_of(const std::vector<Record>& records) { return dump(to_json(records)); }

std::string json_of_file(const std::string& path, const Network& net, const Cost& cost) {
  Json json{{"file", path}};
  add_shape(json, net);
  json["cost"] = to_json(cost);
  return dump(json);
}

}  // namespace axmed::cli
