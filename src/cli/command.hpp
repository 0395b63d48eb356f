/// A subcommand, and how it declares its flags. Only options.cpp sees CLI11, which is slow to compile.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "axmed/network.hpp"
#include "axmed/words.hpp"

namespace CLI {  // NOLINT(readability-identifier-naming): theirs
class App;
class Option;
}  // namespace CLI

namespace axmed::cli {

enum class Exit { done = 0, no = 1, bad_input = 2, limit = 3 };

/// Each of these takes the whole text or throws InputError, in any locale.
[[nodiscard]] std::int64_t parse_integer(const std::string& text, std::int64_t least, std::int64_t most);
[[nodiscard]] std::uint64_t parse_count(const std::string& text);
[[nodiscard]] double parse_amount(const std::string& text);
/// 30%, 30 and 0.3 are all 0.3.
[[nodiscard]] double parse_share(const std::string& text);
/// Levels between registers, or 0 for none.
[[nodiscard]] int parse_pipeline(const std::string& text);
/// Two numbers around one of the separators, as in 5x5.
[[nodiscard]] std::pair<int, int> parse_two(const std::string& text, std::string_view separators,
                                            std::string_view example);

class Flag {
 public:
  explicit Flag(CLI::Option* option) : option_(option) {}
  Flag required();
  Flag excludes(Flag other);

 private:
  CLI::Option* option_;
};

/// A name without dashes is a positional argument.
class Options {
 public:
  using Reader = std::function<void(const std::string&)>;

  explicit Options(CLI::App& app) : app_(app) {}

  /// The heading in --help for the flags that follow.
  void group(std::string heading) { group_ = std::move(heading); }

  Flag flag(const std::string& name, const std::string& help, bool& value);
  Flag action(const std::string& name, const std::string& help, const std::function<void()>& act);
  Flag one(const std::string& name, const std::string& kind, const std::string& help, const Reader& read);
  Flag many(const std::string& name, const std::string& kind, const std::string& help, const Reader& read);
  /// One value each time that the flag is given.
  Flag repeated(const std::string& name, const std::string& kind, const std::string& help,
                std::vector<std::string>& values);

  template <class Text>
  Flag text(const std::string& name, const std::string& kind, const std::string& help, Text& value) {
    return one(name, kind, help, [&value](const std::string& given) { value = given; });
  }
  /// A file to write.
  template <class Text>
  Flag output(const std::string& name, const std::string& help, Text& value) {
    return one(name, "FILE", help, [&value](const std::string& given) { value = claimed(given); });
  }
  Flag texts(const std::string& name, const std::string& kind, const std::string& help,
             std::vector<std::string>& values) {
    return many(name, kind, help, [&values](const std::string& given) { values.push_back(given); });
  }
  template <class Integer>
  Flag integer(const std::string& name, const std::string& kind, const std::string& help, Integer& value, int least,
               int most) {
    return one(name, kind, help,
               [=, &value](const std::string& given) { value = static_cast<int>(parse_integer(given, least, most)); });
  }
  template <class Value, class Parsed>
  Flag parsed(const std::string& name, const std::string& kind, const std::string& help, Value& value,
              Parsed (*parse)(const std::string&)) {
    return one(name, kind, help, [parse, &value](const std::string& given) { value = parse(given); });
  }
  template <class Value, class Choice = Value>
  Flag choice(const std::string& name, const std::string& help, Value& value,
              const Spellings<Choice>& names = spellings<Choice>()) {
    std::string kind;
    for (const auto& entry : names) kind.append(kind.empty() ? "" : "|").append(entry.first);
    return one(name, kind, help, [names, &value](const std::string& given) { value = spelt(given, names); });
  }
  template <class Choice>
  Flag choice(const std::string& name, const std::string& help, std::optional<Choice>& value) {
    return choice(name, help, value, spellings<Choice>());
  }
  Flag window(const std::string& help, std::optional<Window>& value);

 private:
  static const std::string& claimed(const std::string& path);

  CLI::App& app_;
  std::string group_ = "Options";
};

struct Invocation {
  bool json = false;
  std::string command_line;
  std::vector<std::string> trailing_words;  ///< After --, for a command that takes them.
};

class Command {
 public:
  struct About {
    std::string name;  ///< With a space for one that belongs to a family, as in "generate exact".
    std::string summary;
    std::string example;
  };

  virtual ~Command() = default;
  [[nodiscard]] virtual About about() const = 0;
  virtual void declare(Options& options) = 0;
  [[nodiscard]] virtual bool takes_trailing_words() const { return false; }
  virtual Exit run(const Invocation& invocation) = 0;
};

using Commands = std::vector<std::unique_ptr<Command>>;

/// Parses the arguments and runs the command that they name.
[[nodiscard]] Exit dispatch(const Commands& commands, int argc, const char* const* argv);

std::unique_ptr<Command> analyze_command();
std::unique_ptr<Command> generate_exact_command();
std::unique_ptr<Command> generate_mom_command();
std::unique_ptr<Command> design_command();
std::unique_ptr<Command> sweep_command();
std::unique_ptr<Command> front_command();
std::unique_ptr<Command> catalog_command();
std::unique_ptr<Command> convert_command();
std::unique_ptr<Command> export_command();
std::unique_ptr<Command> build_command();
std::unique_ptr<Command> check_command();
std::unique_ptr<Command> synth_command();
std::unique_ptr<Command> calibrate_command();
std::unique_ptr<Command> filter_command();
std::unique_ptr<Command> evaluate_command();
std::unique_ptr<Command> place_command();
std::unique_ptr<Command> report_command();

}  // namespace axmed::cli
