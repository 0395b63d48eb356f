/// Keeps the pool free of equivalent inputs, packs the inputs into a test set, and adjusts their penalties.
#include "search/pool.hpp"

#include <algorithm>

namespace axmed {

void Pool::set_prefix(const Layout& layout, std::vector<Gene> prefix, bool forget) {
  layout_ = layout;
  prefix_ = std::move(prefix);
  patterns_.clear();
  if (forget) entries_.clear();
  std::erase_if(entries_, [&](const Entry& entry) { return !patterns_.insert(after_prefix(entry.input)).second; });
}

/// Returns the pattern that the prefix leaves on the wires. Inputs with the same pattern need only one test. If the
/// layout has copies, the input is returned unchanged, so only identical inputs count as the same.
Bits Pool::after_prefix(Bits input) const {
  if (layout_.copies) return input;
  for (const Gene gate : prefix_) {
    const Bits out_of_order = (input >> gate.low) & ~(input >> gate.high) & 1;
    input ^= out_of_order << gate.low | out_of_order << gate.high;
  }
  return input;
}

void Pool::add(std::span<const Bits> inputs) {
  for (const Bits input : inputs) {
    if (patterns_.insert(after_prefix(input)).second) entries_.push_back({input});
  }
}

std::vector<Bits> Pool::inputs() const {
  std::vector<Bits> result;
  result.reserve(entries_.size());
  for (const Entry& entry : entries_) result.push_back(entry.input);
  return result;
}

void Pool::load(Tail current) {
  const auto cheap =
      std::stable_partition(entries_.begin(), entries_.end(), [](const Entry& entry) { return entry.penalty > 1.0; });
  std::ranges::stable_sort(entries_.begin(), cheap, std::greater(), &Entry::penalty);
  TestSet tests(layout_, prefix_);
  word_starts_.clear();
  std::vector<Bits> word;
  for (std::size_t next = 0; next < entries_.size();) {
    word_starts_.push_back(next);
    const double penalty = entries_[next].penalty;
    for (word.clear();
         next < entries_.size() && word.size() < 64 && entries_[next].penalty > tuning.penalties.same_word * penalty;
         ++next) {
      word.push_back(entries_[next].input);
    }
    tests.add(word, static_cast<Score>(base_ * penalty * score_per_unit));
  }
  scorer_.load(std::move(tests), current);
}

void Pool::review(Tail current, double base) {
  base_ = base;
  const double fade = scorer_.current() == 0 ? tuning.penalties.quick_fade : tuning.penalties.slow_fade;
  for (Entry& entry : entries_) entry.penalty = std::max(entry.penalty * fade, 1.0);
  const std::vector<std::uint64_t> errors = scorer_.rescore(current);
  for (std::size_t word = 0; word < errors.size(); ++word) {
    for (std::uint64_t lanes = errors[word]; lanes != 0; lanes &= lanes - 1) {
      double& penalty = entries_[word_starts_[word] + std::countr_zero(lanes)].penalty;
      penalty = std::min(penalty * tuning.penalties.rise, tuning.penalties.highest / base);
    }
  }
  load(current);
}

}  // namespace axmed
