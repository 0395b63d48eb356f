/// Implements the product and the join of two pattern tables. Keys are transposed into bit slices to run a program, and
/// the results are transposed back into keys, which a hash table merges.
#include "analysis/pattern_table.hpp"

#include <algorithm>
#include <numeric>

#include "analysis/watch.hpp"

namespace axmed {
namespace {

/// Adds rows to a table, and merges rows with equal keys by adding their counts.
class Merger {
 public:
  explicit Merger(PatternTable& table) : table_(table), words_(table.key_words()) {}

  /// Makes room for `more` further rows. Returns false if the new storage and the old, which coexist while the rows are
  /// moved, would exceed `memory_bytes`, or if the capacity would exceed 2^30 rows.
  bool reserve(std::size_t more, std::size_t memory_bytes) {
    if (table_.size() + more <= capacity_) return true;
    capacity_ = std::bit_ceil(table_.size() + more);
    const std::size_t row_bytes = sizeof(PatternTable::Row) + 8 * words_ + 4 * sizeof(std::uint32_t);
    if (capacity_ * row_bytes + table_.bytes() > memory_bytes || capacity_ > std::size_t{1} << 30) return false;
    table_.rows.reserve(capacity_);
    table_.keys.reserve(capacity_ * words_);
    slots_.assign(4 * capacity_, 0);
    shift_ = 64 - std::countr_zero(slots_.size());
    for (std::uint32_t row = 0; row < table_.size(); ++row) {
      Watch::tick();
      slot_of(&table_.keys[row * words_]) = row + 1;
    }
    return true;
  }

  /// Adds, under `key`, every combination of an input of row `a` with an input of row `b`. The two rows come from
  /// groups with disjoint inputs, so their counts multiply. reserve() must have made room.
  void add(const std::uint64_t* key, const PatternTable::Row& a, const PatternTable::Row& b) {
    std::uint32_t& slot = slot_of(key);
    if (slot != 0) {
      table_.rows[slot - 1].count += a.count * b.count;
      return;
    }
    table_.rows.push_back({a.count * b.count, a.example | b.example});
    for (std::size_t w = 0; w < words_; ++w) table_.keys.push_back(key[w]);
    slot = static_cast<std::uint32_t>(table_.size());
  }

 private:
  /// Returns the slot that holds the row with this key, or else the empty slot where that row belongs.
  std::uint32_t& slot_of(const std::uint64_t* key) {
    std::uint64_t hash = 0;
    for (std::size_t w = 0; w < words_; ++w) hash = (hash ^ key[w] ^ (key[w] >> 29)) * 0x9e3779b97f4a7c15;
    for (std::size_t i = hash >> shift_;; ++i) {
      std::uint32_t& slot = slots_[i & (slots_.size() - 1)];
      if (slot == 0) return slot;
      const std::uint64_t* other = &table_.keys[(slot - 1) * words_];
      if (key[0] == other[0] && (words_ == 1 || std::equal(key + 1, key + words_, other + 1))) return slot;
    }
  }

  PatternTable& table_;
  std::size_t words_;  ///< 64-bit words in a key.
  std::size_t capacity_ = 0;
  std::vector<std::uint32_t> slots_;  ///< Hash table with linear probing: a row number plus 1, or 0 if empty.
  int shift_ = 0;                     ///< The right shift that turns a hash into a slot number.
};

/// Transposes word number `word` of the product's outputs. The product holds one 64-bit word for each signal, with a
/// bit for each lane. `keys` receives one key for each of the first `lanes` lanes, with a bit for each signal, and with
/// the weight still 0.
void gather_keys(const Product& product, const PatternTable& table, std::size_t word, int lanes,
                 std::vector<std::uint64_t>& keys) {
  const std::size_t key_words = table.key_words();
  for (std::size_t k = 0; k < key_words; ++k) {
    const std::size_t first = std::min(64 * k, table.signals.size());
    const std::size_t count = std::min<std::size_t>(64, table.signals.size() - first);
    std::array<std::uint64_t, 64> matrix{};
    if (count * lanes < 128) {  // Moving this few bits one by one is quicker than a full transposition.
      for (std::size_t s = 0; s < count; ++s) {
        const std::uint64_t values = product.output(first + s).word[word];
        for (int lane = 0; lane < lanes; ++lane) matrix[lane] |= ((values >> lane) & 1) << s;
      }
    } else {
      for (std::size_t s = 0; s < count; ++s) matrix[s] = product.output(first + s).word[word];
      transpose(matrix);
    }
    for (int lane = 0; lane < lanes; ++lane) keys[lane * key_words + k] = matrix[lane];
  }
}

}  // namespace

PatternTable PatternTable::of_input(Signal input) {
  return {{input}, {{1, 0}, {1, bit(input)}}, {0, std::uint64_t{1} << 56 | 1}};
}

Product::Product(const PatternTable& inner, const PatternTable& outer, const Program& program, bool by_weight)
    : inner_(inner), outer_(outer), program_(program), order_(inner.size()), slots_(program.slots) {
  // A counting sort of the inner rows into `order_`, with one run for each weight, or a single run without `by_weight`.
  // `next[run]` is where the run's next row goes. Each run is cut into words of up to 64 rows.
  const auto run_of = [&](std::size_t row) { return by_weight ? inner.weight(row) : 0; };
  std::vector<std::uint32_t> next(by_weight ? max_inputs + 2 : 2);
  for (std::size_t row = 0; row < inner.size(); ++row) ++next[run_of(row) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (std::size_t run = 0; run + 1 < next.size(); ++run) {
    for (std::uint32_t first = next[run]; first < next[run + 1]; first += 64) {
      words_.push_back({order_.begin() + first, static_cast<int>(std::min(64U, next[run + 1] - first))});
    }
  }
  for (std::uint32_t row = 0; row < inner.size(); ++row) order_[next[run_of(row)]++] = row;
}

std::span<const Product::Word> Product::load(std::size_t slice) {
  const std::size_t first = slice * Slice::words;
  loaded_words_ = static_cast<int>(std::min<std::size_t>(Slice::words, words_.size() - first));
  const std::size_t key_words = inner_.key_words();
  for (int w = 0; w < loaded_words_; ++w) {
    const Word& word = words_[first + w];
    for (std::size_t k = 0; 64 * k < inner_.signals.size(); ++k) {
      std::array<std::uint64_t, 64> matrix{};
      for (int lane = 0; lane < word.size; ++lane) matrix[lane] = inner_.keys[word.rows[lane] * key_words + k];
      transpose(matrix);
      for (std::size_t s = 64 * k; s < std::min(64 * (k + 1), inner_.signals.size()); ++s) {
        slots_[s].word[w] = matrix[s % 64];
      }
    }
  }
  return std::span(words_).subspan(first, loaded_words_);
}

void Product::run_with(std::size_t outer_row) {
  for (std::size_t s = 0; s < outer_.signals.size(); ++s) {
    slots_[inner_.signals.size() + s].word.fill(0 - static_cast<std::uint64_t>(outer_.value(outer_row, s)));
  }
  Watch::tick(16 + program_.gates.size() / 16);
  run(program_, slots_.data(), loaded_words_);
}

std::optional<PatternTable> join(const PatternTable& inner, const PatternTable& outer, const Program& program,
                                 std::vector<Signal> signals, std::size_t memory_bytes, std::size_t most_rows) {
  PatternTable table{.signals = std::move(signals)};
  const std::size_t key_words = table.key_words();
  Merger merger(table);
  Product product(inner, outer, program, false);
  std::vector<std::uint64_t> keys(64 * key_words);
  for (std::size_t slice = 0; slice < product.slices(); ++slice) {
    const auto words = product.load(slice);
    for (std::size_t outer_row = 0; outer_row < outer.size(); ++outer_row) {
      product.run_with(outer_row);
      const int outer_weight = outer.weight(outer_row);
      for (std::size_t w = 0; w < words.size(); ++w) {
        if (!merger.reserve(words[w].size, memory_bytes)) return std::nullopt;
        gather_keys(product, table, w, words[w].size, keys);
        for (int lane = 0; lane < words[w].size; ++lane) {
          const std::uint32_t row = words[w].rows[lane];
          std::uint64_t* key = &keys[lane * key_words];
          key[key_words - 1] |= static_cast<std::uint64_t>(inner.weight(row) + outer_weight) << 56;
          merger.add(key, inner.rows[row], outer.rows[outer_row]);
        }
        if (table.size() > most_rows) return std::nullopt;
      }
    }
  }
  return table;
}

}  // namespace axmed
