/// Reads the types of a VHDL entity's ports from the dump of GHDL's simulator. The dump lists each type as
/// "ghdl_rtik_KIND: NAME is DEFINITION", each port as "ghdl_rtik_port, ...; NAME: TYPE := ...", and then each scalar of
/// each port, from the left, as ".TOP(ARCHITECTURE).NAME(1)(7): ...".
#include <algorithm>
#include <array>
#include <cinttypes>
#include <cstdio>
#include <map>
#include <set>
#include <sstream>

#include "hdl/ghdl.hpp"
#include "support/source.hpp"

namespace axmed::check {
namespace {

/// Whether a type's values are signed, and if they are integers their range.
using Meaning = std::pair<bool, decltype(Port::range)>;

class VhdlTypes {
 public:
  explicit VhdlTypes(const std::string& dump) {
    std::istringstream lines(dump);
    bool in_entity = false;
    for (std::string line; std::getline(lines, line);) {
      const auto after = [&](std::string_view mark) { return line.substr(line.find(mark) + mark.size()); };
      const auto define = [&](const std::string& prefix, const std::string& text, std::string_view mark) {
        const std::string name = text.substr(0, text.find(mark));
        const std::string type = text.substr(std::min(name.size() + mark.size(), text.size()));
        definitions_.emplace(prefix + name, type.substr(0, type.find(" := ")));
        return std::pair{name, type.substr(0, type.find(" := "))};
      };
      const auto is = [&](const char* kind) { return line.find(kind) == line.find_first_not_of(' '); };
      if (line.empty()) continue;
      if (is("ghdl_rtik_type_") || is("ghdl_rtik_subtype_")) define("", after(": "), " is ");
      if (is("ghdl_rtik_element")) define("field ", after(": "), ": ");
      if (is("ghdl_rtik_entity") || is("ghdl_rtik_package")) in_entity = is("ghdl_rtik_entity");
      if (is("ghdl_rtik_generic") && in_entity) entity.generics.push_back(define("generic ", after("; "), ": ").first);
      if (is("ghdl_rtik_port")) entity.ports.push_back(define("port ", after("; "), ": "));
      if (is(".") && line.find(").") != std::string::npos)
        scalars_.push_back(after(").").substr(0, after(").").find(": ")));
    }
  }

  /// Sets the port's elements, signedness and range. The signedness is left unset if the type is ambiguous.
  void describe(Port& port) const {
    // The netlist has a port NAME_FIELD for each field of a record.
    std::vector<std::string> elements;
    std::string declared;
    for (const std::string& scalar : scalars_) {
      const std::string path = scalar.substr(0, scalar.find('('));
      std::string joined = path;
      std::ranges::replace(joined, '.', '_');
      if (joined != lower_case(port.name)) continue;
      elements.push_back(scalar);
      const std::size_t dot = scalar.rfind('.');
      declared = dot == std::string::npos ? "port " + path
                                          : "field " + scalar.substr(dot + 1, scalar.find('(', dot) - dot - 1);
    }
    std::set<Meaning> meanings;
    add_meanings(declared, meanings, 0);
    port.is_signed.reset();
    if (elements.empty() || port.bits.size() % elements.size() != 0) return;
    port.elements.assign(elements.rbegin(), elements.rend());
    if (meanings.size() == 1) std::tie(port.is_signed, port.range) = *meanings.begin();
  }

  VhdlEntity entity;

 private:
  /// Follows the definitions of `name` down to a scalar or numeric type, and adds that type's Meaning to `meanings`.
  /// The dump lists types without their packages, so a name may have several definitions, and each is followed.
  void add_meanings(const std::string& name, std::set<Meaning>& meanings, int depth) const {
    constexpr int deepest = 20;
    const bool names_sign = name.ends_with("sfixed") || name == "signed" || name == "unresolved_signed";
    for (auto [entry, end] = definitions_.equal_range(name); entry != end && depth < deepest; ++entry) {
      const std::string& whole = entry->second;
      const std::size_t of = whole.rfind(" of ");
      const std::string type = of == std::string::npos ? whole : whole.substr(of + 4);
      const std::size_t range = type.find(" range ");
      std::int64_t left = 0;
      std::int64_t right = 0;
      if (std::sscanf(type.c_str() + (range == std::string::npos ? 0 : range + 7), "%" SCNd64 " %*s %" SCNd64, &left,
                      &right) == 2) {
        meanings.emplace(std::min(left, right) < 0, std::minmax(left, right));
      } else if (type.starts_with('(') || (names_sign && whole.starts_with("array "))) {
        meanings.emplace(names_sign, std::nullopt);
      } else {
        add_meanings(type.substr(0, type.find(' ')), meanings, depth + 1);
      }
    }
  }

  std::multimap<std::string, std::string> definitions_;
  std::vector<std::string> scalars_;
};

}  // namespace

std::string last_architecture(const std::string& units, const std::string& entity) {
  std::istringstream lines(lower_case(units));
  std::string last;
  for (std::string line; std::getline(lines, line);) {
    std::array<std::string, 4> words;
    std::istringstream(line) >> words[0] >> words[1] >> words[2] >> words[3];
    const auto& [kind, name, of, owner] = words;
    if (kind == "architecture" && owner == lower_case(entity)) last = name;
  }
  return last;
}

VhdlEntity vhdl_entity(const std::string& dump) { return VhdlTypes(dump).entity; }

void add_vhdl_types(const std::string& dump, std::vector<Port>& ports) {
  const VhdlTypes types(dump);
  for (Port& port : ports) types.describe(port);
}

}  // namespace axmed::check
