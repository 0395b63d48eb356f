/// Packs test inputs into slices, and runs gates on the slices: on binary values, the minimum is an AND and the maximum
/// is an OR. Highway compiles the first half of this file once for each instruction set.
#include "search/test_set.hpp"

#include <algorithm>

#include "support/vectors.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "search/test_set.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace axmed::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

HWY_INLINE void run_genes(const Gene* first, const Gene* last, Slice* wires) {
  const hn::CappedTag<std::uint64_t, Slice::words> tag;
  for (; first != last; ++first) {
    std::uint64_t* const low = wires[first->low].word.data();
    std::uint64_t* const high = wires[first->high].word.data();
    const std::uint64_t* const source = wires[first->source].word.data();
#pragma GCC unroll 4
    for (std::size_t i = 0; i < Slice::words; i += hn::Lanes(tag)) {
      const auto a = hn::Load(tag, low + i);
      const auto b = hn::Load(tag, source + i);
      hn::Store(hn::And(a, b), tag, low + i);
      hn::Store(hn::Or(a, b), tag, high + i);
    }
  }
}

/// Copies one slice's wires from `planes` to `scratch`, runs the gates there, and returns the mass of the wrong
/// answers. `planes[wires]` holds the right answers, and `masses` has one entry for each word. errors_by_word() reads
/// the output that is left in `scratch`.
Score score_slice(const Slice* planes, int wires, const Score* masses, std::span<const Gene> gates, Wire output,
                  Slice* scratch) {
  const hn::CappedTag<std::uint64_t, Slice::words> tag;
  for (int wire = 0; wire < wires; ++wire) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < Slice::words; i += hn::Lanes(tag)) {
      hn::Store(hn::Load(tag, &planes[wire].word[i]), tag, &scratch[wire].word[i]);
    }
  }
  run_genes(gates.data(), gates.data() + gates.size(), scratch);
  Score sum = 0;
#pragma GCC unroll 16
  for (int w = 0; w < Slice::words; ++w) {
    sum += masses[w] * static_cast<Score>(hwy::PopCount(scratch[output].word[w] ^ planes[wires].word[w]));
  }
  return sum;
}

}  // namespace axmed::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace axmed {

TestSet::TestSet(const Layout& layout, std::vector<Gene> prefix) : layout_(layout), prefix_(std::move(prefix)) {}

void TestSet::add(std::span<const Bits> inputs, Score mass) {
  // Lanes that are left empty hold all zeros, which every network answers rightly.
  const std::size_t word = words_++ % Slice::words;
  const std::size_t planes = layout_.wires + 1;
  if (word == 0) {
    planes_.resize(planes_.size() + planes, Slice{});
    masses_.emplace_back();
  }
  masses_.back()[word] = mass;
  std::array<std::uint64_t, max_wires> values{};
  for (int first = 0; first < layout_.inputs; first += 64) {
    std::array<std::uint64_t, 64> matrix{};
    for (std::size_t i = 0; i < inputs.size(); ++i) matrix[i] = static_cast<std::uint64_t>(inputs[i] >> first);
    transpose(matrix);
    std::ranges::copy(matrix, values.begin() + first);
  }
  for (const Gene gate : prefix_) {
    const std::uint64_t maximum = values[gate.low] | values[gate.source];
    values[gate.low] &= values[gate.source];
    values[gate.high] = maximum;
  }
  Slice* const slice = &planes_[planes_.size() - planes];
  for (int wire = 0; wire < layout_.wires; ++wire) slice[wire].word[word] = values[wire];
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (weight_of(inputs[i]) > layout_.inputs - layout_.rank) slice[layout_.wires].word[word] |= std::uint64_t{1} << i;
  }
}

Score TestSet::score(std::size_t slice, std::span<const Gene> gates, Wire output, Slice* scratch) const {
  return AXMED_VECTORISED(score_slice)(wires(slice), layout_.wires, masses_[slice].data(), gates, output, scratch);
}

std::vector<std::uint64_t> TestSet::errors_by_word(std::span<const Gene> gates, Wire output, Slice* scratch) const {
  std::vector<std::uint64_t> errors;
  for (std::size_t slice = 0; slice < slices(); ++slice) {
    static_cast<void>(score(slice, gates, output, scratch));
    for (int w = 0; w < Slice::words; ++w) {
      errors.push_back(scratch[output].word[w] ^ wires(slice)[layout_.wires].word[w]);
    }
  }
  errors.resize(words_);
  return errors;
}

}  // namespace axmed
#endif
