#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <utility>

#include "axmed/synthesis.hpp"
#include "support/files.hpp"
#include "support/source.hpp"

namespace axmed {

std::vector<double> read_samples(const std::filesystem::path& path) {
  const Source source(read_file(path), path.string());
  const std::string_view text = source.text();
  constexpr std::string_view around = " \t\v\f\",;";  // Spreadsheets quote values, and leave empty columns.
  std::vector<double> samples;
  bool heading_allowed = true;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find('\n', start), text.size());
    std::string_view line = text.substr(start, end - start);
    line = line.substr(0, line == "#" ? 0 : line.find("# "));  // But #N/A is a value that is missing.
    line = line.substr(0, line.find_last_not_of(around) + 1);
    if (line.empty() || line.starts_with("sep=")) continue;
    line.remove_prefix(line.find_first_not_of(" \t\""));
    if (line.size() > 1 && line[0] == '+' && line[1] != '-') line.remove_prefix(1);
    double value = 0;
    const auto [stop, error] = std::from_chars(line.data(), line.data() + line.size(), value);
    const bool whole = error == std::errc() && stop == line.data() + line.size();
    const bool is_heading =
        std::exchange(heading_allowed, false) && !whole && line.find_first_of("0123456789-.,;#") != 0;
    if (is_heading) continue;
    if (!whole || !std::isfinite(value))
      source.fail(line.data() - text.data(), fmt::format("expected one number, with a point for decimals, not '{}'",
                                                         printable(line.substr(0, 40))));
    samples.push_back(value);
  }
  if (samples.empty()) source.fail(0, "there are no samples here");
  return samples;
}

}  // namespace axmed
