/// Reads and writes technology files. Such a file is a JSON object with the areas of a multiplexer, a comparator and a
/// register, which the `area` cost model uses.
#include <fmt/format.h>

#include "axmed/io.hpp"
#include "formats/technology.hpp"
#include "support/files.hpp"

namespace axmed {

Technology technology_in(const JsonValue& object) {
  const auto area = [&](std::string_view key) {
    const JsonValue& value = object.at(key);
    const double number = value.number(fmt::format("\"{}\"", key));
    if (!(number >= 1e-4 && number <= 1e9))
      value.fail(fmt::format("an area must be from 0.0001 to 1e9, not {}", number));
    return number;
  };
  return {area("mux"), area("comparator"), area("register")};
}

std::string technology_members(const Technology& technology) {
  return fmt::format("  \"mux\": {},\n  \"comparator\": {},\n  \"register\": {}", technology.mux, technology.comparator,
                     technology.reg);
}

Technology read_technology(const std::filesystem::path& path) {
  const Source source(read_file(path), path.string());
  const JsonValue root = JsonValue::parse(source);
  root.expect_format("axmed-technology", 1);
  return technology_in(root);
}

void write_technology(const Technology& technology, const std::string& origin, const std::filesystem::path& path) {
  write_file(path,
             fmt::format("{{\n  \"format\": \"axmed-technology\",\n  \"version\": 1,\n  \"origin\": {},\n{}\n}}\n",
                         json_string(origin), technology_members(technology)));
}

}  // namespace axmed
