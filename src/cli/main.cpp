/// The entry point of the `axmed` program. It lists the commands, and turns exceptions into messages and exit statuses.
#include <csignal>
#include <filesystem>
#include <new>
#include <system_error>

#include "command.hpp"
#include "console.hpp"

namespace axmed::cli {

static Exit run(int argc, const char* const* argv) {
  try {
    const Table<Command> commands{
        AXMED_ROW(Command, analyze_command),        AXMED_ROW(Command, check_command),
        AXMED_ROW(Command, generate_exact_command), AXMED_ROW(Command, generate_mom_command),
        AXMED_ROW(Command, generate_clamp_command), AXMED_ROW(Command, design_command),
        AXMED_ROW(Command, sweep_command),          AXMED_ROW(Command, front_command),
        AXMED_ROW(Command, catalog_command),        AXMED_ROW(Command, convert_command),
        AXMED_ROW(Command, export_command),         AXMED_ROW(Command, build_command),
        AXMED_ROW(Command, synth_command),          AXMED_ROW(Command, calibrate_command),
        AXMED_ROW(Command, filter_command),         AXMED_ROW(Command, evaluate_command),
        AXMED_ROW(Command, place_command),          AXMED_ROW(Command, report_command),
        AXMED_ROW(Command, verify_command),         AXMED_ROW(Command, doctor_command),
    };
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

}  // namespace axmed::cli

int main(int argc, char** argv) {
  // With this signal ignored, exceeding the limit on file size is an ordinary failed write.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  return static_cast<int>(axmed::cli::run(argc, argv));
}
