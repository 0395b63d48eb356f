/// Sorts the live nodes of a module into sections, and wraps long lines, for both printers.
#include "rtl/layout.hpp"

#include <algorithm>

namespace axmed::rtl {

std::vector<Section> sections_of(const Module& module) {
  std::vector<Section> sections;
  for (const std::string& comment : module.sections()) sections.push_back({comment});
  const std::vector<char> live = module.live();
  for (int id = 0; id < std::ssize(live); ++id) {
    const Node& node = module.nodes()[id];
    if (!live[id] || node.name.empty() || node.op == Op::input || node.op == Op::result) continue;
    sections[node.declared_in].declared.push_back(id);
    if (node.op == Op::forward) sections[node.section].assigned.push_back(id);
    if (node.op != Op::reg && node.op != Op::memory) continue;
    auto& clocked = sections[node.section].clocked;
    // A memory is grouped by its write enable, which is its first operand.
    const Control control = node.op == Op::reg ? node.control : Control{{nullptr, node.operands[0]}};
    auto group = std::ranges::find(clocked, control, [](const auto& entry) { return entry.first; });
    if (group == clocked.end()) group = clocked.insert(group, {control, {}});
    group->second.push_back(id);
  }
  std::erase_if(sections, [](const Section& section) { return section.declared.empty() && section.clocked.empty(); });
  return sections;
}

std::string wrapped(std::string_view text, std::string_view continuation, std::size_t columns) {
  std::string lines;
  for (std::size_t room = columns; text.size() > room; room = columns - continuation.size()) {
    // Break after a comma if there is one in the last 20 columns, and otherwise at the last space that fits.
    const std::size_t comma = text.rfind(", ", room - 1);
    const std::size_t space = comma != std::string_view::npos && comma + 20 > room ? comma + 1 : text.rfind(' ', room);
    if (space == std::string_view::npos || space < text.find_first_not_of(' ')) break;
    ((lines += text.substr(0, space)) += '\n') += continuation;
    text.remove_prefix(space + 1);
  }
  return (lines += text) += '\n';
}

}  // namespace axmed::rtl
