/// Decides which cells of the code are the network's wires, how the wires are numbered, and which value is the result.
///
/// The wires are the cells that hold the inputs before they are compared. They come from one family of cells: the
/// elements of one array, the variables that held inputs at the start, or the variables into which inputs were copied.
/// If the code copies the inputs around, the wires are the last family that held all the compared inputs.
#include "formats/code/wires.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <numeric>
#include <set>

namespace axmed::code {
namespace {

constexpr std::string_view mend = "mend that, or choose other lines with `lines` FIRST-LAST";

/// The numbers at the ends of names such as p0 to p8.
struct Numbered {
  std::vector<std::int64_t> numbers;
  bool grid = false;  ///< Whether each number is two digits, a row and a column, and together they fill a rectangle.
};

/// Returns the numbers of the names, in the same order. Returns nothing unless all names are one common prefix followed
/// by distinct numbers.
std::optional<Numbered> numbers_in(const std::vector<std::string>& names) {
  const auto digits_at = [](const std::string& name) { return name.find_last_not_of("0123456789") + 1; };
  Numbered result;
  std::set<std::int64_t> rows;
  std::set<std::int64_t> columns;
  bool two_digits = true;
  for (const std::string& name : names) {
    const std::size_t cut = digits_at(name);
    int number = 0;
    if (name.substr(0, cut) != names[0].substr(0, digits_at(names[0])) ||
        std::from_chars(name.data() + cut, name.data() + name.size(), number).ec != std::errc() ||
        std::ranges::count(result.numbers, number) > 0) {
      return std::nullopt;
    }
    result.numbers.push_back(number);
    rows.insert(number / 10);
    columns.insert(number % 10);
    two_digits = two_digits && name.size() == cut + 2;
  }
  result.grid = two_digits && rows.size() * columns.size() == names.size();
  return result;
}

class WireFinder {
 public:
  WireFinder(const Source& source, Run run, const Outline& outline, const ReadOptions& options)
      : source_(source), run_(std::move(run)), memory_(run_.memory), outline_(outline), options_(options) {}

  RawGraph find() {
    for (int term = 0; term < memory_.terms(); ++term) {
      if (memory_[term].kind == Term::minimum) add_node(term);
    }
    if (nodes_.empty()) throw Refusal{outline_.code[0].offset, "starts code that is not understood to order anything"};
    choose_wires();
    check_inputs();
    if (!options_.output_wire) find_result();
    number_wires();
    return finish();
  }

 private:
  /// The keys of the two families of variables: those that held inputs at the start, and those that were loaded with
  /// copies. The key of an array's family is the term of its address, which is never negative.
  static constexpr int variables = -1;
  static constexpr int copies = -2;

  /// Records the node whose minimum is `term`, and the inputs that the node compares.
  void add_node(int term) {
    nodes_.push_back(term);
    for (const Value operand : {memory_[term].a, memory_[term].b}) {
      if (memory_.is(operand, Term::input)) compared_.insert(operand.term);
    }
    if (std::cmp_greater(compared_.size(), max_inputs)) {
      throw Refusal{memory_[term].offset, fmt::format("takes the inputs past the limit of {}", max_inputs)};
    }
  }

  /// Returns whether the nodes join all compared inputs into one network, by union-find on the terms.
  [[nodiscard]] bool connected() const {
    std::vector<int> parent(memory_.terms());
    std::iota(parent.begin(), parent.end(), 0);
    const auto root = [&](int term) {
      while (parent[term] != term) term = parent[term] = parent[parent[term]];
      return term;
    };
    for (const int node : nodes_) {
      for (const int other : {node + 1, memory_[node].a.term, memory_[node].b.term}) parent[root(other)] = root(node);
    }
    return std::ranges::all_of(compared_, [&](int input) { return root(input) == root(nodes_[0]); });
  }

  /// Returns the families that held a compared input, each as the list of all inputs that were in its cells. The
  /// preferred family comes first: this is the family that most recently received a compared input.
  std::vector<std::vector<Load>> families() const {
    std::map<int, std::vector<Load>> members;
    std::vector<int> order;
    const auto add = [&](const Load& load, int scalars) {
      const int family = memory_.is(load.cell, Term::storage) ? scalars : load.cell.term;
      members[family].push_back(load);
      if (compared_.contains(load.input) && (order.empty() || order.back() != family)) order.push_back(family);
    };
    for (int term = 0; term < memory_.terms(); ++term) {
      const Term& input = memory_[term];
      if (input.kind == Term::input && !input.a.is_integer()) add({input.a, term, input.offset}, variables);
    }
    for (const Load& load : memory_.loads()) add(load, copies);
    std::vector<std::vector<Load>> result;
    for (auto family = order.rbegin(); family != order.rend(); ++family) {
      if (auto entry = members.extract(*family)) result.push_back(std::move(entry.mapped()));
    }
    return result;
  }

  /// Removes from a family of variables the members that are no inputs of the network. A variable stays if its input is
  /// compared. If all compared variables are one prefix and a number, such as p0 to p7, a variable such as p8 also
  /// stays.
  void drop_strangers(std::vector<Load>& family) const {
    const auto stem = [&](const Load& load) {
      const std::string name = memory_.name_of_cell(load.cell);
      return is_digit(name.back()) ? name.substr(0, name.find_last_not_of("0123456789") + 1) + "#" : "";
    };
    std::set<std::string> stems;
    for (const Load& load : family) {
      if (compared_.contains(load.input)) stems.insert(stem(load));
    }
    std::erase_if(family, [&](const Load& load) {
      return !compared_.contains(load.input) && (stems.size() > 1 || stem(load).empty() || !stems.contains(stem(load)));
    });
  }

  /// Fills wires_ from the first family that holds every compared input, each in a separate cell. If there is no such
  /// family, the inputs are scattered, and each compared input becomes a wire where it was first found.
  void choose_wires() {
    for (std::vector<Load>& family : families()) {
      in_array_ = !memory_.is(family[0].cell, Term::storage);
      if (!in_array_) drop_strangers(family);
      std::map<int, Load> by_input;
      std::set<Cell> cells;
      std::optional<Load> twice;
      for (const Load& load : family) {
        if (!by_input.emplace(load.input, load).second && by_input.at(load.input).cell != load.cell) twice = load;
        cells.insert(load.cell);
      }
      if (!std::ranges::all_of(compared_, [&](int input) { return by_input.contains(input); })) continue;
      if (twice) {
        throw Refusal{twice->offset,
                      fmt::format("loads {} a second time, so the wires do not hold independent inputs",
                                  memory_[twice->input].name),
                      std::string(mend)};
      }
      if (cells.size() < by_input.size()) continue;  // A cell that is loaded again and again is no wire.
      for (const auto& [input, load] : by_input) wires_.push_back(load);
      return;
    }
    in_array_ = false;
    scattered_ = true;
    for (const int input : compared_) wires_.push_back({memory_[input].a, input, memory_[input].offset});
  }

  [[nodiscard]] bool is_wire_input(int term) const { return std::ranges::count(wires_, term, &Load::input) > 0; }

  /// Refuses an input that is really an uninitialised local variable, unless code outside the fragment or a skipped
  /// call could have filled the variable. Also refuses a parameter that seems to be a forgotten input.
  void check_inputs() const {
    for (const Load& wire : wires_) {
      if (!memory_[wire.input].local || outline_.fragment || run_.skipped_calls) continue;
      throw Refusal{memory_[wire.input].offset, "is read before anything is put in it", std::string(mend)};
    }
    // If some parameters are inputs, another parameter of the same type was surely meant to be an input too.
    const auto is_input = [&](const auto& parameter) { return is_wire_input(parameter.second.term); };
    const auto used = std::ranges::find_if(run_.parameters, is_input);
    for (const auto& parameter : run_.parameters) {
      const Variable& candidate = parameter.first;
      if (used == run_.parameters.end() || is_input(parameter) || candidate.type != used->first.type ||
          candidate.pointer != used->first.pointer || candidate.reference != used->first.reference || candidate.array) {
        continue;
      }
      throw Refusal{candidate.offset, "is a parameter like the inputs, but is never compared", std::string(mend)};
    }
  }

  /// Sets result_ to the value that the code returns. If the code returns nothing, the result is the one value that is
  /// stored outside the wires and not read again. If there is no such value either, result_ stays empty.
  void find_result() {
    result_ = run_.result;
    for (const auto& [cell, content] : memory_.contents()) {
      if (run_.result || !content.unread || std::ranges::count(wires_, cell, &Load::cell) > 0) continue;
      if (result_ && result_->value != content.value) {
        throw Refusal{std::max(content.offset, result_->offset), "stores a second result, and a network has one",
                      "name its wire with `output_wire`"};
      }
      result_ = content;
    }
    if (result_) check_plain(*result_);
  }

  /// Throws Refusal unless the content is a signal of the network: an output of a node, or the input of a wire.
  void check_plain(const Memory::Content& content) {
    const Value value = content.value;
    if (memory_.is_data(value) && (memory_.from_node(value) || is_wire_input(value.term))) return;
    if (!value.is_integer() && !memory_[value.term].fault.empty()) {
      throw Refusal{memory_[value.term].offset, memory_[value.term].fault, std::string(mend)};
    }
    throw Refusal{content.offset, "gives something that is not understood as one wire",
                  "if one wire holds the result, name it with `output_wire`"};
  }

  /// Sorts wires_ and fills numbers_. Array elements are numbered by index, and names such as p0 to p8 by their numbers
  /// if keeps_numbers() allows that. Other wires are numbered from 0 in order, and the order is reported to the user.
  void number_wires() {
    std::ranges::sort(wires_, {}, [&](const Load& wire) {
      if (wire.cell.is_integer() || scattered_) return std::pair<std::int64_t, std::string>(wire.input, "");
      // Elements are sorted by index. Variables are sorted in the order of their declarations, or else by name.
      const Term& place = memory_[wire.cell.term];
      const bool declared = place.local || !run_.parameters.empty();
      return std::pair(in_array_ ? wire.cell.plus : declared ? wire.cell.term : 0, place.name);
    });
    std::vector<std::string> names;
    names.reserve(wires_.size());
    for (const Load& wire : wires_)
      names.push_back(scattered_ ? memory_[wire.input].name : memory_.name_of_cell(wire.cell));
    if (in_array_) return number_elements();
    const std::optional<Numbered> numbered = scattered_ ? std::nullopt : numbers_in(names);
    if (numbered && keeps_numbers(*numbered)) {
      numbers_ = numbered->numbers;
      return;
    }
    if (!connected()) {
      throw Refusal{wires_.back().offset, "is not of the same array or network as the first operand",
                    "if the text holds several, say with `lines` FIRST-LAST which lines hold one"};
    }
    // Without a result, resolve() would choose the output by its wire number. That is safe only if the names show the
    // order of the wires, as numbered names and single letters do.
    const bool in_order =
        numbered || (!scattered_ && std::ranges::all_of(names, [](auto& name) { return name.size() == 1; }));
    if (!result_ && !options_.output_wire && !in_order) {
      throw Refusal{wires_[0].offset,
                    fmt::format("is one of {}, and nothing shows which has the result", fmt::join(names, ", ")),
                    "name it with `output_wire`, counting from 0 in that order"};
    }
    std::vector<std::string> listed(names.size());
    for (std::size_t i = 0; i < wires_.size(); ++i) {
      const auto below = [&](std::int64_t other) { return other < numbered->numbers[i]; };
      numbers_.push_back(numbered ? std::ranges::count_if(numbered->numbers, below) : static_cast<std::int64_t>(i));
      listed[numbers_.back()] = names[i];
    }
    raw_.inputs = {std::ssize(wires_), wires_[0].offset};
    raw_.assumptions.push_back(fmt::format("the inputs are {}, in that order", fmt::join(listed, ", ")));
  }

  /// Returns true if the numbers in the names are the wire numbers, and false if they only give the order of the wires.
  /// Throws Refusal if the numbers have gaps that neither a grid nor `inputs` explains.
  [[nodiscard]] bool keeps_numbers(const Numbered& numbered) const {
    const auto [lowest, highest] = std::ranges::minmax(numbered.numbers);
    const std::int64_t count = std::ssize(numbered.numbers);
    if (options_.inputs) return *options_.inputs > count || highest <= count;
    if (highest - lowest + 1 == count) return lowest == 0 || (lowest == 1 && options_.one_based);
    if (numbered.grid) return false;
    throw Refusal{wires_[0].offset,
                  fmt::format("is one of {} names whose numbers, {} to {}, have gaps", count, lowest, highest),
                  "say with `inputs` N how many inputs there are"};
  }

  /// Numbers wires that are the elements of one array.
  void number_elements() {
    const Term& array = memory_[wires_[0].cell.term];
    // If the indices are relative, as in p[i - 1] to p[i + 1], or start below 0, the lowest element becomes wire 0.
    const bool floats = array.root != wires_[0].cell.term || wires_[0].cell.plus < 0;
    for (const Load& wire : wires_) numbers_.push_back(wire.cell.plus - (floats ? wires_[0].cell.plus : 0));
    if (const auto size = run_.sizes.find(wires_[0].cell.term); size != run_.sizes.end() && !options_.inputs) {
      if (numbers_[0] == 0) raw_.inputs = {size->second, wires_[0].offset};
    }
    const std::int64_t unused = numbers_.back() - numbers_[0] + 1 - std::ssize(numbers_);
    if (unused > 0 && !options_.inputs && !raw_.inputs) {
      memory_.assume(fmt::format("the elements that are never used, {} in all, are inputs too", unused));
    }
  }

  /// Translates the terms to signals, and returns the graph with all its assumptions and conditions.
  RawGraph finish() {
    std::map<int, Signal> signals;
    for (std::size_t i = 0; i < wires_.size(); ++i) {
      signals[wires_[i].input] = static_cast<Signal>(i);
      raw_.wires.push_back({numbers_[i], wires_[i].offset});
    }
    for (const int node : nodes_) {
      const auto low = static_cast<Signal>(wires_.size() + 2 * raw_.nodes.size());
      raw_.nodes.push_back({signals.at(memory_[node].a.term), signals.at(memory_[node].b.term)});
      signals.insert({{node, low}, {node + 1, low + 1}});
    }
    for (const Load& wire : wires_) {
      const Value last = wire.cell.is_integer() ? Value{wire.input} : memory_.look(wire.cell, wire.offset);
      const bool plain = memory_.is_data(last) && signals.contains(last.term);
      if (!plain && !result_) check_plain(memory_.contents().at(wire.cell));
      raw_.last.push_back(plain ? signals.at(last.term) : signals.at(wire.input));
    }
    if (result_) {
      raw_.result = signals.at(result_->value.term);
      raw_.assumptions.push_back(
          fmt::format("the output is the value that line {} gives (`output_wire`)", source_.line_of(result_->offset)));
    }
    if (!outline_.fragment && outline_.functions.size() > 1) {
      raw_.assumptions.push_back(fmt::format("the network is the function {} (`lines`)", outline_.function->name));
    }
    const std::string& type = memory_[wires_[0].input].type;
    if (type == "float" || type.ends_with("double")) raw_.assumptions.emplace_back("no value is a NaN");
    for (const std::string& condition : memory_.conditions()) raw_.add_condition(condition);
    return std::move(raw_);
  }

  const Source& source_;
  Run run_;
  Memory& memory_;
  const Outline& outline_;
  const ReadOptions& options_;
  std::vector<int> nodes_;             ///< For each node, the term of its minimum.
  std::set<int> compared_;             ///< The terms of the inputs that some node reads.
  std::vector<Load> wires_;            ///< For each wire, its cell and its input.
  std::vector<std::int64_t> numbers_;  ///< For each entry of wires_, its wire number.
  bool in_array_ = false;              ///< Whether the wires are the elements of one array.
  bool scattered_ = false;             ///< Whether no single family holds all the compared inputs.
  std::optional<Memory::Content> result_;
  RawGraph raw_;
};

}  // namespace

RawGraph graph_of(const Source& source, Run run, const Outline& outline, const ReadOptions& options) {
  return WireFinder(source, std::move(run), outline, options).find();
}

}  // namespace axmed::code
