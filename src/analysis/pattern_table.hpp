/// The distinct binary patterns that a group of signals can show, and how many inputs lead to each.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "analysis/counts.hpp"
#include "analysis/slices.hpp"

namespace axmed {

/// A row is the set of inputs of one weight that give one pattern. The rows partition the group's inputs.
struct PatternTable {
  struct Row {
    Count count;   ///< How many inputs.
    Bits example;  ///< One of them.
  };

  std::vector<Signal> signals;
  std::vector<Row> rows;
  /// For each row, key_words() words: a bit for each signal, and the weight in the top byte of the last word.
  std::vector<std::uint64_t> keys;

  static PatternTable of_input(Signal input);

  [[nodiscard]] std::size_t size() const { return rows.size(); }
  [[nodiscard]] std::size_t key_words() const { return (signals.size() + 8 + 63) / 64; }
  [[nodiscard]] std::size_t bytes() const { return rows.capacity() * sizeof(Row) + keys.capacity() * 8; }
  [[nodiscard]] int weight(std::size_t row) const { return static_cast<int>(keys[(row + 1) * key_words() - 1] >> 56); }
  [[nodiscard]] bool value(std::size_t row, std::size_t signal) const {
    return ((keys[row * key_words() + signal / 64] >> (signal % 64)) & 1) != 0;
  }
};

/// Runs a program on every pair of rows of two tables: the inner table's rows lie across the lanes, and the outer
/// table's are taken one at a time. The program's inputs are the inner table's signals, then the outer one's.
class Product {
 public:
  /// Up to 64 inner rows, which share a word of each slice.
  struct Word {
    std::vector<std::uint32_t>::const_iterator rows;
    int size = 0;
    [[nodiscard]] std::uint64_t mask() const { return ~std::uint64_t{0} >> (64 - size); }
  };

  /// With `by_weight`, the rows of a word all have the same weight, and the words are in order of weight.
  Product(const PatternTable& inner, const PatternTable& outer, const Program& program, bool by_weight);

  [[nodiscard]] std::size_t slices() const { return (words_.size() + Slice::words - 1) / Slice::words; }

  /// Puts one slice of inner rows in place, and returns its words.
  std::span<const Word> load(std::size_t slice);
  /// Runs the loaded rows against one outer row.
  void run_with(std::size_t outer_row);
  [[nodiscard]] const Slice& output(std::size_t index) const { return slots_[program_.outputs[index]]; }

 private:
  const PatternTable& inner_;
  const PatternTable& outer_;
  const Program& program_;
  std::vector<std::uint32_t> order_;
  std::vector<Word> words_;
  std::vector<Slice> slots_;
  int loaded_words_ = 0;
};

/// The table of the program's outputs, which are `signals`; or nothing, if it would pass either limit.
[[nodiscard]] std::optional<PatternTable> join(const PatternTable& inner, const PatternTable& outer,
                                               const Program& program, std::vector<Signal> signals,
                                               std::size_t memory_bytes, std::size_t most_rows = SIZE_MAX);

}  // namespace axmed
