/// Reads a signal from a column of a text or CSV file, as spreadsheets and oscilloscopes write them.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <set>

#include "axmed/synthesis.hpp"
#include "support/files.hpp"
#include "support/source.hpp"

namespace axmed {
namespace {

/// The fields of a line, as views of the file's text.
using CsvRow = std::vector<std::string_view>;

/// Removes white space and double quotes from both ends of a field.
std::string_view without_quotes(std::string_view field) {
  constexpr std::string_view around = " \t\v\f\"";
  field.remove_prefix(std::min(field.find_first_not_of(around), field.size()));
  return field.substr(0, field.find_last_not_of(around) + 1);
}

/// Splits a line into fields. The separator is the semicolon if the line has one, since a comma may then be a decimal
/// mark. Otherwise the separator is the tab, the comma or the space, in that order of preference. A separator within
/// double quotes does not split a field. Empty fields at the end are dropped.
CsvRow fields_of(std::string_view line) {
  constexpr std::string_view dividers = ";\t,";
  const auto* const used = std::ranges::find_if(dividers, [&](char c) { return line.find(c) != std::string::npos; });
  const char separator = used == dividers.end() ? ' ' : *used;
  CsvRow row;
  bool quoted = false;
  for (std::size_t start = 0, at = 0; at <= line.size(); ++at) {
    if (at < line.size() && line[at] == '"') quoted = !quoted;
    if (at < line.size() && (quoted || line[at] != separator)) continue;
    if (separator != ' ' || at > start) row.push_back(without_quotes(line.substr(start, at - start)));
    start = at + 1;
  }
  while (!row.empty() && row.back().empty()) row.pop_back();
  return row;
}

/// Splits the text into rows, leaving out comments, empty lines and a spreadsheet's "sep=" line. No row is empty.
std::vector<CsvRow> csv_rows(std::string_view text) {
  std::vector<CsvRow> rows;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find('\n', start), text.size());
    std::string_view line = text.substr(start, end - start);
    // A '#' starts a comment only if it stands alone or before a space, since #N/A is a missing value.
    line = line.substr(0, line == "#" ? 0 : line.find("# "));
    line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
    if (CsvRow row = fields_of(line); !row.empty() && !line.starts_with("sep=")) rows.push_back(std::move(row));
  }
  return rows;
}

/// Returns a field of the row. If the row is too short, the result is an empty view at the end of the row's last field,
/// so that an error message can still give a line and a column.
std::string_view field_at(const CsvRow& row, std::size_t column) {
  return column < row.size() ? row[column] : row.back().substr(row.back().size());
}

/// Returns the field's value if the whole field is one number.
std::optional<double> sample_of(std::string_view field) {
  if (field.size() > 1 && field[0] == '+' && field[1] != '-') field.remove_prefix(1);
  double value = 0;
  const auto [stop, error] = std::from_chars(field.data(), field.data() + field.size(), value);
  return error == std::errc() && stop == field.data() + field.size() ? std::optional(value) : std::nullopt;
}

/// Returns whether a field is a number or starts like one. A damaged value, such as 1.2.3 or #N/A, counts as data, so
/// that it is reported as an error and not skipped as a heading.
bool looks_like_data(std::string_view field) { return sample_of(field) || field.find_first_of("0123456789-.#") == 0; }

std::set<std::size_t> columns_with_numbers(std::span<const CsvRow> rows) {
  std::set<std::size_t> columns;
  for (const CsvRow& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      if (sample_of(row[column])) columns.insert(column);
    }
  }
  return columns;
}

/// Returns the index of the row at which the data begins, or rows.size() if there is no data.
///
/// Titles may hold numbers and dates too, so the last row that has any data serves as a pattern. The data begins at the
/// first row that has a number in every column in which the pattern row has one. Rows just above that row are included
/// if they have data, even damaged data, in all the pattern's columns.
std::size_t first_data_row(const std::vector<CsvRow>& rows) {
  const auto last = std::find_if(rows.rbegin(), rows.rend(),
                                 [](const CsvRow& row) { return std::ranges::any_of(row, looks_like_data); });
  if (last == rows.rend()) return rows.size();
  const auto is_like_last = [&](const CsvRow& row, const auto& has_data) {
    for (std::size_t column = 0; column < last->size(); ++column) {
      if (has_data((*last)[column]) && !has_data(field_at(row, column))) return false;
    }
    return true;
  };
  std::size_t first = 0;
  while (!is_like_last(rows[first], sample_of) || !is_like_last(rows[first], looks_like_data)) ++first;
  while (first > 0 && is_like_last(rows[first - 1], looks_like_data)) --first;
  return first;
}

}  // namespace

std::vector<double> read_samples(const std::filesystem::path& path) { return read_samples(path, ""); }

std::vector<double> read_samples(const std::filesystem::path& path, const std::string& column) {
  const Source source(read_file(path), path.string());
  const auto place_of = [&](std::string_view field) { return field.data() - source.text().data(); };
  const std::vector<CsvRow> rows = csv_rows(source.text());
  std::size_t first = first_data_row(rows);
  if (first == rows.size()) source.fail(0, "there are no samples here");

  // If `column` is a heading, search for it upwards from the data. The heading need not be just above the data: a row
  // of units, or a data row with a gap in another column, may come between. `first` moves up to include such data rows.
  std::optional<std::size_t> chosen;
  for (std::size_t above = first; !column.empty() && !sample_of(column) && !chosen && above-- > 0;) {
    const std::size_t index = std::ranges::find(rows[above], column) - rows[above].begin();
    if (index == rows[above].size() || rows[above].size() < rows[first].size()) continue;
    chosen = index;
    while (first > above + 1 && looks_like_data(field_at(rows[first - 1], index))) --first;
  }
  const std::span<const CsvRow> data = std::span(rows).subspan(first);

  // If no heading matched, take the only column of numbers, or the column whose number, counted from 1, is `column`.
  const std::set<std::size_t> columns = columns_with_numbers(data);
  if (column.empty() && columns.size() <= 1) chosen = columns.empty() ? 0 : *columns.begin();
  std::vector<std::string> choices;
  for (const std::size_t each : columns) {
    const std::string_view heading = first > 0 ? field_at(rows[first - 1], each) : "";
    choices.push_back(fmt::format("{}{}", each + 1, heading.empty() ? "" : " (" + printable(heading) + ")"));
    if (!chosen && column == std::to_string(each + 1)) chosen = each;
  }
  if (!chosen) {
    source.fail(place_of(rows[first - (first > 0 ? 1 : 0)][0]),
                fmt::format("{}; give `column` the heading or the number of one of these: {}",
                            column.empty() ? "several columns hold numbers, or decimals have a comma and not a point"
                                           : fmt::format("there is no column '{}' of numbers", printable(column)),
                            fmt::join(choices, ", ")));
  }

  std::vector<double> samples;
  for (const CsvRow& row : data) {
    const std::string_view field = field_at(row, *chosen);
    const std::optional<double> value = sample_of(field);
    if (!value || !std::isfinite(*value))
      source.fail(place_of(field), fmt::format("expected one number, with a point for decimals, not '{}'",
                                               printable(field.substr(0, 40))));
    samples.push_back(*value);
  }
  return samples;
}

}  // namespace axmed
