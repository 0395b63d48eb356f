/// A standard cell as Liberty describes it: what it computes, how long that takes, and what it costs. All figures are
/// in pF, ns, pJ and mW, whatever the file's units.
#pragma once

#include <array>
#include <cstdint>
#include <map>

#include "gates/liberty.hpp"

namespace axmed::gates {

/// A signal's value in each of 64 runs.
using Lanes = std::uint64_t;

/// A Boolean function of a cell's variables: its pins in order, and then its state.
class Function {
 public:
  static constexpr std::size_t most_terms = 128;

  Function() = default;
  /// The names are the variables', and then that of the state's inverse. Throws InputError.
  Function(std::string_view text, const std::vector<std::string>& names);

  explicit operator bool() const { return !postfix_.empty(); }
  [[nodiscard]] bool reads(int variable) const;

  [[nodiscard]] Lanes operator()(const auto& value_of) const {
    std::array<Lanes, most_terms> stack;
    Lanes top = 0;
    std::size_t size = 0;
    for (const int term : postfix_) {
      if (term >= zero) stack[size++] = top;
      top = term >= 0        ? value_of(term)
            : term == zero   ? 0
            : term == invert ? ~top
            : term == both   ? top & stack[--size]
            : term == either ? top | stack[--size]
                             : top ^ stack[--size];
    }
    return top;
  }

 private:
  friend class FunctionParser;
  enum : int { zero = -1, invert = -2, both = -3, either = -4, differ = -5 };
  std::vector<int> postfix_;
};

/// A figure by an output's load and an input's slew.
struct Lookup {
  struct Axis {
    enum { load, slew, other } kind = other;
    std::vector<double> points;
  };
  std::vector<Axis> axes;
  std::vector<double> values;
  bool is_fall = false;  ///< Whether the table is for a falling edge.

  /// Linear between its points and beyond them, except that no slew is taken to be quicker than its quickest.
  [[nodiscard]] double at(double load, double slew) const;
};

/// What a change of a pin costs inside its cell, or how long one takes to get there, by the tables of both edges.
struct Arc {
  int from = -1;       ///< The pin that causes it, if any.
  std::string supply;  ///< The energies of several supplies add up.
  Function when;
  std::vector<Lookup> figures;  ///< Energies, or delays.
  std::vector<Lookup> slews;
  bool follows = true;  ///< Whether an edge of that pin can cause the same edge,
  bool inverts = true;  ///< and whether it can cause the opposite edge.
};

struct Pin {
  std::string name;
  bool is_output = false;
  double capacitance = 0;
  Function function;
  std::vector<Arc> timing;  ///< An output's delays, or an input's setup times.
  std::vector<Arc> power;
};

struct Cell {
  enum Kind { logic, flip_flop, latch };

  Kind kind = logic;
  std::vector<Pin> pins;
  Function next;               ///< The state takes this,
  Function trigger;            ///< as this rises, or while it is high.
  bool is_clock_gate = false;  ///< Then its pins are the clock, the enable, the output, and those to hold at 0.
  bool is_plain = true;        ///< Without a set, a reset, a third state or a special purpose.
  double area = 0;
  double volts = 0;
  std::vector<Arc> leakage;
  std::string fault;  ///< Why it cannot be simulated, if it cannot. That matters only if it is used.
};

using Cells = std::map<std::string, Cell>;

/// Reads the cells of one file.
class CellReader {
 public:
  CellReader(const liberty::Reader& reader, const liberty::Items& library);
  [[nodiscard]] Cell read(const liberty::Items& items) const;

 private:
  [[nodiscard]] std::vector<double> numbers(std::string_view text, double unit = 1) const;
  [[nodiscard]] double number(std::string_view text, std::string_view otherwise = "") const;
  [[nodiscard]] double capacitance(const liberty::Items& pin) const;
  [[nodiscard]] Lookup lookup(const liberty::Item& table, bool is_energy) const;
  [[nodiscard]] Function function(std::string_view text, const std::vector<std::string>& names) const;
  void add_arcs(const liberty::Item& group, const std::vector<std::string>& names, std::vector<Arc>& arcs) const;
  void fill(Cell& cell, const liberty::Items& items) const;

  const liberty::Reader& reader_;
  const liberty::Items& library_;
  std::map<std::pair<bool, std::string_view>, std::string_view> templates_;  ///< By whether it is of energy, and name.
  std::string_view voltage_;
  double ns_ = 1;  ///< The file's units, in ours.
  double pf_ = 1;
  double volt_ = 1;
  double mw_ = 1;
};

}  // namespace axmed::gates
