#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <numeric>
#include <span>
#include <utility>

#include "command.hpp"
#include "console.hpp"

namespace axmed::cli {
namespace {

/// Puts the flag's name before a complaint about its value.
CLI::callback_t reading(const std::string& name, const Options::Reader& read) {
  return [flag = name.substr(name.rfind(',') + 1), read](const CLI::results_t& values) {
    try {
      std::ranges::for_each(values, read);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", flag, error.what()));
    }
    return true;
  };
}

std::string as_typed(int argc, const char* const* argv) {
  std::string line = "axmed";
  for (int i = 1; i < argc; ++i) line += " " + shell_word(argv[i]);
  return line;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t changed = std::exchange(diagonal, row[j]) + (letter == b[j - 1] ? 0 : 1);
      row[j] = std::min({changed, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

/// Follows the words that stand where a command must, and refuses the first that is none.
void check_command(const CLI::App& app, std::span<const char* const> words) {
  const auto word = std::ranges::find_if(words, [](const char* given) { return given[0] != '-'; });
  const std::vector<const CLI::App*> commands = app.get_subcommands({});
  if (word == words.end() || commands.empty()) return;
  const CLI::App* nearest = std::ranges::min(
      commands, {}, [&](const CLI::App* command) { return edit_distance(*word, command->get_name()); });
  if (nearest->get_name() == *word) return check_command(*nearest, {word + 1, words.end()});
  throw InputError(fmt::format("'{}' is not a command; the nearest is '{}', and --help lists them all",
                               printable(*word), nearest->get_name()));
}

std::string footer(const std::string& example) { return "Example:\n  " + example; }

}  // namespace

Flag Flag::required() { return Flag(option_->required()); }
Flag Flag::excludes(Flag other) { return Flag(option_->excludes(other.option_)); }

Flag Options::flag(const std::string& name, const std::string& help, bool& value) {
  return Flag(app_.add_flag(name, value, help)->group(group_));
}

Flag Options::action(const std::string& name, const std::string& help, const std::function<void()>& act) {
  return Flag(app_.add_flag_callback(name, act, help)->group(group_));
}

Flag Options::one(const std::string& name, const std::string& kind, const std::string& help, const Reader& read) {
  return Flag(app_.add_option(name, reading(name, read), help)->type_name(kind)->group(group_));
}

Flag Options::many(const std::string& name, const std::string& kind, const std::string& help, const Reader& read) {
  CLI::Option* option = app_.add_option(name, reading(name, read), help)->type_name(kind)->group(group_);
  return Flag(option->expected(1, CLI::detail::expected_max_vector_size)->allow_extra_args());
}

Flag Options::repeated(const std::string& name, const std::string& kind, const std::string& help,
                       std::vector<std::string>& values) {
  const auto keep = [&values](const std::string& given) { values.push_back(given); };
  return Flag(app_.add_option(name, reading(name, keep), help)->type_name(kind)->group(group_)->take_all());
}

const std::string& Options::claimed(const std::string& path) {
  if (is_standard_output(path)) yield_standard_output();
  return path;
}

Flag Options::window(const std::string& help, std::optional<Window>& value) {
  return one("--window", "WxH", help, [&value](const std::string& given) {
    const auto [width, height] = parse_two(given, "xX", "5x5");
    check_window(value.emplace(Window{width, height}));
  });
}

Exit dispatch(const Commands& commands, int argc, const char* const* argv) {
  CLI::App app("Designs median networks, proves how far they can err, and exports them.", "axmed");
  app.get_formatter()->column_width(32);
  app.set_version_flag("--version", "axmed " AXMED_VERSION);
  app.require_subcommand(0, 1);
  app.footer(
      "NET is a file, - for standard input, or catalog:NAME.\n"
      "Exit status: 0 done; 1 the answer is no; 2 bad input; 3 a limit, a failed write or a missing tool.\n\n" +
      footer("axmed design --inputs 25 --saving 30% -o median25.cha"));
  Invocation invocation{.command_line = as_typed(argc, argv)};
  app.add_flag("--json", invocation.json, "Print the result as one JSON value");

  const std::span words(argv, argc);
  const auto name = std::ranges::find_if(words.subspan(1), [](const char* word) { return word[0] != '-'; });
  CLI::App* family = nullptr;
  std::vector<CLI::App*> parsers;
  for (const auto& command : commands) {
    const auto [title, summary, example] = command->about();
    const std::size_t space = title.find(' ');
    if (space != std::string::npos && family == nullptr) {
      family = app.add_subcommand(title.substr(0, space), "Build a textbook network")
                   ->require_subcommand(1)
                   ->footer(footer(example));
    }
    CLI::App* parser = (space != std::string::npos ? family : &app)->add_subcommand(title.substr(space + 1), summary);
    parser->footer(footer(example))->add_flag("--json", invocation.json, "Print the result as one JSON value");
    Options options(*parser);
    // Declaring every command's flags would take a quarter of a short run.
    if (name != words.end() && title.substr(0, space) == *name) command->declare(options);
    parsers.push_back(parser);
  }

  check_command(app, {argv + 1, argv + argc});
  const auto dashes = std::find(name, words.end(), std::string_view("--"));
  for (const auto& command : commands) {
    if (dashes == words.end() || !command->takes_trailing_words() || command->about().name != *name) continue;
    invocation.trailing_words.assign(dashes + 1, words.end());
    argc = static_cast<int>(dashes - words.begin());
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    std::ostringstream text;
    app.exit(request, text, text);
    print(text.str());
    return Exit::done;
  } catch (const CLI::ExtrasError&) {
    throw InputError(fmt::format("not expected: {}; --help lists the flags",
                                 printable(fmt::format("{}", fmt::join(app.remaining(true), " ")))));
  } catch (const CLI::ParseError& error) {
    throw InputError(fmt::format("{}; --help lists the flags", printable(error.what())));
  }
  for (std::size_t i = 0; i < commands.size(); ++i) {
    if (parsers[i]->parsed()) return commands[i]->run(invocation);
  }
  throw InputError("give a command\n\n" + app.help());
}

}  // namespace axmed::cli
