/// Finds the roles of ports. Resets and enables are recognised by their effect: of all the ways to hold them, usually
/// only one lets the values reach the output. Their names are consulted only if several ways do.
#include "check/roles.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

#include "axmed/words.hpp"
#include "check/races.hpp"
#include "network/sorters.hpp"
#include "support/source.hpp"

namespace axmed::check {
namespace {

constexpr std::size_t most_controls = 6;

bool mentions(const Port& port, std::initializer_list<const char*> words) {
  return std::ranges::any_of(words,
                             [&](const char* word) { return lower_case(port.name).find(word) != std::string::npos; });
}

/// Returns the level at which a control's name suggests that the design runs: reset inactive, or enable active.
std::optional<bool> running_value(const Port& port) {
  const std::string name = lower_case(port.name);
  if (mentions(port, {"rst", "reset", "clr", "clear"}))
    return name.ends_with('n') || name.starts_with('n') || mentions(port, {"_n"});
  if (mentions(port, {"valid", "enable", "_en", "en_"}) || name == "en" || name == "ce") return !name.ends_with("_n");
  return std::nullopt;
}

class RoleFinder {
 public:
  RoleFinder(GateDesign& design, const HardwareInterface& interface) : design_(design), interface_(interface) {}

  Roles find() {
    if (interface_.top.empty()) roles_.assumptions.push_back(fmt::format("the top is {} (`top`)", design_.top));
    find_output();
    roles_.output = roles_.result.bits;
    for (const std::string& name : interface_.input_ports) given_.push_back(cut(name));
    for (const auto& [name, value] : interface_.ties) tie(cut(name), value);
    if (!given_.empty()) cut_controls();
    refuse_missing();
    roles_.cone = cone_of(design_, roles_.output);
    in_cone_.resize(design_.gates.size());
    for (const Bit bit : roles_.cone) in_cone_[bit] = 1;
    find_clock();
    find_values();
    find_orders();
    hold_controls();
    if (const std::optional<Bit> bit = roles_.unrolled.feedback)
      no_pipeline(
          fmt::format("it has feedback: {} depends on its own past, as in a state machine, a counter or a sorted list",
                      design_.name_of(*bit)));
    return std::move(roles_);
  }

 private:
  [[noreturn]] void unclear(const std::string& what) const {
    std::vector<std::string> list;
    list.reserve(design_.ports.size());
    for (const Port& port : design_.ports)
      list.push_back(fmt::format("{} {}[{}]", port.is_input ? "input" : "output", port.name, port.bits.size()));
    design_.fail(fmt::format("{}. The ports, with their widths, are: {}", what, fmt::join(list, ", ")));
  }

  /// Returns a sentence for an error message that lists the signals as wide as the result, or "" if there are none.
  [[nodiscard]] std::string words() const {
    constexpr std::size_t most = 40;
    std::vector<std::string> names;
    for (const Net& net : design_.nets) {
      if (!net.name.empty() && net.bits.size() == roles_.output.size() && net.bits != roles_.output &&
          names.size() <= most)
        names.push_back(names.size() < most ? net.name : "...");
    }
    return names.empty() ? "" : fmt::format(". The signals as wide as the result are: {}", fmt::join(names, ", "));
  }

  [[noreturn]] void no_pipeline(const std::string& what) const {
    const LikelyWindow window = likely_window(design_, roles_.output);
    if (window.inputs.size() < 3 || window.inputs == interface_.input_ports) {
      design_.fail(what +
                   ". Only a pipeline can be checked: a module within, which `top` names, or the logic after some "
                   "signals, each named with `input`, and with others held by `tie`" +
                   words());
    }
    throw NoPipeline(what, window);
  }

  /// Throws if the output depends on a module that is not in the files.
  void refuse_missing() const {
    for (const Bit bit : behind(design_, roles_.output)) {
      if (design_.gates[bit].kind != Gate::foreign || !design_.missing.contains(bit)) continue;
      no_pipeline(
          fmt::format("{} comes from the module {}, which is not in the files. If that is in the other language, check "
                      "it by itself, as the tools read only one at a time",
                      design_.name_of(bit), design_.missing.at(bit)));
    }
  }

  [[nodiscard]] Port named(const std::string& name, bool input) const {
    const std::optional<Port> signal = signal_named(design_, name, input);
    if (!signal)
      unclear(fmt::format("there is no {} named '{}', nor such a signal or part of one{}", input ? "input" : "output",
                          printable(name), words()));
    return *signal;
  }

  /// Disconnects the named signal from its driver and makes the signal an input port, unless it is an input already.
  Port cut(const std::string& name) {
    if (design_.unread.contains(name)) {
      Net& net = design_.nets.emplace_back(Net{.name = name, .bits = BitWord(roles_.output.size())});
      std::iota(net.bits.begin(), net.bits.end(), static_cast<Bit>(design_.gates.size()));
      design_.gates.resize(design_.gates.size() + net.bits.size());
    }
    Port port = named(name, true);
    if (std::ranges::min(port.bits) < 2) design_.fail(port.name + " has bits that are constant; name a part of it");
    if (std::ranges::any_of(port.bits, [&](Bit bit) { return design_.gates[bit].kind != Gate::input; })) {
      if (!port.is_signed) port.is_signed = roles_.result.is_signed;
      port.is_inner = true;
      for (const Bit bit : port.bits) design_.gates[bit] = {Gate::input};
      design_.ports.push_back(port);
      roles_.assumptions.push_back(fmt::format("what drives {} is not checked", port.name));
    }
    return port;
  }

  /// Returns whether a bit depends on feedback, such as a counter, or on a black box.
  [[nodiscard]] bool runs_by_itself(Bit bit) const {
    const std::vector<Bit> cone = behind(design_, {bit});
    return std::ranges::any_of(cone, [&](Bit each) { return design_.gates[each].kind == Gate::foreign; }) ||
           unroll(design_, cone_of(design_, {bit}), {bit}, roles_.ties).feedback;
  }

  /// Returns the name of the earliest one-bit signal that alone carries the effect of a counter or black box to `bit`,
  /// such as the first of a chain of valid flags. Returns "" if there is none.
  [[nodiscard]] std::string flag_behind(Bit bit) const {
    std::string flag;
    for (std::set<Bit> seen; seen.insert(bit).second;) {
      const auto net = std::ranges::find_if(
          design_.nets, [&](const Net& one) { return !one.name.empty() && one.bits == BitWord{bit}; });
      if (net != design_.nets.end()) flag = net->name;
      const Gate& gate = design_.gates[bit];
      std::set<Bit> sources{gate.a, gate.b, gate.kind == Gate::flip_flop ? 0 : gate.control};
      std::erase_if(sources, [&](Bit source) { return !runs_by_itself(source); });
      if (sources.size() == 1) bit = *sources.begin();
    }
    return flag;
  }

  /// Makes inputs of the flags that come from counters or black boxes and that steer the values. These flags are then
  /// held like any other control.
  void cut_controls() {
    for (std::size_t count = 0; count < most_controls; ++count) {
      const std::vector<Bit> cone = behind(design_, roles_.output);
      std::vector<char> is_value(design_.gates.size());
      for (const Port& port : given_) {
        for (const Bit bit : port.bits) is_value[bit] = 1;
      }
      is_value = following(design_, cone, is_value);
      std::set<Bit> selects;
      for (const Bit bit : cone) {
        const Gate& gate = design_.gates[bit];
        if (is_value[bit] != 0 && gate.kind == Gate::choose && is_value[gate.control] == 0)
          selects.insert(gate.control);
      }
      std::string flag;
      for (const Bit select : selects) flag = flag.empty() && runs_by_itself(select) ? flag_behind(select) : flag;
      if (flag.empty()) return;
      cut(flag);
    }
  }

  /// Records that a port has a role. Throws if one of its bits has a role already.
  void settle(const Port& port) {
    for (const Bit bit : port.bits) {
      if (!settled_.insert(bit).second)
        unclear(port.name + " is given twice, or has a bit of another signal that is given");
    }
  }

  [[nodiscard]] bool is_settled(const Port& port) const {
    return std::ranges::any_of(port.bits, [&](Bit bit) { return settled_.contains(bit); });
  }

  void tie(const Port& port, std::uint64_t value) {
    if (port.bits.size() < 64 && value >> port.bits.size() != 0)
      unclear(fmt::format("{} cannot hold {}", port.name, value));
    for (std::size_t i = 0; i < port.bits.size(); ++i) roles_.ties[port.bits[i]] = i < 64 && ((value >> i) & 1) != 0;
    settle(port);
  }

  void find_output() {
    const std::string& given = interface_.output_port;
    if (!given.empty()) {
      roles_.result = named(given, false);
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
    roles_.result = *left[0];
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
      no_pipeline("its registers must all take one edge of one clock, which is a port and feeds no logic");
    }
    settled_.insert(clock);
    roles_.assumptions.push_back(fmt::format("the clock is {}", port->name));
  }

  /// Returns whether a port is an input that the output depends on, and that has no role yet.
  [[nodiscard]] bool matters(const Port& port) const {
    return port.is_input &&
           std::ranges::any_of(port.bits, [&](Bit bit) { return in_cone_[bit] && !settled_.contains(bit); });
  }

  void find_values() {
    const std::size_t width = roles_.output.size();
    if (width > widest)
      unclear(fmt::format("the output is wider than {} bits; name a part with `output_port` 'NAME[HIGH:LOW]'", widest));
    std::vector<const Port*> ports;
    ports.reserve(given_.size());
    for (const Port& port : given_) ports.push_back(&port);
    for (const Port& port : design_.ports) {
      const bool control =
          port.bits.size() == 1 && (width > 1 || running_value(port) || mentions(port, {"clk", "clock"}));
      if (interface_.input_ports.empty() && port.is_input && !is_settled(port) && port.bits.size() % width == 0 &&
          !control)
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
      if (port->bits.size() % width != 0)
        unclear(fmt::format("{} does not hold whole values of the output's {} bits", port->name, width));
      settle(*port);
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

  /// Builds `roles_.sorter` from the groups of values that the user promises to be sorted.
  void find_orders() {
    std::set<int> taken;
    for (const std::vector<std::string>& names : interface_.sorted) {
      std::vector<int> rising;
      for (const std::string& name : names) {
        const BitWord bits = named(name, true).bits;
        const std::size_t before = rising.size();
        for (int i = 0; i < std::ssize(roles_.values); ++i) {
          if (const BitWord& own = roles_.values[i].bits;
              std::search(bits.begin(), bits.end(), own.begin(), own.end()) != bits.end() && taken.insert(i).second)
            rising.push_back(i);
        }
        if ((rising.size() - before) * roles_.output.size() != bits.size())
          design_.fail(fmt::format("`sorted` names {}, which is no value, or is named twice", printable(name)));
      }
      const auto range = [&](int i) { return std::pair{roles_.values[i].least, roles_.values[i].most}; };
      if (rising.size() < 2 || std::ranges::adjacent_find(rising, std::not_equal_to(), range) != rising.end())
        design_.fail("`sorted` takes two values or more, of one type");
      for (const auto [low, high] : merge_sorter(static_cast<int>(rising.size())))
        roles_.sorter.push_back({rising[low], rising[high]});
      roles_.assumptions.push_back(fmt::format("{}, as promised (`sorted`)", fmt::join(names, " <= ")));
    }
  }

  /// Returns the existing ties, together with each control i held at bit i of `values`.
  [[nodiscard]] Ties held(const std::vector<const Port*>& controls, unsigned values) const {
    Ties ties = roles_.ties;
    for (std::size_t i = 0; i < controls.size(); ++i) ties[controls[i]->bits[0]] = ((values >> i) & 1) != 0;
    return ties;
  }

  /// Returns the settings of the controls that let values reach the output, with bit i for control i. If a setting has
  /// feedback, only that setting is returned, since the other settings then merely load or clear a state.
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

  /// Chooses a level for each remaining input, unrolls the design with those levels, and marks any races.
  void hold_controls() {
    std::vector<const Port*> controls;
    for (const Port& port : design_.ports) {
      if (!matters(port)) continue;
      if (port.bits.size() > 1 || controls.size() == most_controls) {
        if (runs_by_itself(roles_.output[0]) && given_.empty() &&
            likely_window(design_, roles_.output).inputs.size() >= 3)
          no_pipeline("the output also depends on " + port.name + ", and on its own past");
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
    if (!mark_races(design_, roles_.cone, [&](Bit bit) { return !roles_.unrolled.literals[bit].empty(); })) return;
    roles_.cone = cone_of(design_, roles_.output);
    roles_.unrolled = unroll(design_, roles_.cone, roles_.output, roles_.ties);
  }

  GateDesign& design_;
  const HardwareInterface& interface_;
  Roles roles_;
  std::vector<char> in_cone_;
  std::set<Bit> settled_;    ///< The input bits whose role is known.
  std::vector<Port> given_;  ///< What the caller has named as values.
};

}  // namespace

Roles find_roles(GateDesign& design, const HardwareInterface& interface) {
  return RoleFinder(design, interface).find();
}

}  // namespace axmed::check
