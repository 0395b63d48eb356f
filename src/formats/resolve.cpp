/// From pairs as written to a network. Whatever is assumed is reported, and what cannot safely be assumed is asked for.
#include <fmt/core.h>

#include <algorithm>

#include "analysis/engines.hpp"
#include "formats/readers.hpp"
#include "network/graph.hpp"
#include "network/pair_list.hpp"

namespace axmed {
namespace {

/// Many even networks only bring the two middle values to the two middle wires.
bool leaves_middle_unordered(PairList list) {
  const int half = list.wires / 2;
  const auto is_exact = [&](int rank) {
    list.output = rank - 1;
    const Network net = to_network(list, rank);
    const auto counts = count_automatically(net, {.memory_bytes = std::size_t{1} << 26, .work = 1e8});
    return counts && distribution_from(net, *counts).exact();
  };
  if (list.wires % 2 == 1 || list.pairs.size() >= max_nodes || is_exact(half)) return false;
  list.pairs.push_back({half - 1, half});
  return is_exact(half) && is_exact(half + 1);
}

class Resolver {
 public:
  Resolver(const Source& source, const RawPairs& raw, const ReadOptions& options)
      : source_(source), raw_(raw), options_(options), start_(raw.pairs.empty() ? 0 : raw.pairs[0].first.offset) {
    for (const auto& [low, high] : raw.pairs) {
      for (const Placed& end : {low, high}) {
        if (end.value < 0)
          source.fail(end.offset, fmt::format("wire {} is out of range; no wire is negative", end.value));
        if (!lowest_ || end.value < lowest_->value) lowest_ = end;
        if (!highest_ || end.value > highest_->value) highest_ = end;
      }
    }
  }

  ReadResult run() {
    base_ = first_wire();
    PairList list{.wires = count_wires()};
    for (const auto& [low, high] : raw_.pairs) {
      list.pairs.push_back({wire(low, list.wires), wire(high, list.wires)});
      if (low.value == high.value) source_.fail(low.offset, fmt::format("wire {} is compared with itself", low.value));
    }
    if (options_.order_middle) {
      if (list.wires % 2 == 1) source_.fail(start_, "--order-middle needs an even number of inputs");
      list.pairs.push_back({list.wires / 2 - 1, list.wires / 2});
    }
    const std::optional<int> asked = options_.rank ? options_.rank : raw_.rank;
    const std::size_t place = raw_.inputs ? raw_.inputs->offset : start_;
    const int half = list.wires / 2;
    if ((!asked || asked == half || asked == half + 1) && !raw_.rank && leaves_middle_unordered(list)) {
      const std::string fault =
          "the network leaves its two middle values unordered, and --order-middle adds the last comparator";
      if (!asked) {
        source_.fail(
            place,
            fmt::format("{} inputs, an even number, have no single median; choose --rank {} or --rank {}. Also, {}",
                        list.wires, half, half + 1, fault));
      }
      assumptions_.push_back("it is meant as it stands, though " + fault);
    }
    const int rank = rank_at(source_, place, list.wires, asked);
    list.output = output_wire(list.wires, rank);
    return {to_network(list, rank), std::move(assumptions_)};
  }

 private:
  [[nodiscard]] int first_wire() const {
    if (options_.one_based) return *options_.one_based ? 1 : 0;
    if (!raw_.zero_based && lowest_ && lowest_->value > 0) {
      source_.fail(lowest_->offset,
                   "no pair uses wire 0; give --one-based if the wires count from 1, or --zero-based "
                   "if input 0 is unused");
    }
    return 0;
  }

  int count_wires() {
    if (options_.inputs) {
      if (raw_.inputs && raw_.inputs->value != *options_.inputs) {
        source_.fail(raw_.inputs->offset,
                     fmt::format("the text has {} inputs, but --inputs says {}", raw_.inputs->value, *options_.inputs));
      }
      static_cast<void>(rank_at(source_, start_, *options_.inputs, 1));
      return *options_.inputs;
    }
    if (raw_.inputs) {
      if (raw_.inputs->value >= 1 && raw_.inputs->value <= max_inputs) return static_cast<int>(raw_.inputs->value);
      source_.fail(raw_.inputs->offset,
                   fmt::format("a network has 1 to {} inputs, not {}", max_inputs, raw_.inputs->value));
    }
    if (!highest_) source_.fail(0, "there are no pairs here; for a network without any, give --inputs");
    const int wires = wire(*highest_, max_inputs) + 1;
    assumptions_.push_back(fmt::format("{} inputs, as the highest wire is {} (--inputs)", wires, highest_->value));
    return wires;
  }

  [[nodiscard]] int wire(Placed end, int wires) const {
    if (end.value < base_ || end.value >= wires + base_) {
      source_.fail(end.offset, fmt::format("wire {} is out of range; with {} inputs, wires run from {} to {}",
                                           end.value, wires, base_, wires - 1 + base_));
    }
    return static_cast<int>(end.value) - base_;
  }

  int output_wire(int wires, int rank) {
    if (options_.output_wire) return wire({*options_.output_wire, start_}, wires);
    if (raw_.output) return wire(*raw_.output, wires);
    const bool odd = wires % 2 == 1;
    const int output = odd ? wires / 2 : rank - 1;
    // That the median is on the middle wire is part of the JSON format, and no assumption.
    if (!odd || !raw_.zero_based || rank != output + 1) {
      assumptions_.push_back(fmt::format("the output is wire {}, {} (--output-wire)", output + base_,
                                         odd ? "the middle one" : "where a sorter leaves this rank"));
    }
    return output;
  }

  const Source& source_;
  const RawPairs& raw_;
  const ReadOptions& options_;
  std::size_t start_;
  std::optional<Placed> lowest_;
  std::optional<Placed> highest_;
  int base_ = 0;
  std::vector<std::string> assumptions_ = raw_.assumptions;
};

}  // namespace

void RawPairs::add(const Source& source, Placed low, Placed high) {
  if (pairs.size() >= max_nodes) {
    throw LimitError(fmt::format("{}: more than the limit of {} nodes", source.place(low.offset), max_nodes));
  }
  pairs.emplace_back(low, high);
}

int rank_at(const Source& source, std::size_t offset, int inputs, std::optional<int> rank) {
  try {
    return checked_rank(inputs, rank);
  } catch (const InputError& error) {
    source.fail(offset, error.what());
  }
}

ReadResult resolve(const Source& source, const RawPairs& raw, const ReadOptions& options) {
  return Resolver(source, raw, options).run();
}

}  // namespace axmed
