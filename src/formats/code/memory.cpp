/// Implements the table of terms, the cells with their undo log, and the rules for conversions between numeric types.
#include "formats/code/memory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace axmed::code {
namespace {

/// The numbers that a type holds exactly, as on the usual 64-bit systems.
struct Range {
  int bits = 0;  ///< The bit width without the sign; for a floating-point type, that of the significand.
  bool negative = false;
  bool fractions = false;

  [[nodiscard]] bool holds(const Range& other) const {
    return bits >= other.bits && negative >= other.negative && fractions >= other.fractions;
  }
};

/// Returns the range of a type, or nothing if the type is unknown. Every store calls this function, so a long loop in
/// the code that is read spends most of its time here.
std::optional<Range> range_of(const std::string& type) {
  static const std::vector<std::pair<Range, std::vector<std::string_view>>> known{
      {{31, true}, {"int", "signed", "signed int", "int32_t"}},
      {{1}, {"bool", "_Bool"}},
      {{7, true}, {"char", "signed char", "int8_t"}},
      {{8}, {"unsigned char", "uint8_t", "uchar"}},
      {{15, true}, {"short", "short int", "signed short", "int16_t"}},
      {{16}, {"unsigned short", "unsigned short int", "uint16_t", "ushort"}},
      {{32}, {"unsigned", "unsigned int", "uint32_t", "uint"}},
      {{63, true}, {"long", "long int", "long long", "long long int", "int64_t", "ptrdiff_t"}},
      {{64}, {"unsigned long", "unsigned long long", "uint64_t", "size_t"}},
      {{24, true, true}, {"float"}},
      {{53, true, true}, {"double"}},
      {{64, true, true}, {"long double"}},
  };
  for (const auto& [range, names] : known) {
    if (std::ranges::find(names, type) != names.end()) return range;
  }
  return std::nullopt;
}

}  // namespace

bool narrows(const std::string& from, const std::string& to) {
  const auto from_range = range_of(from);
  const auto to_range = range_of(to);
  return from_range && to_range && !to_range->holds(*from_range);
}

bool Memory::is(Value value, Term::Kind kind) const {
  return !value.is_integer() && value.plus == 0 && terms_[value.term].kind == kind;
}

bool Memory::is_data(Value value) const {
  return is(value, Term::input) || is(value, Term::minimum) || is(value, Term::maximum);
}

std::string Memory::name_of(Value value) const {
  if (value.is_integer()) return fmt::to_string(value.plus);
  const std::string& name = terms_[value.term].name;
  return value.plus == 0 ? name : fmt::format("{}{:+}", name, value.plus);
}

std::string Memory::name_of_cell(Cell cell) const {
  return is(cell, Term::storage) ? name_of(cell) : fmt::format("{}[{}]", name_of({cell.term}), cell.plus);
}

Value Memory::add(Term term, const std::string& key) {
  if (!key.empty()) {
    const auto [found, fresh] = keyed_.emplace(key, terms());
    if (!fresh) return {found->second};
  }
  if (term.root == Value::none) term.root = terms();
  term.name.resize(std::min<std::size_t>(term.name.size(), 60));
  terms_.push_back(std::move(term));
  return {terms() - 1};
}

Value Memory::computed(std::string_view how, const std::vector<Value>& from, std::size_t offset) {
  Term term{.name = std::string(how), .offset = offset};
  std::string key(how);
  for (const Value value : from) {
    key += fmt::format(" {},{}", value.term, value.plus);
    if (value.is_integer()) continue;
    term.from_node = term.from_node || from_node(value);
    if (term.root != Value::none) continue;
    term.root = terms_[value.term].root;
    term.type = terms_[value.term].type;
  }
  if (from.size() == 2) term.name = fmt::format("({}{}{})", name_of(from[0]), how, name_of(from[1]));
  return add(std::move(term), key);
}

Value Memory::minimum(Value a, Value b, std::size_t offset) {
  const auto [found, fresh] = nodes_.emplace(std::minmax(a.term, b.term), terms());
  if (!fresh) return {found->second};
  const std::string first = terms_[a.term].type;
  const std::string second = terms_[b.term].type;
  if (narrows(first, second) && narrows(second, first)) {
    throw Refusal{offset, fmt::format("compares {} with {}, and neither holds the other's values", first, second)};
  }
  // The operands may have passed through variables of other types, which need not compare in the same way as the
  // operands' original types. So if one type is narrower, all values are assumed to fit in that type.
  for (const auto& [wide, narrow] : {std::pair{first, second}, {second, first}}) {
    if (narrows(wide, narrow)) assume(fmt::format("the values fit in {}", narrow));
  }
  const std::string& type = first.empty() || narrows(second, first) ? second : first;
  for (const auto kind : {Term::minimum, Term::maximum})
    add({.kind = kind, .a = a, .b = b, .type = type, .offset = offset, .from_node = true});
  return {found->second};
}

Value Memory::converted(Value value, const std::string& type, std::size_t offset) {
  const auto range = range_of(type);
  if (value.is_integer()) {
    const std::int64_t bound = std::int64_t{1} << std::min(range ? range->bits : 31, 31);
    const bool fits = value.plus < bound && value.plus >= (range && !range->negative ? 0 : -bound);
    // A narrower unsigned type is promoted to int.
    if (range) value.is_unsigned = !range->negative && range->bits >= 32;
    return fits && !(range && range->fractions) ? value : computed(type, {value}, offset);
  }
  const std::string value_type = terms_[value.term].type;
  if (type.empty() || value_type == type || !is_data(value)) return value;
  if (narrows(value_type, type)) {
    const Value lossy = computed(type, {value}, offset);
    terms_[lossy.term].fault =
        fmt::format("puts a value of the type {} in {}, which cannot hold them all", value_type, type);
    return lossy;
  }
  // Decide whether to report an assumption. A value of no stated type is taken to fit in an int or a float, so only a
  // type of fewer than 24 bits is reported. For a value of a stated type, report if either type is unknown.
  if (value_type.empty() ? range && range->bits < 24 : !range || !range_of(value_type))
    assume(fmt::format("the values fit in {}", type));
  return value;
}

void Memory::load(const Load& load) {
  loads_.push_back(load);
  if (terms_[load.input].type.empty()) terms_[load.input].type = terms_[load.cell.term].type;
}

/// Guards against aliasing. With an unknown k, p[k] may or may not be the same cell as p[0]. So if an array is written
/// at all, every access to the array must use the same base term, plus a known integer. Throws Refusal otherwise.
void Memory::note_access(Cell cell, bool writes, std::size_t offset) {
  if (cell.is_integer()) throw Refusal{offset, "is not understood as a variable or an element"};
  Accesses& seen = by_root_[terms_[cell.term].root];
  seen.several = seen.several || (seen.base != Value::none && seen.base != cell.term);
  seen.written = seen.written || writes;
  seen.base = cell.term;
  if (seen.several && seen.written) throw Refusal{offset, "has an index that is not understood as a number"};
}

Value Memory::look(Cell cell, std::size_t offset) {
  note_access(cell, false, offset);
  if (const auto found = contents_.find(cell); found != contents_.end()) return found->second.value;
  if (from_node(cell)) return computed("[]", {cell}, offset);
  const Term& base = terms_[cell.term];
  if (!base.fault.empty()) throw Refusal{base.offset, base.fault, "mend that", false};
  return add({.kind = Term::input,
              .a = cell,
              .name = name_of_cell(cell),
              .type = base.type,
              .offset = offset,
              .local = base.local},
             fmt::format("at {},{}", cell.term, cell.plus));
}

Value Memory::read(Cell cell, std::size_t offset) {
  if (const auto found = contents_.find(cell); found != contents_.end()) found->second.unread = false;
  return look(cell, offset);
}

void Memory::write(Cell cell, Content content) {
  note_access(cell, true, content.offset);
  const auto [found, fresh] = contents_.emplace(cell, content);
  undo_.emplace_back(cell, fresh ? std::nullopt : std::optional(found->second));
  found->second = content;
}

Memory::Changes Memory::rewind(Mark mark) {
  Changes changes;
  for (; undo_.size() > mark.writes; undo_.pop_back()) {
    const auto& [cell, before] = undo_.back();
    if (cell.term < mark.terms || !terms_[cell.term].local) changes.emplace(cell, contents_.at(cell));
    if (before) {
      contents_[cell] = *before;
    } else {
      contents_.erase(cell);
    }
  }
  return changes;
}

void Memory::assume(const std::string& condition) {
  constexpr std::size_t most = 100;
  if (std::ranges::find(conditions_, condition) != conditions_.end()) return;
  if (conditions_.size() == most) throw Refusal{terms_.back().offset, "comes after too much that had to be assumed"};
  conditions_.push_back(condition);
}

}  // namespace axmed::code
