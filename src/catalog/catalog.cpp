/// Looks up the catalogue in the files that the build embeds. index.tsv has one line for each entry, and an entry's
/// name starts with its size, such as "m9-" or "w3x3-". A look-up scans the index for such a prefix, and parses only
/// the networks that match.
#include "axmed/catalog.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <mutex>

#include "axmed/io.hpp"
#include "catalog/entries.hpp"
#include "catalog/files.hpp"
#include "network/sliding.hpp"
#include "search/goal.hpp"
#include "support/source.hpp"

namespace axmed {
namespace {

/// Removes the text up to and including the first `end` from `text`, and returns the part before `end`. If there is no
/// `end`, the whole text is taken.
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

struct StoredEntry {
  CatalogEntry entry;
  Origin origin;
};

/// Returns the entry for a line of index.tsv. The line and its network are parsed on first use, and then cached by
/// name. The columns are the name, Q, the distance, the search version, whether the entry is superseded, and the
/// command that found the entry. For an entry that is already cached, `line` may be just the name.
const StoredEntry& stored_entry(std::string_view line) {
  static std::mutex mutex;
  static std::map<std::string_view, StoredEntry> entries;
  const std::string_view name = take_until(line, '\t');
  const std::lock_guard lock(mutex);
  if (const auto found = entries.find(name); found != entries.end()) return found->second;
  StoredEntry read{{std::string(name), parse_network(file_text(name), std::string(name)).network,
                    number<double>(take_until(line, '\t')), number<int>(take_until(line, '\t'))},
                   {{}, number<int>(take_until(line, '\t')), take_until(line, '\t') == "yes"}};
  read.entry.found_by = read.origin.found_by = line;
  return entries.emplace(name, std::move(read)).first->second;
}

/// Returns the entries whose lines begin with `start`, in the order of the index, which is the catalogue's order. An
/// exact entry is recognised by "-exact-" in its name.
std::vector<const CatalogEntry*> entries_from(std::string_view start, bool only_exact) {
  std::string_view index = file_text("index");
  take_until(index, '\n');  // The heading.
  std::vector<const CatalogEntry*> entries;
  while (!index.empty()) {
    const std::string_view line = take_until(index, '\n');
    if (line.starts_with(start) && (!only_exact || line.find("-exact-") < line.find('\t')))
      entries.push_back(&stored_entry(line).entry);
  }
  return entries;
}

}  // namespace

std::vector<const CatalogEntry*> catalog_entries(int inputs, bool only_exact) {
  return entries_from(fmt::format("m{}-", inputs), only_exact);
}

std::vector<const CatalogEntry*> catalog_entries(Window window, bool only_exact) {
  return entries_from(fmt::format("w{}x{}-", window.width, window.height), only_exact);
}

std::vector<const CatalogEntry*> catalog_entries(const Network& like, bool only_exact) {
  return like.sliding() == nullptr || like.footprint().has_gaps() ? catalog_entries(like.inputs(), only_exact)
                                                                  : catalog_entries(like.sliding()->window, only_exact);
}

Origin origin_of(const CatalogEntry& entry) { return stored_entry(entry.name).origin; }

const std::vector<CatalogEntry>& catalog() {
  static const std::vector<CatalogEntry> entries = [] {
    std::vector<CatalogEntry> all;
    for (const CatalogEntry* entry : entries_from("", false)) all.push_back(*entry);
    return all;
  }();
  return entries;
}

const CatalogEntry& catalog_entry(std::string_view name) {
  const auto found = entries_from(fmt::format("{}\t", name), false);
  if (!found.empty() && found[0]->name == name) return *found[0];
  throw InputError(
      fmt::format("catalog:{}: the catalogue has no such name; 'axmed catalog' lists them", printable(name)));
}

std::vector<const CatalogEntry*> catalog_matches(const Network& like, const Goal& goal) {
  const Goal limits = normalized(goal);
  std::multimap<Merit, const CatalogEntry*> ranked;
  for (const CatalogEntry* entry : catalog_entries(like)) {
    if (entry->network.rank() != like.rank()) continue;
    const Cost cost = limits.cost_of(shaped_like(entry->network, like));
    ranked.emplace(merit_of(limits, cost.in(limits.model), cost.latency, entry->q, entry->distance), entry);
  }
  std::vector<const CatalogEntry*> matches;
  matches.reserve(ranked.size());
  for (const auto& [merit, entry] : ranked) matches.push_back(entry);
  return matches;
}

}  // namespace axmed
