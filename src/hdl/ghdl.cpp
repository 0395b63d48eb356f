/// GHDL 2.0 prints a selection without its `others`, a wide constant as a string, an arithmetic shift as a logical one,
/// a signed minimum or maximum in VHDL's syntax, and names that are Verilog's keywords. Each is mended only where it is
/// seen, so later releases pass unchanged.
#include "hdl/ghdl.hpp"

#include <fmt/format.h>

#include <map>
#include <set>
#include <sstream>

#include "axmed/error.hpp"
#include "support/table.hpp"

namespace axmed::check {
namespace {

constexpr auto npos = std::string::npos;

/// The text between the first `opening` and the next `closing`.
std::string between(const std::string& line, std::string_view opening, std::string_view closing) {
  const std::size_t start = line.find(opening);
  if (start == npos) return "";
  return line.substr(start + opening.size(), line.find(closing, start + opening.size()) - start - opening.size());
}

/// Returns the line with each bit string, such as "0101", written as a Verilog number, such as 4'b0101.
std::string with_numbers(std::string line) {
  for (std::size_t at = line.find('"'); at != npos; at = line.find('"', at + 1)) {
    const std::size_t end = line.find_first_not_of("01XZ", at + 1);
    if (end == npos || end == at + 1 || line[end] != '"') continue;
    line.replace(at, end + 1 - at, fmt::format("{}'b{}", end - at - 1, line.substr(at + 1, end - at - 1)));
  }
  return line;
}

/// Returns the line with every VHDL name escaped that is a keyword in Verilog. A real keyword is recognised by its
/// position: it starts the line and is not assigned to, or it follows "@(" or " or ".
std::string with_escapes(const std::string& line) {
  constexpr std::string_view keywords =
      "module endmodule endfunction task endtask specify endspecify specparam localparam defparam parameter assign "
      "always initial posedge negedge casex casez endcase "
      "endgenerate repeat automatic default input output wire wor wand tri reg genvar supply0 supply1 buf bufif0 "
      "bufif1 notif0 notif1";
  constexpr std::string_view in_name = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_$";
  std::string escaped;
  std::size_t done = 0;
  for (std::size_t at = 0; (at = line.find_first_of(in_name, at)) != npos;) {
    const std::size_t end = std::min(line.find_first_not_of(in_name, at), line.size());
    const std::string rest = line.substr(end);
    const bool assigned = rest.starts_with(" = ") || rest.starts_with(" <= ") || rest.starts_with('[');
    const bool is_keyword = (line.find_first_not_of(" (") == at && !assigned) || line.substr(0, at).ends_with("@(") ||
                            line.substr(0, at).ends_with(" or ");
    const bool is_escaped = line.substr(0, at).ends_with('\\');
    if (!is_keyword && !is_escaped && listed(keywords, line.substr(at, end - at))) {
      escaped += line.substr(done, at - done) + "\\" + line.substr(at, end - at) + " ";
      done = end;
    }
    at = end;
  }
  return escaped + line.substr(done);
}

/// Maps the target of each selected assignment in `vhdl` to its `when others` value, written in Verilog.
std::map<std::string, std::string> others_of(const std::string& vhdl) {
  std::map<std::string, std::string> values;
  std::istringstream lines(vhdl);
  std::string target;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("  with ")) target = between(line, " select ", " <=");
    if (!line.ends_with(" when others;")) continue;
    const std::string value = between(line, "    ", " when others");
    const std::string digit = between(value, "'", "'");  // As in '1' and (7 downto 0 => 'X').
    values[target] = digit.empty() ? with_numbers(value) : digit == "1" ? "-1" : "'b" + digit;
  }
  return values;
}

}  // namespace

std::string mended_verilog(const std::string& verilog, const std::string& vhdl) {
  const std::map<std::string, std::string> others = others_of(vhdl);
  std::istringstream lines(verilog);
  std::string mended;
  std::string previous;
  std::set<std::string> declared;
  for (std::string line; std::getline(lines, line); previous = line) {
    const bool plain_operands = line.find("$signed") == npos;
    if (plain_operands && (line.ends_with("// sdiv") || line.ends_with("// smod") || line.ends_with("// srem"))) {
      throw InputError("the design divides signed values, which this release of GHDL does not hand on rightly");
    }
    // GHDL names an instance's outputs LABEL_PORT, even if a signal already has that name. The clash is harmless only
    // if the output is connected to that very signal.
    if (line.starts_with("module ")) declared.clear();
    if (line.starts_with("  wire ") || line.starts_with("  reg ")) {
      // An escaped name ends with a space.
      const std::string name = between(line.substr(line.rfind(' ', line.size() - 3)), " ", ";");
      if (name[0] != '[' && !declared.insert(name).second &&
          verilog.find(fmt::format("  assign {0} = {0};", name)) == npos) {
        throw InputError(fmt::format("GHDL takes the signal {} for the output of an instance; rename it", name));
      }
    }
    if (line == "    endcase" && previous.find("default:") == npos) {
      const auto found = others.find(between(previous, ": ", " <="));
      if (found != others.end()) mended += fmt::format("      default: {} <= {};\n", found->first, found->second);
    } else if (line.find(" when $signed(") != npos) {
      line = fmt::format("  assign {} = {} ? {} : {};", between(line, "  ", " <="), between(line, " when ", " else "),
                         between(line, " <= ", " when "), between(line, " else ", ";"));
    } else if (const std::size_t shift = line.find(") >> "); shift != npos && !plain_operands) {
      line.insert(shift + 2, ">");
    }
    mended += with_escapes(with_numbers(line)) + "\n";
  }
  return mended;
}

}  // namespace axmed::check
