/// Tables of the distinct binary patterns that a group of signals can show, with the number of binary inputs that lead
/// to each pattern; and the operations that combine two such tables.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "analysis/counts.hpp"
#include "analysis/slices.hpp"

namespace axmed {

/// A row stands for all the binary inputs of the group that have one weight and put one pattern on `signals`. Every
/// binary input of the group belongs to exactly one row.
struct PatternTable {
  struct Row {
    Count count;   ///< The number of binary inputs that the row stands for.
    Bits example;  ///< One of these binary inputs.
  };

  std::vector<Signal> signals;
  std::vector<Row> rows;
  /// The key of each row, in key_words() consecutive words. Bit i of a key is the value of `signals[i]`, and the top
  /// byte of the key's last word is the weight.
  std::vector<std::uint64_t> keys;

  /// Returns the table of a single input of the network, which has one row for 0 and one row for 1.
  static PatternTable of_input(Signal input);

  [[nodiscard]] std::size_t size() const { return rows.size(); }
  [[nodiscard]] std::size_t key_words() const { return (signals.size() + 8 + 63) / 64; }
  [[nodiscard]] std::size_t bytes() const { return rows.capacity() * sizeof(Row) + keys.capacity() * 8; }
  [[nodiscard]] int weight(std::size_t row) const { return static_cast<int>(keys[(row + 1) * key_words() - 1] >> 56); }
  /// Returns a signal's value in a row. `signal` is an index into `signals`.
  [[nodiscard]] bool value(std::size_t row, std::size_t signal) const {
    return ((keys[row * key_words() + signal / 64] >> (signal % 64)) & 1) != 0;
  }
};

/// Runs a program on every pair of rows of two tables, without storing the results. The inner table's rows are spread
/// across the lanes of a slice, and the outer table's rows are taken one at a time. The program's inputs are the inner
/// table's signals, followed by the outer table's signals.
///
/// For each slice, call load(). Then, for each outer row, call run_with() and read output().
class Product {
 public:
  /// Up to 64 inner rows that occupy one 64-bit word of a slice. Lane i holds the row `rows[i]`, for i below `size`.
  struct Word {
    std::vector<std::uint32_t>::const_iterator rows;
    int size = 0;
    /// Returns a word with a 1 in each lane that holds a row.
    [[nodiscard]] std::uint64_t mask() const { return ~std::uint64_t{0} >> (64 - size); }
  };

  /// With `by_weight`, all rows of a word have the same weight, and the words are in ascending order of weight. The
  /// tables and the program must outlive this object.
  Product(const PatternTable& inner, const PatternTable& outer, const Program& program, bool by_weight);

  [[nodiscard]] std::size_t slices() const { return (words_.size() + Slice::words - 1) / Slice::words; }

  /// Loads the inner rows of slice number `slice` into the program's inputs, and returns the words of that slice.
  std::span<const Word> load(std::size_t slice);
  /// Runs the program on the loaded inner rows, each combined with the given outer row.
  void run_with(std::size_t outer_row);
  [[nodiscard]] const Slice& output(std::size_t index) const { return slots_[program_.outputs[index]]; }

 private:
  const PatternTable& inner_;
  const PatternTable& outer_;
  const Program& program_;
  std::vector<std::uint32_t> order_;  ///< The numbers of the inner rows, in the order in which they fill the words.
  std::vector<Word> words_;
  std::vector<Slice> slots_;
  int loaded_words_ = 0;
};

/// Runs the program on every pair of rows, and returns the table of the program's outputs, which are `signals`. Returns
/// nothing if that table would need more than `memory_bytes` or have more than `most_rows` rows.
[[nodiscard]] std::optional<PatternTable> join(const PatternTable& inner, const PatternTable& outer,
                                               const Program& program, std::vector<Signal> signals,
                                               std::size_t memory_bytes, std::size_t most_rows = SIZE_MAX);

}  // namespace axmed
