/// GHDL's synthesis cuts off the high bits of a value in three cases, and writes the same line for each:
///
///     /* FILE:LINE:COLUMN */
///     assign n7_o = n6_o[3:0];  // trunc
///
/// The source at that place tells the cases apart. A function or an operator of a numeric package is defined to cut its
/// argument. A signed resize must keep the sign bit, which GHDL 2.0 forgets. Anything else is an integer that goes into
/// a narrower range or becomes an index, and VHDL makes it an error if the integer does not fit.
#include <fmt/format.h>

#include <sstream>
#include <utility>

#include "hdl/ghdl.hpp"
#include "support/source.hpp"
#include "support/table.hpp"

namespace axmed::check {
namespace {

/// The functions and operators for which truncation is defined behaviour, and so needs no guard.
constexpr std::string_view defined_cuts =
    "resize to_unsigned to_signed conv_unsigned conv_signed conv_std_logic_vector ext sxt shift_left shift_right "
    "rotate_left rotate_right sll srl sla sra rol ror mod rem + - * / < > = ?";

struct VhdlPlace {
  std::string file;
  int line = 0;
  int column = 0;
};

std::optional<VhdlPlace> place_of_comment(const std::string& comment) {
  const std::size_t start = comment.find("/* given_");
  if (start == std::string::npos) return std::nullopt;
  VhdlPlace place;
  std::istringstream text(comment.substr(start + 3));
  std::getline(text, place.file, ':') >> place.line;
  text.ignore() >> place.column;
  return place;
}

/// Returns the name at a place in the VHDL source, in lower case and without any package prefix. If no name starts
/// there, returns the single character.
std::string source_word(const Workspace& work, const VhdlPlace& place) {
  constexpr int tab_stop = 8;
  std::size_t file = 0;
  while (file + 1 < work.texts.size() && work.scratch_name(file) != place.file) ++file;
  const std::string& text = work.texts[file];
  std::size_t at = 0;
  for (int line = 1; line < place.line; ++line) at = text.find('\n', at) + 1;
  for (int column = 0; column + 1 < place.column && at < text.size(); ++at)
    column += text[at] == '\t' ? tab_stop - column % tab_stop : 1;
  std::string word = text.substr(at, 1);
  while (at + word.size() < text.size() && is_plain(word + text[at + word.size()], ".")) word += text[at + word.size()];
  return lower_case(word.substr(word.rfind('.') + 1));
}

}  // namespace

std::string with_range_guards(const std::string& verilog, const Workspace& work,
                              const std::function<std::string()>& netlist) {
  std::optional<std::string> raw;
  std::istringstream lines(verilog);
  std::string guarded;
  std::optional<VhdlPlace> place;
  for (std::string line; std::getline(lines, line); guarded += line + "\n") {
    const std::optional<VhdlPlace> before = std::exchange(place, place_of_comment(line));
    if (place) line = fmt::format(R"(`line {} "{}" 0)", place->line, place->file);
    if (!before || !line.ends_with("0];  // trunc")) continue;
    const std::size_t equals = line.find(" = ");
    const std::string start = line.substr(0, equals + 3);
    const std::string value = line.substr(start.size(), line.rfind('[') - start.size());
    const int bits = std::stoi(line.substr(line.rfind('[') + 1)) + 1;
    const std::string word = source_word(work, *before);
    if (word == "resize") {
      if (!raw) raw = netlist();
      // The raw netlist calls the net n7_o %7, and shows whether the type has a sign.
      const std::size_t gate = raw->find(fmt::format("%{}:", std::stoi(line.substr(line.find_first_of("0123456789")))));
      if (gate != std::string::npos && raw->find(" := $strunc", gate) == raw->find(" := ", gate))
        line = fmt::format("{0}{1}[$high({1})] << {2} | {1} & ~(~{3}'b0 << {2});", start, value, bits - 1, bits);
    } else if (!listed(defined_cuts, word)) {
      // The netlist does not show whether the range has negative values, unless a value of its width is extended.
      const bool may_be_signed = verilog.find(fmt::format("[{}]}}}}, ", bits - 1)) != std::string::npos;
      line = fmt::format(R"({0}{1} >> {2} == 0 || {3:d} && &{1}[$high({1}):{4}] ? {1}[{4}:0] : )"
                         R"($anyseq (* \reg = "an integer or an index can be out of its range" *) ({2});)",
                         start, value, bits, may_be_signed, bits - 1);
    }
  }
  return guarded;
}

}  // namespace axmed::check
