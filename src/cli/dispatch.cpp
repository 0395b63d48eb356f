#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <numeric>
#include <span>
#include <utility>

#include "command.hpp"
#include "console.hpp"

namespace axmed::cli {
namespace {

void declare(CLI::App& parser, options::Option& option, options::Commands command) {
  using options::Binding;
  std::string name = "--" + std::string(option.name);
  std::ranges::replace(name, '_', '-');
  if (!option.rules.alias.empty()) name += "," + std::string(option.rules.alias);
  const Binding& value = option.value;
  const auto turn = [&option](std::int64_t times) { option.give({{times > 0 ? "1" : "0"}}); };
  const auto read = [&option](const CLI::results_t& words) {
    options::Values values;
    for (const std::string& word : words) values.push_back({word});
    option.give(values);
    return true;
  };
  CLI::Option* flag = value.count == Binding::none ? parser.add_flag_function(name, turn, option.full_help())
                      : option.rules.positional
                          ? parser.add_option(value.kind, read, option.help)
                          : parser.add_option(name, read, option.full_help())->type_name(value.kind);
  flag->group(std::string(option.group))->required((option.rules.required & command) != 0);
  if (value.count == Binding::repeated) flag->take_all();
  if (value.count == Binding::many) flag->expected(1, CLI::detail::expected_max_vector_size)->allow_extra_args();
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

std::string footer(std::string_view example) { return "Example:\n  " + std::string(example); }

}  // namespace

Exit dispatch(const Table<Command>& commands, int argc, const char* const* argv) {
  CLI::App app("Designs median networks, proves how far they can err, and exports them.", "axmed");
  app.get_formatter()->column_width(32);
  app.set_version_flag("--version", "axmed " AXMED_VERSION);
  app.require_subcommand(0, 1);
  app.footer(
      "NET is a file, - for standard input, or catalog:NAME.\n"
      "Exit status: 0 done; 1 the answer is no; 2 bad input; 3 a limit, a failed write or a missing tool.\n\n" +
      footer("axmed design --inputs 25 --saving 30% -o median25.cha"));
  Invocation invocation{{.circuit = {.command = as_typed(argc, argv)},
                         .interrupt = &interrupt_flag(),
                         .on_note = note,
                         .on_progress = show_progress}};
  app.add_flag("--json", invocation.json, "Print the result as one JSON value");

  const std::span words(argv, argc);
  const auto name = std::ranges::find_if(words.subspan(1), [](const char* word) { return word[0] != '-'; });
  CLI::App* family = nullptr;
  std::vector<std::pair<CLI::App*, std::vector<options::Option>>> parsers;
  for (const Command* command : commands) {
    const std::string title(command->name);
    const std::size_t space = title.find(' ');
    if (space != std::string::npos && family == nullptr) {
      family = app.add_subcommand(title.substr(0, space), "Build a textbook network")
                   ->require_subcommand(1)
                   ->footer(footer(command->example));
    }
    CLI::App* parser = (space != std::string::npos ? family : &app)
                           ->add_subcommand(title.substr(space + 1), std::string(command->summary));
    parser->footer(footer(command->example))->add_flag("--json", invocation.json, "Print the result as one JSON value");
    std::vector<options::Option>& flags = parsers.emplace_back(parser, 0).second;
    // Declaring every command's flags would take a quarter of a short run.
    if (name == words.end() || title.substr(0, space) != *name) continue;
    flags = options::table(invocation, command->flags);
    for (options::Option& option : flags) declare(*parser, option, command->flags);
    const auto dashes = std::find(name, words.end(), std::string_view("--"));
    if (dashes == words.end() || command->flags != options::check) continue;
    invocation.software.compiler_flags.assign(dashes + 1, words.end());
    argc = static_cast<int>(dashes - words.begin());
  }

  check_command(app, {argv + 1, argv + argc});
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
    if (!parsers[i].first->parsed()) continue;
    if (is_standard_output(invocation.output) || is_standard_output(invocation.bench_file)) yield_standard_output();
    options::conclude(invocation, commands[i]->flags, parsers[i].second);
    return commands[i]->run(invocation);
  }
  throw InputError("give a command\n\n" + app.help());
}

}  // namespace axmed::cli
