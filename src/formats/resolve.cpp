/// Turns what a reader found, either pairs or the graph of some source code, into a Network. This settles whether wires
/// count from 0 or 1, the number of inputs, the rank and the output. Every assumption is reported to the user. Where no
/// assumption is safe, an error names the flag that settles the question.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "analysis/engines.hpp"
#include "formats/readers.hpp"
#include "network/graph.hpp"

namespace axmed {
namespace {

/// An assumption that starts with this word is a condition of the verdict; see RawText::add_condition().
constexpr std::string_view condition_opening = "that ";

/// A network under construction: the nodes so far, and the signal that each wire holds after those nodes.
struct Wiring {
  std::vector<Signal> on_wire;
  std::vector<Node> nodes;

  explicit Wiring(int wires) : on_wire(wires) { std::iota(on_wire.begin(), on_wire.end(), 0); }

  [[nodiscard]] int wires() const { return static_cast<int>(on_wire.size()); }
  [[nodiscard]] Signal next_signal() const { return wires() + 2 * static_cast<int>(nodes.size()); }

  /// Appends a node that puts the minimum of two wires on wire `low`, and the maximum on wire `high`.
  void compare(int low, int high) {
    const Signal made = next_signal();
    nodes.push_back({on_wire[low], on_wire[high]});
    on_wire[low] = made;
    on_wire[high] = made + 1;
  }
};

/// Many networks with an even number of inputs bring the two middle values to the two middle wires, but in either
/// order. This function detects such a network: the lower middle wire is not proved exact, but both middle wires are
/// proved exact after one more comparator between them. The effort of each proof is limited, to 64 MiB and a fixed
/// amount of work.
bool leaves_middle_unordered(Wiring wiring) {
  const int half = wiring.wires() / 2;
  const auto is_exact = [&](int rank) {
    const Network net(wiring.wires(), wiring.nodes, wiring.on_wire[rank - 1], rank);
    const auto counts = count_automatically(net, {.memory_bytes = std::size_t{1} << 26, .work = 1e8});
    return counts && distribution_from(net, *counts).exact();
  };
  if (wiring.wires() % 2 == 1 || wiring.nodes.size() >= max_nodes || is_exact(half)) return false;
  wiring.compare(half - 1, half);
  return is_exact(half) && is_exact(half + 1);
}

/// Settles what a text leaves open. The constructor fixes the numbering and the number of the wires. The caller then
/// builds a Wiring, and finish() chooses the rank and the output.
class Resolver {
 public:
  /// `ends` holds every wire number that the text names.
  Resolver(const Source& source, const RawText& raw, const std::vector<Placed>& ends, const ReadOptions& options)
      : source_(source), raw_(raw), options_(options), start_(ends.empty() ? 0 : ends[0].offset) {
    for (const Placed& end : ends) {
      if (end.value < 0)
        source.fail(end.offset, fmt::format("wire {} is out of range; no wire is negative", end.value));
      if (!lowest_ || end.value < lowest_->value) lowest_ = end;
      if (!highest_ || end.value > highest_->value) highest_ = end;
    }
    base_ = first_wire();
    wires_ = count_wires();
  }

  [[nodiscard]] int wires() const { return wires_; }
  /// Converts a wire number of the text to an index from 0. Throws InputError if the number is out of range.
  [[nodiscard]] int wire(Placed end) const { return wire(end, wires_); }

  /// Completes the network. `result` is the output signal, if the text computes one; otherwise a wire is chosen.
  ReadResult finish(Wiring wiring, std::optional<Signal> result = std::nullopt) {
    const int half = wires_ / 2;
    if (options_.order_middle) {
      if (wires_ % 2 == 1) source_.fail(start_, "`order_middle` needs an even number of inputs");
      // If the result is on one of the middle wires, the added comparator's output on that wire becomes the result.
      const auto held = std::ranges::find(wiring.on_wire, result);
      wiring.compare(half - 1, half);
      if (held != wiring.on_wire.end()) result = *held;
    }
    const std::optional<int> asked = options_.rank ? options_.rank : raw_.rank;
    const std::size_t place = raw_.inputs ? raw_.inputs->offset : start_;
    if ((!asked || asked == half || asked == half + 1) && !raw_.rank && leaves_middle_unordered(wiring)) {
      const std::string fault =
          "the network leaves its two middle values unordered, and `order_middle` adds the last comparator";
      if (!asked) source_.fail(place, fmt::format("{}. Also, {}", no_single_median(wires_), fault));
      assumptions_.push_back("it is meant as it stands, though " + fault);
    }
    const int rank = rank_at(source_, place, wires_, asked);
    const Signal output = result ? *result : wiring.on_wire[output_wire(wires_, rank)];
    return {Network(wires_, std::move(wiring.nodes), output, rank), std::move(assumptions_)};
  }

 private:
  /// Returns the number, 0 or 1, that the text gives to the first wire.
  [[nodiscard]] int first_wire() const {
    if (options_.one_based) return *options_.one_based ? 1 : 0;
    if (!raw_.zero_based && lowest_ && lowest_->value > 0) {
      source_.fail(lowest_->offset,
                   "no pair uses wire 0; give `one_based` if the wires count from 1, or `zero_based` "
                   "if input 0 is unused");
    }
    return 0;
  }

  /// Returns the number of inputs: from the options, or else as the text states it, or else from the highest wire.
  int count_wires() {
    if (options_.inputs) {
      if (raw_.inputs && raw_.inputs->value != *options_.inputs) {
        source_.fail(raw_.inputs->offset,
                     fmt::format("the text has {} inputs, but `inputs` says {}", raw_.inputs->value, *options_.inputs));
      }
      // This call only checks that the number of inputs is in range.
      static_cast<void>(rank_at(source_, start_, *options_.inputs, 1));
      return *options_.inputs;
    }
    if (raw_.inputs) {
      if (raw_.inputs->value >= 1 && raw_.inputs->value <= max_inputs) return static_cast<int>(raw_.inputs->value);
      source_.fail(raw_.inputs->offset,
                   fmt::format("a network has 1 to {} inputs, not {}", max_inputs, raw_.inputs->value));
    }
    if (!highest_) source_.fail(0, "there are no pairs here; for a network without any, give `inputs`");
    const int wires = wire(*highest_, max_inputs) + 1;
    assumptions_.push_back(fmt::format("{} inputs, as the highest wire is {} (`inputs`)", wires, highest_->value));
    return wires;
  }

  [[nodiscard]] int wire(Placed end, int wires) const {
    if (end.value < base_ || end.value >= wires + base_) {
      source_.fail(end.offset, fmt::format("wire {} is out of range; with {} inputs, wires run from {} to {}",
                                           end.value, wires, base_, wires - 1 + base_));
    }
    return static_cast<int>(end.value) - base_;
  }

  /// Returns the index of the output wire: from the options, or else as the text states it. Failing both, the output is
  /// the middle wire, or for an even number of wires the wire on which a sorting network leaves `rank`.
  int output_wire(int wires, int rank) {
    if (options_.output_wire) return wire({*options_.output_wire, start_}, wires);
    if (raw_.output) return wire(*raw_.output, wires);
    const bool odd = wires % 2 == 1;
    const int output = odd ? wires / 2 : rank - 1;
    // The JSON format defines the median to be on the middle wire, so that case is not reported as an assumption.
    if (!odd || !raw_.zero_based || rank != output + 1) {
      assumptions_.push_back(fmt::format("the output is wire {}, {} (`output_wire`)", output + base_,
                                         odd ? "the middle one" : "where a sorter leaves this rank"));
    }
    return output;
  }

  const Source& source_;
  const RawText& raw_;
  const ReadOptions& options_;
  std::size_t start_;             ///< The offset of the first wire number, for errors that have no better place.
  std::optional<Placed> lowest_;  ///< The lowest wire number in the text.
  std::optional<Placed> highest_;
  int base_ = 0;  ///< The text's number for the first wire: 0 or 1.
  int wires_ = 0;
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
  std::vector<Placed> ends;
  for (const auto& [low, high] : raw.pairs) ends.insert(ends.end(), {low, high});
  Resolver resolver(source, raw, ends, options);
  Wiring wiring(resolver.wires());
  for (const auto& [low, high] : raw.pairs) {
    const int first = resolver.wire(low);
    wiring.compare(first, resolver.wire(high));
    if (low.value == high.value) source.fail(low.offset, fmt::format("wire {} is compared with itself", low.value));
  }
  return resolver.finish(std::move(wiring));
}

ReadResult resolve(const Source& source, const RawGraph& raw, const ReadOptions& options) {
  Resolver resolver(source, raw, raw.wires, options);
  Wiring wiring(resolver.wires());
  // signals[s] is the network's signal for signal s of `raw`. The two differ, since the network numbers its inputs by
  // wire, and may have inputs that the code never uses.
  std::vector<Signal> signals;
  signals.reserve(raw.wires.size());
  for (const Placed& end : raw.wires) signals.push_back(resolver.wire(end));
  for (const Node& node : raw.nodes) {
    signals.insert(signals.end(), {wiring.next_signal(), wiring.next_signal() + 1});
    wiring.nodes.push_back({signals[node.a], signals[node.b]});
  }
  for (std::size_t i = 0; i < raw.wires.size(); ++i) wiring.on_wire[signals[i]] = signals[raw.last[i]];
  return resolver.finish(std::move(wiring), raw.result ? std::optional(signals[*raw.result]) : std::nullopt);
}

void RawText::add_condition(std::string_view condition) {
  assumptions.push_back(fmt::format("{}{}", condition_opening, condition));
}

std::vector<std::string> ReadResult::conditions() const {
  std::vector<std::string> found;
  for (const std::string& assumption : assumptions) {
    if (assumption.starts_with(condition_opening)) found.push_back(assumption.substr(condition_opening.size()));
  }
  return found;
}

}  // namespace axmed
