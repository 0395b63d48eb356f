/// Standard output for results; standard error for everything else.
#pragma once

#include <atomic>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace axmed::cli {

/// Throws SystemError if the text cannot be written.
void print(std::string_view text);
/// Whether writing to this path writes to standard output.
[[nodiscard]] bool is_standard_output(const std::string& path);
/// From now on print() writes to standard error, since a file is on its way through standard output.
void yield_standard_output();
/// Goes through with_flags().
void note(std::string_view message);
/// The library's words, with a flag for each parameter that they name.
[[nodiscard]] std::string with_flags(std::string_view text);
[[nodiscard]] std::vector<std::string> with_flags(std::vector<std::string> texts);

/// Rewrites a line in place, if standard error is a terminal. Whatever is printed next wipes it.
void show_progress(std::optional<double> done, const std::string& text);

/// True once the user has asked for a stop that catch_interrupts() caught.
[[nodiscard]] const std::atomic<bool>& interrupt_flag();

/// From now on, Ctrl-C, SIGTERM or SIGHUP sets the flag instead of ending the process.
void catch_interrupts();

}  // namespace axmed::cli
