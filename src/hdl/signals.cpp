/// Implements the look-up of signals by name, and the graph walks that guess where a median lies in a larger design.
#include "hdl/signals.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <deque>
#include <set>
#include <utility>

#include "support/source.hpp"

namespace axmed::check {
namespace {

/// The indices in an element's name.
std::vector<int> indices_of(const std::string& element) {
  std::vector<int> indices;
  for (std::size_t at = 0; (at = element.find_first_of("([,", at)) != std::string::npos;)
    std::from_chars(&element[++at], element.data() + element.size(), indices.emplace_back());
  return indices;
}

/// Returns the name of the slice from element `left` to element `right`, in Verilog's or VHDL's notation.
std::string name_of_part(const std::string& left, const std::string& right) {
  const std::size_t last = left.find_last_of("([,") + 1;
  if (left == right) return left;
  if (left.substr(0, last) != right.substr(0, last)) return fmt::format("{} to {}", left, right);
  const char* const joint = left.ends_with(']') ? ":" : indices_of(left) > indices_of(right) ? " downto " : " to ";
  return left.substr(0, left.size() - 1) + joint + right.substr(last);
}

/// Looks up a port, a net or an array by its full name.
std::optional<Port> whole_signal(const GateDesign& design, const std::string& name, bool is_input) {
  for (const bool exactly : {true, false}) {
    const auto is_it = [&](const std::string& own) {
      return exactly ? own == name : lower_case(own) == lower_case(name);
    };
    if (const auto port = std::ranges::find_if(design.ports, is_it, &Port::name); port != design.ports.end()) {
      if (port->is_input && !is_input) return std::nullopt;
      return Port{port->name, is_input, port->is_signed, port->bits, port->elements, port->range};
    }
    if (const auto net = std::ranges::find_if(design.nets, is_it, &Net::name);
        net != design.nets.end() && !name.empty()) {
      Port inner = net->as_port(is_input);
      inner.is_inner = true;
      return inner;
    }
  }
  // An array has a net for each element.
  std::map<std::vector<int>, const Net*> elements;
  for (const Net& net : design.nets) {
    if (net.name.starts_with(name + "[") && net.name.ends_with(']')) elements.emplace(indices_of(net.name), &net);
  }
  if (elements.empty()) return std::nullopt;
  Port array{.name = name, .is_input = is_input, .is_signed = elements.begin()->second->is_signed, .is_inner = true};
  for (const auto& [indices, net] : elements) {
    array.bits.insert(array.bits.end(), net->bits.begin(), net->bits.end());
    array.elements.push_back(net->name);
  }
  return array.bits.size() % elements.size() == 0 ? std::optional(array) : std::nullopt;
}

/// Returns the part of `port` that `name` selects with the index or range at position `bracket`. A single index selects
/// an element. A range counts in declared indices for a plain vector, and in bit positions for an array of values.
std::optional<Port> part_of(Port port, const std::string& name, std::size_t bracket) {
  const std::size_t each = port.bits.size() / port.elements.size();
  int high = -1;
  const char* const end = name.data() + name.size();
  const char* const rest = std::from_chars(name.data() + bracket + 1, end, high).ptr;
  int low = high;
  const char* const second = std::find_if(rest, end, is_digit);
  if ((second == end ? rest : std::from_chars(second, end, low).ptr) + 1 != end) return std::nullopt;
  if (second == end || (each == 1 && indices_of(port.elements[0]).size() == 1)) {
    const auto chosen = [&](const std::string& element) {
      return std::ranges::count(std::array{low, high}, indices_of(element).at(0)) > 0;
    };
    const auto first = std::ranges::find_if(port.elements, chosen);
    const auto last = std::find_if(port.elements.rbegin(), port.elements.rend(), chosen).base();
    if (first >= last || (second != end && last - first != std::abs(high - low) + 1)) return std::nullopt;
    std::tie(low, high) = std::pair{(first - port.elements.begin()) * each, (last - port.elements.begin()) * each - 1};
  }
  if (low < 0 || high < low || high >= std::ssize(port.bits)) return std::nullopt;
  const bool aligned = low % each == 0 && (high + 1) % each == 0;
  port.elements = aligned ? std::vector(port.elements.begin() + low / static_cast<int>(each),
                                        port.elements.begin() + (high + 1) / static_cast<int>(each))
                          : std::vector{name};
  port.name = name;
  port.bits = BitWord(port.bits.begin() + low, port.bits.begin() + high + 1);
  if (!aligned) port.range.reset();
  return port;
}

/// Returns the operands that a gate can pass on unchanged: the data inputs of a mux, register, latch or buffer.
BitWord arms_of(const Gate& gate) {
  if (gate.kind == Gate::choose) return {gate.a, gate.b};
  return gate.kind == Gate::flip_flop || gate.kind == Gate::latch || (gate.kind == Gate::either && gate.b == 0)
             ? BitWord{gate.a}
             : BitWord();
}

/// Returns all the operands of a gate, except a flip-flop's clock.
BitWord operands_of(const Gate& gate) { return {gate.a, gate.b, gate.kind == Gate::flip_flop ? 0 : gate.control}; }

/// Walks backwards from `bits` through the operands that `next` gives, and returns the non-constant bits visited.
template <class Next>
std::vector<Bit> reached(const GateDesign& design, BitWord bits, Next next) {
  std::vector<char> seen(design.gates.size());
  std::vector<Bit> all;
  while (!bits.empty()) {
    const Bit bit = bits.back();
    bits.pop_back();
    if (bit < 2 || std::exchange(seen[bit], 1) != 0) continue;
    all.push_back(bit);
    std::ranges::copy(next(design.gates[bit]), std::back_inserter(bits));
  }
  return all;
}

/// Walks forwards within `cone`, and marks each gate that has a marked bit among the operands that `next` gives.
template <class Next>
std::vector<char> spread(const GateDesign& design, const std::vector<Bit>& cone, std::vector<char> marked, Next next) {
  std::vector<BitWord> readers(design.gates.size());
  BitWord waiting;
  for (const Bit bit : cone) {
    for (const Bit source : next(design.gates[bit])) readers[source].push_back(bit);
    if (marked[bit] != 0) waiting.push_back(bit);
  }
  for (std::size_t i = 0; i < waiting.size(); ++i) {
    for (const Bit reader : readers[waiting[i]]) {
      if (std::exchange(marked[reader], 1) == 0) waiting.push_back(reader);
    }
  }
  return marked;
}

/// Returns the simplest name of a word of `width` bits whose lowest bit is `bit`, or "" if there is none. Ports are
/// preferred, then whole signals, then names higher in the hierarchy, then shorter names.
std::string word_at(const GateDesign& design, Bit bit, std::size_t width) {
  std::set<std::tuple<bool, bool, std::ptrdiff_t, std::size_t, std::string>> names;
  for (const Net& net : design.nets) {
    const auto first = static_cast<std::size_t>(std::ranges::find(net.bits, bit) - net.bits.begin());
    if (net.name.empty() || first + width > net.bits.size()) continue;
    const std::vector<std::string> bits = net.as_port(true).elements;
    const std::string name = net.bits.size() == width ? net.name : name_of_part(bits[first + width - 1], bits[first]);
    names.emplace(std::ranges::count(design.ports, net.name, &Port::name) == 0, net.bits.size() != width,
                  std::ranges::count(name, '.'), name.size(), name);
  }
  return names.empty() ? "" : std::get<std::string>(*names.begin());
}

}  // namespace

std::vector<InputValue> values_in(const Port& port, std::size_t width, bool is_signed) {
  const std::size_t element_bits = port.bits.size() / port.elements.size();
  const Key zero = is_signed && width <= widest ? Key{1} << (width - 1) : 0;
  const bool ranged = port.range && element_bits == width && port.is_signed == is_signed;
  std::multimap<std::vector<int>, InputValue> by_index;
  for (std::size_t end = port.bits.size(); end > 0; end -= width) {
    const std::string& left = port.elements[(end - 1) / element_bits];
    const std::span bits = std::span(port.bits).subspan(end - width, width);
    const bool whole = width == port.bits.size() && left.find('.') == std::string::npos;
    by_index.emplace(
        indices_of(left),
        InputValue{whole ? port.name : name_of_part(left, port.elements[(end - width) / element_bits]),
                   {bits.begin(), bits.end()},
                   ranged ? zero + port.range->first : 0,
                   ranged ? zero + port.range->second : greatest_key(std::min(static_cast<int>(width), widest))});
  }
  std::vector<InputValue> values;
  values.reserve(by_index.size());
  for (const auto& entry : by_index) values.push_back(entry.second);
  return values;
}

std::optional<Port> signal_named(const GateDesign& design, const std::string& name, bool is_input) {
  if (std::optional<Port> whole = whole_signal(design, name, is_input)) return whole;
  const std::size_t bracket = name.find_last_of("[(");
  const std::optional<Port> whole =
      bracket == std::string::npos ? std::nullopt : whole_signal(design, name.substr(0, bracket), is_input);
  return whole && !whole->bits.empty() && !indices_of(whole->elements[0]).empty() ? part_of(*whole, name, bracket)
                                                                                  : std::nullopt;
}

std::vector<Bit> behind(const GateDesign& design, BitWord bits) {
  return reached(design, std::move(bits), operands_of);
}

std::vector<char> following(const GateDesign& design, const std::vector<Bit>& cone, std::vector<char> sources) {
  return spread(design, cone, std::move(sources), operands_of);
}

/// Guesses the median's inputs from the structure of the gates. Data bits (`moved`) are the bits that reach the output
/// unchanged, through muxes and registers. A mux of data belongs to the median (`sorts`) if its select depends on data.
/// The window's values (`leaves`) are the inputs of such muxes that have not yet passed through one. If a leaf was
/// delayed in registers to meet a later stage, it is traced back through the registers to the age of the oldest leaf.
LikelyWindow likely_window(const GateDesign& design, const BitWord& output) {
  const std::vector<Bit> cone = behind(design, output);
  std::vector<char> moved(design.gates.size());
  for (const Bit bit : reached(design, output, arms_of)) moved[bit] = 1;
  const std::vector<char> steered = following(design, cone, moved);
  std::vector<char> sorts(design.gates.size());
  for (const Bit bit : cone)
    sorts[bit] =
        design.gates[bit].kind == Gate::choose && steered[design.gates[bit].control] != 0 && moved[bit] != 0 ? 1 : 0;
  const std::vector<char> sorted = spread(design, cone, sorts, arms_of);

  LikelyWindow found;
  std::map<Bit, int> leaves;  // With their ages.
  std::map<Bit, int> ages{{output[0], 0}};
  // Whether the walk from the output has reached a mux of the median. Until then, it may pass other muxes.
  bool is_within = false;  // Before that, the result may pass choices that are not the median's.
  bool diverted = false;
  for (std::deque<Bit> waiting{output[0]}; !waiting.empty(); waiting.pop_front()) {
    const Bit bit = waiting.front();
    const Gate& gate = design.gates[bit];
    if (const std::string name = is_within || !diverted ? "" : word_at(design, bit, output.size()); !name.empty())
      found.output = name;
    is_within |= sorts[bit] != 0;
    diverted |= gate.kind == Gate::choose;
    for (const Bit arm : arms_of(gate)) {
      const int age = ages[bit] + (gate.kind == Gate::flip_flop ? 1 : 0);
      if (sorted[arm] != 0 && ages.emplace(arm, age).second) waiting.push_back(arm);
      if (sorted[arm] == 0 && sorts[bit] != 0 && design.gates[arm].kind > Gate::constant) leaves.emplace(arm, age);
    }
  }
  int oldest = 0;
  for (const auto& leaf : leaves) oldest = std::max(oldest, leaf.second);
  std::set<std::pair<bool, std::string>> names;
  for (const auto& [leaf, leaf_age] : leaves) {
    Bit bit = leaf;
    for (int age = leaf_age; age < oldest && design.gates[bit].kind == Gate::flip_flop; ++age) {
      const Bit own = std::exchange(bit, design.gates[bit].a);
      for (const Gate* gate = &design.gates[bit];
           gate->kind == Gate::choose && (std::min(gate->a, gate->b) < 2 || gate->a == own || gate->b == own);
           gate = &design.gates[bit])
        bit = gate->a < 2 || gate->a == own ? gate->b : gate->a;
    }
    const std::string name = word_at(design, bit, output.size());
    if (name.empty()) return {};
    names.emplace(design.gates[bit].kind != Gate::input, name);
  }
  for (const auto& entry : names) found.inputs.push_back(entry.second);
  return found;
}

}  // namespace axmed::check
