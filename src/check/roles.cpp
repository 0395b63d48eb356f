/// Resets and enables are known by what they do: of all the ways to hold them, usually only one lets the values reach
/// the output. Names are asked only where several do.
#include "check/roles.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "support/source.hpp"

namespace axmed::check {
namespace {

constexpr int widest = 64;
constexpr std::size_t most_controls = 6;

bool mentions(const Port& port, std::initializer_list<const char*> words) {
  return std::ranges::any_of(words,
                             [&](const char* word) { return lower_case(port.name).find(word) != std::string::npos; });
}

/// The value that a port's name suggests for running.
std::optional<bool> running_value(const Port& port) {
  const std::string name = lower_case(port.name);
  if (mentions(port, {"rst", "reset", "clr", "clear"}))
    return name.ends_with('n') || name.starts_with('n') || mentions(port, {"_n"});
  if (mentions(port, {"valid", "enable", "_en", "en_"}) || name == "en" || name == "ce") return !name.ends_with("_n");
  return std::nullopt;
}

/// The indices in an element's name.
std::vector<int> indices_of(const std::string& element) {
  std::vector<int> indices;
  for (std::size_t at = 0; (at = element.find_first_of("([,", at)) != std::string::npos;)
    std::from_chars(&element[++at], element.data() + element.size(), indices.emplace_back());
  return indices;
}

/// The elements from `left` to `right`, as the language writes that.
std::string name_of_part(const std::string& left, const std::string& right) {
  const std::size_t last = left.find_last_of("([,") + 1;
  if (left == right) return left;
  if (left.substr(0, last) != right.substr(0, last)) return fmt::format("{} to {}", left, right);
  const char* const joint = left.ends_with(']') ? ":" : indices_of(left) > indices_of(right) ? " downto " : " to ";
  return left.substr(0, left.size() - 1) + joint + right.substr(last);
}

class RoleFinder {
 public:
  RoleFinder(const GateDesign& design, const HardwareInterface& interface) : design_(design), interface_(interface) {}

  Roles find() {
    if (interface_.top.empty()) roles_.assumptions.push_back(fmt::format("the top is {} (`top`)", design_.top));
    find_output();
    roles_.cone = cone_of(design_, roles_.output);
    in_cone_.resize(design_.gates.size());
    for (const Bit bit : roles_.cone) in_cone_[bit] = 1;
    for (const auto& [name, value] : interface_.ties) tie(port_named(name, true), value);
    find_clock();
    find_values();
    hold_controls();
    if (const std::optional<Bit> bit = roles_.unrolled.feedback) {
      design_.fail(
          fmt::format("it has feedback: {} depends on its own past, as in a state machine, a counter or a sorted "
                      "list. Only a pipeline can be checked; if the median is a module within it, name that with `top`",
                      design_.name_of(*bit)));
    }
    return std::move(roles_);
  }

 private:
  [[noreturn]] void unclear(const std::string& what) const {
    std::vector<std::string> list;
    for (const Port& port : design_.ports)
      list.push_back(fmt::format("{} {}[{}]", port.is_input ? "input" : "output", port.name, port.bits.size()));
    design_.fail(fmt::format("{}. The ports, with their widths, are: {}", what, fmt::join(list, ", ")));
  }

  [[nodiscard]] const Port& port_named(const std::string& name, bool input) const {
    for (const bool exactly : {true, false}) {
      for (const Port& port : design_.ports) {
        if (port.is_input == input && (exactly ? port.name == name : lower_case(port.name) == lower_case(name)))
          return port;
      }
    }
    unclear(fmt::format("there is no {} named '{}'", input ? "input" : "output", printable(name)));
  }

  void tie(const Port& port, std::uint64_t value) {
    if (port.bits.size() < 64 && value >> port.bits.size() != 0)
      unclear(fmt::format("{} cannot hold {}", port.name, value));
    for (std::size_t i = 0; i < port.bits.size(); ++i) roles_.ties[port.bits[i]] = i < 64 && ((value >> i) & 1) != 0;
    settled_.insert(&port);
  }

  void find_output() {
    const std::string& given = interface_.output_port;
    if (!given.empty()) {
      const std::size_t bracket = given.find('[');
      const Port& port = port_named(given.substr(0, bracket), false);
      roles_.output = port.bits;
      if (bracket == std::string::npos) return;
      const std::size_t colon = std::min(given.find(':'), given.size() - 1);
      int high = -1;
      int low = -1;
      std::from_chars(given.data() + bracket + 1, given.data() + given.size(), high);
      std::from_chars(given.data() + colon + 1, given.data() + given.size(), low);
      // A vector's bits go by their declared indices, and those of an array of values by their places.
      if (port.elements.size() == port.bits.size() && indices_of(port.elements[0]).size() == 1) {
        const auto place = [&](int index) {
          return static_cast<int>(std::ranges::find(port.elements, std::vector{index}, indices_of) -
                                  port.elements.begin());
        };
        std::tie(low, high) = std::minmax({place(low), place(high)});
      }
      if (low < 0 || high < low || high >= std::ssize(roles_.output))
        unclear(fmt::format("'{}' is no part of a port", printable(given)));
      roles_.output = {roles_.output.begin() + low, roles_.output.begin() + high + 1};
      return;
    }
    std::vector<const Port*> left;
    for (const Port& port : design_.ports) {
      if (!port.is_input) left.push_back(&port);
    }
    const auto prefer = [&](const auto& wanted) {
      if (std::ranges::any_of(left, wanted)) std::erase_if(left, [&](const Port* port) { return !wanted(port); });
    };
    prefer([](const Port* port) { return port->bits.size() > 1; });
    prefer([](const Port* port) { return !mentions(*port, {"valid", "ready", "done"}); });
    prefer([](const Port* port) { return mentions(*port, {"med", "mid"}); });
    if (left.size() != 1) unclear("it is unclear which output has the result; name it with `output_port`");
    roles_.output = left[0]->bits;
    roles_.assumptions.push_back(fmt::format("the result is {} (`output_port`)", left[0]->name));
  }

  void find_clock() {
    std::set<std::pair<Bit, bool>> edges;
    for (const Bit bit : roles_.cone) {
      const Gate& gate = design_.gates[bit];
      if (gate.kind == Gate::flip_flop) edges.emplace(gate.control, gate.active_low);
    }
    if (edges.empty()) return;
    const Bit clock = edges.begin()->first;
    const auto port = std::ranges::find_if(design_.ports,
                                           [&](const Port& one) { return one.is_input && one.bits == BitWord{clock}; });
    if (edges.size() > 1 || port == design_.ports.end() || in_cone_[clock]) {
      design_.fail("its registers must all take one edge of one clock, which is a port and feeds no logic");
    }
    settled_.insert(&*port);
    roles_.assumptions.push_back(fmt::format("the clock is {}", port->name));
  }

  [[nodiscard]] bool matters(const Port& port) const {
    return port.is_input && !settled_.contains(&port) &&
           std::ranges::any_of(port.bits, [&](Bit bit) { return in_cone_[bit]; });
  }

  void find_values() {
    const std::size_t width = roles_.output.size();
    if (width > widest)
      unclear(fmt::format("the output is wider than {} bits; name a part with `output_port` 'NAME[HIGH:LOW]'", widest));
    std::vector<const Port*> ports;
    for (const std::string& name : interface_.input_ports) ports.push_back(&port_named(name, true));
    for (const Port& port : design_.ports) {
      const bool control =
          port.bits.size() == 1 && (width > 1 || running_value(port) || mentions(port, {"clk", "clock"}));
      if (interface_.input_ports.empty() && port.is_input && !settled_.contains(&port) &&
          port.bits.size() % width == 0 && !control)
        ports.push_back(&port);
    }
    if (ports.empty())
      unclear(
          "no input is as wide as the output; name the values with `input`, or a part of the output with `output_port` "
          "'NAME[HIGH:LOW]'");
    roles_.is_signed = interface_.is_signed.value_or(
        std::ranges::all_of(ports, [](const Port* port) { return port->is_signed == true; }));
    std::vector<std::string> names;
    for (const Port* port : ports) {
      if (port->bits.size() % width != 0 || !settled_.insert(port).second) {
        unclear(
            fmt::format("{} is given twice, or does not hold whole values of the output's {} bits", port->name, width));
      }
      if (!port->is_signed && !interface_.is_signed)
        unclear(
            fmt::format("it is unclear whether the type of {} has a sign; give `signed` or `unsigned`", port->name));
      std::ranges::move(values_in(*port, width, roles_.is_signed), std::back_inserter(roles_.values));
      names.push_back(port->name);
    }
    if (interface_.input_ports.empty()) {
      roles_.assumptions.push_back(
          fmt::format("the values, of {} bits each, come from {} (`input`)", width, fmt::join(names, ", ")));
    }
    if (!interface_.is_signed) {
      roles_.assumptions.emplace_back(roles_.is_signed ? "they are signed, as declared (`unsigned`)"
                                                       : "they are unsigned (`signed`)");
    }
  }

  [[nodiscard]] Ties held(const std::vector<const Port*>& controls, unsigned values) const {
    Ties ties = roles_.ties;
    for (std::size_t i = 0; i < controls.size(); ++i) ties[controls[i]->bits[0]] = ((values >> i) & 1) != 0;
    return ties;
  }

  /// The ways to hold the controls that let values through. If any has feedback, the others only load or clear a state.
  [[nodiscard]] std::vector<unsigned> ways_to_run(const std::vector<const Port*>& controls) const {
    std::vector<unsigned> flowing;
    std::vector<unsigned> looping;
    for (unsigned values = 0; values < 1U << controls.size(); ++values) {
      const Unrolled tried = unroll(design_, roles_.cone, roles_.output, held(controls, values));
      const auto reaches = [&](const InputValue& value) { return !tried.ages_of(value.bits).empty(); };
      if (tried.feedback) looping = {values};
      if (!tried.feedback && std::ranges::any_of(roles_.values, reaches)) flowing.push_back(values);
    }
    return looping.empty() ? flowing : looping;
  }

  void hold_controls() {
    std::vector<const Port*> controls;
    for (const Port& port : design_.ports) {
      if (!matters(port)) continue;
      if (port.bits.size() > 1 || controls.size() == most_controls) {
        unclear(fmt::format("the output also depends on {0}; hold it with `tie` {0}=VALUE", port.name));
      }
      controls.push_back(&port);
    }
    std::vector<unsigned> ways = controls.empty() ? std::vector{0U} : ways_to_run(controls);
    if (ways.empty())
      unclear("however the other inputs are held, the values do not reach the output; see `input` and `output_port`");
    for (std::size_t i = 0; i < controls.size(); ++i) {
      const auto is_high = [&](unsigned values) { return ((values >> i) & 1) != 0; };
      if (std::ranges::any_of(ways, is_high) && !std::ranges::all_of(ways, is_high)) {
        const std::optional<bool> usual = running_value(*controls[i]);
        if (!usual)
          unclear(fmt::format("it is unclear how to hold {0}; give `tie` {0}=0 or `tie` {0}=1", controls[i]->name));
        std::erase_if(ways, [&](unsigned values) { return is_high(values) != *usual; });
      }
      roles_.assumptions.push_back(fmt::format("{} is held at {:d} (`tie`)", controls[i]->name, is_high(ways[0])));
    }
    roles_.ties = held(controls, ways[0]);
    roles_.unrolled = unroll(design_, roles_.cone, roles_.output, roles_.ties);
  }

  const GateDesign& design_;
  const HardwareInterface& interface_;
  Roles roles_;
  std::vector<char> in_cone_;
  std::set<const Port*> settled_;
};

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

Roles find_roles(const GateDesign& design, const HardwareInterface& interface) {
  return RoleFinder(design, interface).find();
}

}  // namespace axmed::check
