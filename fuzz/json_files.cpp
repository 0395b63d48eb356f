/// The readers of our JSON formats: sliding networks, pair lists, technology files and sweep settings.
#include <cstdint>

#include "axmed/io.hpp"
#include "formats/technology.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace axmed;
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  try {
    static_cast<void>(cost_of(parse_network(text, "fuzz", {.format = Format::json}).network));
  } catch (const Error&) {
  }
  try {
    const Source source(text, "fuzz");
    const JsonValue root = JsonValue::parse(source);
    static_cast<void>(technology_in(root));
    root.expect_format("axmed-sweep", 1);
    static_cast<void>(root.at("settings").at("--seed").string("--seed"));
  } catch (const Error&) {
  }
  return 0;
}
