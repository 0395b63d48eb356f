#include <csignal>
#include <filesystem>
#include <new>
#include <system_error>

#include "command.hpp"
#include "console.hpp"

namespace axmed::cli {
namespace {

Exit run(int argc, const char* const* argv) {
  try {
    Commands commands;
    for (const auto make :
         {analyze_command, check_command, generate_exact_command, generate_mom_command, design_command, sweep_command,
          front_command, catalog_command, convert_command, export_command, build_command, synth_command,
          calibrate_command, filter_command, evaluate_command, place_command, report_command}) {
      commands.push_back(make());
    }
    return dispatch(commands, argc, argv);
  } catch (const InputError& error) {
    note(error.what());
    return Exit::bad_input;
  } catch (const Error& error) {
    note(error.what());
  } catch (const std::bad_alloc&) {
    note("out of memory; for an analysis, lower --memory, or use --engine sample for an estimate");
  } catch (const std::system_error& error) {
    note(error.what());
  } catch (const std::exception& error) {
    note(std::string("internal error, please report it: ") + error.what());
  }
  return Exit::limit;
}

}  // namespace
}  // namespace axmed::cli

int main(int argc, char** argv) {
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));  // A limit on file size is then a failed write like any other.
  return static_cast<int>(axmed::cli::run(argc, argv));
}
