#include "axmed/catalog.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>

#include "axmed/io.hpp"
#include "catalog/files.hpp"
#include "formats/source.hpp"
#include "network/graph.hpp"
#include "search/goal.hpp"

namespace axmed {
namespace {

std::string_view take_until(std::string_view& text, char end) {
  const std::string_view taken = text.substr(0, text.find(end));
  text.remove_prefix(std::min(taken.size() + 1, text.size()));
  return taken;
}

template <class Number>
Number number(std::string_view text) {
  Number value{};
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

/// index.tsv has a heading, and then a line for each entry: name, Q, distance and command.
std::vector<CatalogEntry> load() {
  std::map<std::string_view, std::string_view> files;
  for (const EmbeddedFile& file : catalog_files()) files[file.stem] = file.text;
  std::string_view index = files.at("index");
  take_until(index, '\n');
  std::multimap<std::tuple<int, bool, double>, CatalogEntry> sorted;
  while (!index.empty()) {
    std::string_view line = take_until(index, '\n');
    const std::string name(take_until(line, '\t'));
    CatalogEntry entry{name, parse_network(files.at(name), name).network, number<double>(take_until(line, '\t')),
                       number<int>(take_until(line, '\t')), std::string(line)};
    const std::tuple key{entry.network.inputs(), entry.network.sliding() != nullptr, cost_of(entry.network).area};
    sorted.emplace(key, std::move(entry));
  }
  std::vector<CatalogEntry> entries;
  for (auto& [key, entry] : sorted) entries.push_back(std::move(entry));
  return entries;
}

}  // namespace

const std::vector<CatalogEntry>& catalog() {
  static const std::vector<CatalogEntry> entries = load();
  return entries;
}

const CatalogEntry& catalog_entry(std::string_view name) {
  const auto found = std::ranges::find(catalog(), name, &CatalogEntry::name);
  if (found != catalog().end()) return *found;
  throw InputError(
      fmt::format("catalog:{}: the catalogue has no such name; 'axmed catalog' lists them", printable(name)));
}

std::vector<const CatalogEntry*> catalog_matches(const Network& like, const Goal& goal) {
  const Goal limits = normalized(goal);
  std::multimap<Merit, const CatalogEntry*> ranked;
  for (const CatalogEntry& entry : catalog()) {
    if (!interchangeable(entry.network, like)) continue;
    const Cost cost = cost_of(entry.network, limits.technology);
    ranked.emplace(merit_of(limits, cost.in(limits.model), cost.latency, entry.q, entry.distance), &entry);
  }
  std::vector<const CatalogEntry*> matches;
  for (const auto& [merit, entry] : ranked) matches.push_back(entry);
  return matches;
}

}  // namespace axmed
