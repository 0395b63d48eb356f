/// Implements the bit-sliced interpreter, the transposition of bit matrices, and the compiler that assigns signals to
/// slots. Highway includes this file once for each instruction set; the part under HWY_ONCE is compiled only once.
#include "analysis/slices.hpp"

#include <numeric>

#include "support/vectors.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "analysis/slices.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace axmed::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Runs every gate on the first `Words` words of the slots. A gate loads both sources before it stores, so a result may
/// reuse the slot of a source.
template <int Words>
void run_words(const Program& program, Slice* slots) {
  const hn::CappedTag<std::uint64_t, Words> tag;
  for (const Gate gate : program.gates) {
    for (std::size_t i = 0; i < Words; i += hn::Lanes(tag)) {
      const auto a = hn::Load(tag, &slots[gate.a].word[i]);
      const auto b = hn::Load(tag, &slots[gate.b].word[i]);
      hn::Store(hn::And(a, b), tag, &slots[gate.low].word[i]);
      hn::Store(hn::Or(a, b), tag, &slots[gate.high].word[i]);
    }
  }
}

void run_gates(const Program& program, Slice* slots, int words) {
  if (words <= 2) return run_words<2>(program, slots);
  if (words <= 8) return run_words<8>(program, slots);
  run_words<Slice::words>(program, slots);
}

/// One step of transposing a 64 by 64 bit matrix. Within every square block of side 2 * Size, this swaps the two
/// off-diagonal blocks of side Size. `mask` selects the lower Size bits of every 2 * Size bits.
template <int Size>
void swap_blocks(std::uint64_t* rows) {
  const hn::CappedTag<std::uint64_t, Size> tag;
  const auto mask = hn::Set(tag, ~std::uint64_t{0} / ((std::uint64_t{1} << Size) + 1));
  for (std::size_t block = 0; block < 64; block += std::size_t{2} * Size) {
    for (std::size_t i = block; i < block + Size; i += hn::Lanes(tag)) {
      const auto upper = hn::LoadU(tag, rows + i);
      const auto lower = hn::LoadU(tag, rows + i + Size);
      const auto change = hn::And(hn::Xor(hn::ShiftRight<Size>(upper), lower), mask);
      hn::StoreU(hn::Xor(upper, hn::ShiftLeft<Size>(change)), tag, rows + i);
      hn::StoreU(hn::Xor(lower, change), tag, rows + i + Size);
    }
  }
}

void transpose_rows(std::uint64_t* rows) {
  swap_blocks<32>(rows);
  swap_blocks<16>(rows);
  swap_blocks<8>(rows);
  swap_blocks<4>(rows);
  swap_blocks<2>(rows);
  swap_blocks<1>(rows);
}

}  // namespace axmed::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace axmed {

void run(const Program& program, Slice* slots, int words) { AXMED_VECTORISED(run_gates)(program, slots, words); }

void transpose(std::array<std::uint64_t, 64>& rows) { AXMED_VECTORISED(transpose_rows)(rows.data()); }

Program Compiler::compile(std::span<const Signal> inputs, std::span<const int> nodes, std::span<const Signal> outputs) {
  Program program;
  for (const Signal input : inputs) slot_[input] = program.slots++;
  for (const int node : nodes) {
    ++reads_[nodes_[node].a];
    ++reads_[nodes_[node].b];
  }
  for (const Signal output : outputs) ++reads_[output];

  // Slots are allocated like registers: a signal's slot becomes free after the signal's last read, unless the slot
  // holds an input. The outputs are read only at the very end, so their slots are never reused.
  std::vector<int> free;
  const auto release_if_done = [&](Signal signal) {
    if (reads_[signal] == 0 && std::cmp_greater_equal(slot_[signal], inputs.size())) free.push_back(slot_[signal]);
  };
  const auto read = [&](Signal signal) {
    --reads_[signal];
    release_if_done(signal);
    return slot_[signal];
  };
  const auto define = [&](Signal signal) {
    if (free.empty()) free.push_back(program.slots++);
    slot_[signal] = free.back();
    free.pop_back();
    return slot_[signal];
  };
  program.gates.reserve(nodes.size());
  for (const int node : nodes) {
    const Node& sources = nodes_[node];
    const Signal low = inputs_ + 2 * node;
    program.gates.push_back({read(sources.a), read(sources.b), define(low), define(low + 1)});
    release_if_done(low);
    release_if_done(low + 1);
  }
  for (const Signal output : outputs) program.outputs.push_back(read(output));
  return program;
}

Program compile(const Network& net) {
  const Network active = net.pruned();
  std::vector<int> numbers(std::max(active.inputs(), active.size()));
  std::iota(numbers.begin(), numbers.end(), 0);
  const std::span<const int> all = numbers;
  return Compiler(active.inputs(), active.nodes())
      .compile(all.first(active.inputs()), all.first(active.size()), std::array{active.output()});
}

}  // namespace axmed
#endif
