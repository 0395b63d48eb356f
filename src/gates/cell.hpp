/// A standard cell as a Liberty file describes it: its logic function, its delays and its energy. Capacitances are in
/// pF, times in ns, energies in pJ and powers in mW, whatever units the file uses.
#pragma once

#include <array>
#include <cstdint>
#include <map>

#include "gates/liberty.hpp"

namespace axmed::gates {

/// The value of a one-bit signal in 64 simulations that run side by side. Each simulation is a lane, and has one bit.
using Lanes = std::uint64_t;

/// A Boolean function of a cell's variables. The variables are numbered from 0: first the cell's pins, in order, and
/// then the state of its flip-flop or latch.
class Function {
 public:
  static constexpr std::size_t most_terms = 128;  ///< The limit on operands and operators together.

  Function() = default;
  /// Parses a Liberty expression. `names` holds the name of each variable, followed by the name of the inverted state.
  /// Throws InputError if the expression is not understood.
  Function(std::string_view text, const std::vector<std::string>& names);

  /// False for a default-constructed function, which stands for an attribute that the file does not give.
  explicit operator bool() const { return !postfix_.empty(); }
  [[nodiscard]] bool reads(int variable) const;

  /// Evaluates the function in all lanes. `value_of(variable)` must return the variable's Lanes.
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
  /// The constant 0, and the operators NOT, AND, OR and XOR.
  enum : int { zero = -1, invert = -2, both = -3, either = -4, differ = -5 };
  std::vector<int> postfix_;  ///< The terms in postfix order. A term of 0 or more is a variable.
};

/// A Liberty lookup table. It gives a delay, a slew (transition time) or an energy as a function of the load on an
/// output and the slew of an input.
struct Lookup {
  struct Axis {
    enum { load, slew, other } kind = other;  ///< An axis of the kind `other` is always read at its first point.
    std::vector<double> points;
  };
  std::vector<Axis> axes;
  std::vector<double> values;  ///< In row-major order: the last axis varies fastest.
  bool is_fall = false;        ///< Whether the table is for a falling edge.

  /// Interpolates linearly between the table's points, and extrapolates beyond them. As an exception, a slew below the
  /// table's first point is raised to that point.
  [[nodiscard]] double at(double load, double slew) const;
};

/// One `timing`, `internal_power` or `leakage_power` group of a cell, with its tables for rising and falling edges. A
/// group that has several related pins gives one Arc for each.
struct Arc {
  int from = -1;                ///< The index of the related pin, whose change causes this one; or -1.
  std::string supply;           ///< The supply pin. The energies of different supplies add up.
  Function when;                ///< The condition under which the tables apply, if there is one.
  std::vector<Lookup> figures;  ///< Delays, setup times, energies or a leakage power.
  std::vector<Lookup> slews;    ///< The slews of the output.
  bool follows = true;          ///< Whether an edge of `from` can cause an edge in the same direction.
  bool inverts = true;          ///< Whether an edge of `from` can cause an edge in the opposite direction.
};

struct Pin {
  std::string name;
  bool is_output = false;
  double capacitance = 0;
  Function function;        ///< What an output computes.
  std::vector<Arc> timing;  ///< An output's delays, or an input's setup times.
  std::vector<Arc> power;   ///< The energy that a change of this pin takes inside the cell.
};

struct Cell {
  enum Kind { logic, flip_flop, latch };

  Kind kind = logic;
  std::vector<Pin> pins;
  Function next;  ///< The next state of a flip-flop or a latch.
  /// A flip-flop takes `next` when this function rises. A latch follows `next` while this function is high.
  Function trigger;
  /// A clock gate's pins are in this order: the clock, the enable, the output, any test enable, and any pins to be tied
  /// to 0.
  bool is_clock_gate = false;
  bool has_test_pin = false;  ///< Whether a clock gate has a test enable, which opens the gate.
  bool is_plain = true;       ///< False for a cell with a set, a reset, a tristate output or a special purpose.
  double area = 0;            ///< In the library's own unit.
  double volts = 0;           ///< The supply voltage.
  std::vector<Arc> leakage;
  /// Why the cell cannot be simulated, or empty if it can. A fault is an error only if a netlist uses the cell.
  std::string fault;
};

/// A library's cells, by name.
using Cells = std::map<std::string, Cell>;

/// Reads the cells of one Liberty file, and converts their figures from the file's units.
class CellReader {
 public:
  /// `library` is the body of the file's `library` group. Both arguments must outlive the CellReader.
  CellReader(const liberty::Reader& reader, const liberty::Items& library);
  /// Reads the body of a `cell` group. An error in the cell is not thrown, but is recorded in Cell::fault.
  [[nodiscard]] Cell read(const liberty::Items& items) const;

 private:
  /// Parses a list of numbers, and multiplies each by `unit`.
  [[nodiscard]] std::vector<double> numbers(std::string_view text, double unit = 1) const;
  /// Returns the first number in `text`, or in `otherwise` if `text` is empty. Returns 0 if there is no number.
  [[nodiscard]] double number(std::string_view text, std::string_view otherwise = "") const;
  /// Returns the pin's `capacitance`, or else the mean of its rise and fall capacitances, or else the library's
  /// default.
  [[nodiscard]] double capacitance(const liberty::Items& pin) const;
  /// Reads a table of energies or of times. The table's own indices override the indices of its template.
  [[nodiscard]] Lookup lookup(const liberty::Item& table, bool is_energy) const;
  [[nodiscard]] Function function(std::string_view text, const std::vector<std::string>& names) const;
  /// Appends an Arc to `arcs` for each related pin of `group`, or one Arc if the group has no related pin. `names` is
  /// as for Function.
  void add_arcs(const liberty::Item& group, const std::vector<std::string>& names, std::vector<Arc>& arcs) const;
  /// Does the work of read(), but throws InputError for an error in the cell.
  void fill(Cell& cell, const liberty::Items& items) const;

  const liberty::Reader& reader_;
  const liberty::Items& library_;
  /// The bodies of the table templates. The key is whether the template is for energy, and its name.
  std::map<std::pair<bool, std::string_view>, std::string_view> templates_;
  std::string_view voltage_;  ///< The supply voltage, as the file writes it.
  double ns_ = 1;             ///< The file's unit of time, in ns.
  double pf_ = 1;             ///< The file's unit of capacitance, in pF.
  double volt_ = 1;           ///< The file's unit of voltage, in V.
  double mw_ = 1;             ///< The file's unit of leakage power, in mW; 0 if the file gives none.
};

}  // namespace axmed::gates
