/// Splits Verilog into modules by its tokens. A module counts as used if its name occurs as a token in used text.
#include "hdl/verilog_text.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "hdl/verilog_tokens.hpp"

namespace axmed::check {
namespace {

struct ModuleText {
  std::string_view name;  ///< Empty for all that lies outside modules.
  std::string_view text;
  std::set<std::string_view> words;
};

/// Returns one part for each module, after a first part that holds the tokens outside all modules.
std::vector<ModuleText> parts_of(const std::vector<std::string>& texts) {
  std::vector<ModuleText> parts(1);
  for (const std::string& text : texts) {
    const VerilogTokens tokens(text);
    const char* start = nullptr;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
      if (tokens[i] == "module" && start == nullptr && i + 1 < tokens.size()) {
        start = tokens[i].data();
        parts.push_back({tokens[i + 1]});
      }
      (start != nullptr ? parts.back() : parts[0]).words.insert(tokens[i]);
      if (tokens[i] != "endmodule" || start == nullptr) continue;
      parts.back().text = {start, tokens[i].data() + tokens[i].size()};
      start = nullptr;
    }
  }
  return parts;
}

}  // namespace

std::vector<std::string> modules_in(const std::vector<std::string>& texts) {
  std::set<std::string> names;
  for (const ModuleText& part : parts_of(texts)) names.emplace(part.name);
  return {std::next(names.begin()), names.end()};
}

std::vector<std::string> includes_in(const std::string& text) {
  const VerilogTokens tokens(text);
  std::vector<std::string> names;
  for (std::size_t i = 1; i < tokens.size(); ++i) {
    if (tokens[i - 1] == "`include" && tokens[i].size() > 2)
      names.emplace_back(tokens[i].substr(1, tokens[i].size() - 2));
  }
  return names;
}

std::vector<std::string> preprocessed_files(const std::string& log) {
  constexpr std::string_view opening = "-- Verilog code after preprocessor --\n";
  std::vector<std::string> texts;
  for (std::size_t at = 0; (at = log.find(opening, at)) != std::string::npos; at += texts.back().size()) {
    at += opening.size();
    texts.push_back(log.substr(at, log.find("\n-- END OF DUMP --\n", at) - at));
  }
  return texts;
}

void blank_unused_modules(std::vector<std::string>& texts, const std::string& top) {
  std::vector<ModuleText> unused = parts_of(texts);
  for (std::set<std::string_view> wanted{"", top};;) {
    const auto used = std::ranges::find_if(unused, [&](const ModuleText& part) { return wanted.contains(part.name); });
    if (used == unused.end()) break;
    wanted.merge(used->words);
    unused.erase(used);
  }
  for (const ModuleText& part : unused) {
    bool is_directive = false;
    for (std::size_t i = 0; i < part.text.size(); ++i) {
      const auto starts = [&](const char* word) { return part.text.substr(i).starts_with(word); };
      is_directive =
          part.text[i] != '\n'
              ? is_directive || std::ranges::any_of(std::array{"`define", "`undef", "`if", "`els", "`endif"}, starts)
              : is_directive && part.text[i - 1] == '\\';
      if (!is_directive && part.text[i] != '\n')
        const_cast<char&>(part.text[i]) = ' ';  // It is a view of one of the texts.
    }
  }
}

}  // namespace axmed::check
