/// Compiles the user's code with a small runner, and exchanges data with the runner through the memory-mapped file
/// "batch". That file holds a Heading, then `capacity_` Results, and then the cases.
#include "check/program.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdlib>
#include <sstream>
#include <utility>

#include "codegen/c_types.hpp"
#include "hdl/deadline.hpp"
#include "support/files.hpp"

namespace axmed::check {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t batch_bytes = std::size_t{32} << 20;
/// A call that takes this many seconds is a hang. A shorter limit on a step lowers this time, but not below 1 s.
constexpr double longest_call = 5;

/// The program's main(), valid as C and as C++. The runner counts each finished case in the shared file, so the count
/// survives a crash.
constexpr std::string_view runner = R"(#include <fcntl.h>
#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>
void axmed_call(const void* values, void* result);
int main(void) {{
  volatile uint64_t* heading = (volatile uint64_t*)mmap(0, {0}, PROT_READ | PROT_WRITE, MAP_SHARED, open("batch", O_RDWR), 0);
  char* results = (char*)(heading + 2);
  const char* cases = results + {1} * {3};
  dup2(open("/dev/null", O_WRONLY), 1);
  for (; heading[1] < heading[0]; heading[1] = heading[1] + 1) axmed_call(cases + heading[1] * {2}, results + heading[1] * {3});
  return 0;
}}
)";

/// The function that evaluates the user's expression and fills in a Program::Result. This text follows the user's
/// files, so it avoids names that the user's macros could redefine. The expression keeps its type until the result is
/// stored, because on some systems no floating type holds every 64-bit integer.
constexpr std::string_view caller = R"(#undef main
#ifndef __cplusplus
#define axmed_auto(name) __auto_type name = +
#elif __cplusplus >= 201103L
#define axmed_auto(name) auto name =
#else
#define axmed_auto(name) long double name =
#endif
struct axmed_result {{ double axmed_real; uint64_t axmed_whole, axmed_is_whole; }};
void axmed_call(const void* axmed_values, void* axmed_place);
void axmed_call(const void* axmed_values, void* axmed_place) {{
  {0} v[{1}];
  __builtin_memcpy(v, axmed_values, sizeof v);
  {{
    axmed_auto(axmed_value) (
#line 1 "the expression"
{2}
    );
    struct axmed_result* axmed_out = (struct axmed_result*)axmed_place;
    const long double axmed_real = (long double)axmed_value;
    const int axmed_is_integer = __builtin_classify_type(axmed_value) == __builtin_classify_type(0) && sizeof axmed_value <= 8;
    const int axmed_fits = axmed_is_integer || (axmed_real >= -9223372036854775808.0 && axmed_real < 18446744073709551616.0);
    const uint64_t axmed_whole = !axmed_fits ? 0 : axmed_real < 0 ? (uint64_t)(int64_t)axmed_value : (uint64_t)axmed_value;
    axmed_out->axmed_real = (double)axmed_real;
    axmed_out->axmed_whole = axmed_whole;
    axmed_out->axmed_is_whole = axmed_fits && axmed_real == (axmed_real < 0 ? (long double)(int64_t)axmed_whole : (long double)axmed_whole);
  }}
}}
)";

/// Returns the compiler's command as words, since $CC or $CXX may have flags after the program.
std::vector<std::string> compiler_for(bool cpp) {
  const char* given = std::getenv(cpp ? "CXX" : "CC");
  std::istringstream text(given != nullptr ? given : "");
  std::vector<std::string> words;
  for (std::string word; text >> word;) words.push_back(word);
  return words.empty() ? std::vector<std::string>{cpp ? "c++" : "cc"} : words;
}

}  // namespace

struct Program::Result {
  double real;             ///< The value, rounded.
  std::uint64_t whole;     ///< The value in two's complement, if it `is_whole`.
  std::uint64_t is_whole;  ///< Whether the value is a whole number that fits 64 bits, with or without a sign.
};

struct Program::Heading {
  std::uint64_t count;
  std::atomic<std::uint64_t> done;
};

Program::Program(const CheckParams& params, const SoftwareInterface& interface, int inputs, std::size_t value_bytes)
    : params_(params),
      scratch_(params.interrupt),
      capacity_(batch_bytes / (inputs * value_bytes + sizeof(Result))),
      bytes_(sizeof(Heading) + batch_bytes) {
  scratch_.put("runner.txt", fmt::format(runner, bytes_, capacity_, inputs * value_bytes, sizeof(Result)));
  compile(interface, inputs);
  // The file is written in full, so that a full disk is an error here, and not a signal when a page is first used.
  scratch_.put("batch", std::string(bytes_, '\0'));
  const int file = open((scratch_.folder() / "batch").c_str(), O_RDWR | O_CLOEXEC);
  void* memory = file >= 0 ? mmap(nullptr, bytes_, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0) : MAP_FAILED;
  if (file >= 0) close(file);
  if (memory == MAP_FAILED) throw SystemError(scratch_.folder().string() + ": there is no room for the inputs");
  heading_ = static_cast<Heading*>(memory);
}

Program::~Program() { munmap(heading_, bytes_); }

void* Program::cases() const { return reinterpret_cast<Result*>(heading_ + 1) + capacity_; }

Number Program::result(std::size_t index) const {
  const auto [real, whole, is_whole] = reinterpret_cast<const Result*>(heading_ + 1)[index];
  if (is_whole == 0 || (real == 0 && std::signbit(real))) return real;
  return real < 0 ? Number(static_cast<std::int64_t>(whole)) : Number(whole);
}

/// The files are included, not linked, so that static functions, macros and templates can be called.
void Program::compile(const SoftwareInterface& interface, int inputs) {
  const auto is_c = [](const fs::path& path) { return path.extension() == ".c" || path.extension() == ".h"; };
  const auto is_header = [](const fs::path& path) { return path.extension() == ".h"; };
  std::vector<bool> languages{!std::ranges::all_of(params_.files, is_c)};
  if (std::ranges::all_of(params_.files, is_header)) languages.push_back(true);
  const auto here = [&](const char* name) { return (scratch_.folder() / name).string(); };
  scratch_.put("caller.txt", fmt::format(caller, c_type(interface.type).name, inputs, interface.call));

  const Deadline deadline(params_, least_seconds_to_compile);
  std::string complaint;
  for (const bool cpp : languages) {
    const std::vector<std::string> compiler = compiler_for(cpp);
    const Tool tool{compiler[0], cpp ? "g++" : "gcc"};
    const auto attempt = [&](std::vector<std::string> arguments, std::span<const std::string> after) {
      arguments.insert(arguments.begin(), compiler.begin() + 1, compiler.end());
      arguments.insert(arguments.end(), after.begin(), after.end());
      const Outcome outcome = scratch_.attempt(
          tool, std::move(arguments), {.in_callers_folder = true, .give_up = [&] { return deadline.passed(); }});
      if (outcome.given_up)
        throw Cancelled(fmt::format("{}: the compiler did not end in time; raise `time`", params_.files[0].string()));
      if (!outcome.succeeded() && complaint.empty())
        complaint = outcome.output.empty() ? outcome.ending() : outcome.output;
      return outcome.succeeded();
    };
    // Overflow wraps, as the processor's does, so that the optimiser cannot hide it.
    std::vector<std::string> first{"-O1", "-fwrapv", "-Dmain=axmed_users_main", "-include", "stdint.h"};
    // In C, values of the wrong type would only be a warning, and then look like a wrong median.
    if (!cpp)
      first.insert(first.end(), {"-Werror=incompatible-pointer-types", "-Werror=pointer-sign", "-Werror=int-conversion",
                                 "-Werror=implicit-function-declaration"});
    // The user's flags come before the files, so that a header which the flags include is read before the files too.
    std::vector<std::string> flags = interface.compiler_flags;
    std::erase_if(flags, [](const std::string& flag) { return flag.ends_with(".c") || flag.ends_with(".cpp"); });
    first.insert(first.end(), flags.begin(), flags.end());
    for (const fs::path& path : params_.files) {
      static_cast<void>(read_file(path));
      first.insert(first.end(), {"-include", fs::absolute(path).string()});
    }
    const char* language = cpp ? "c++" : "c";
    first.insert(first.end(), {"-c", "-o", here("caller.o"), "-x", language, here("caller.txt"), "-x", "none"});
    if (!attempt(first, {})) continue;
    flags = interface.compiler_flags;
    flags.insert(flags.end(), {"-w", "-lm"});
    if (attempt({"-o", here("program"), "-x", language, here("runner.txt"), "-x", "none", here("caller.o")}, flags))
      return;
  }
  const bool lacks_header =
      complaint.find("No such file") != std::string::npos || complaint.find("file not found") != std::string::npos;
  throw InputError(
      fmt::format("the code does not compile, with v as {} v[{}]:\n{}{}", c_type(interface.type).name, inputs,
                  complaint.substr(0, 20'000),
                  lacks_header ? "Add -- -IDIR for the folder with that header, or a stand-in for it. If the median is "
                                 "a plain network, 'axmed analyze --lines FIRST-LAST' reads just its lines"
                               : ""));
}

Program::Progress Program::run(std::size_t count, double seconds) const {
  using Clock = std::chrono::steady_clock;
  heading_->count = count;
  heading_->done = 0;
  const Clock::time_point start = Clock::now();
  Clock::time_point moved = start;
  std::uint64_t seen = 0;
  const double hang = std::clamp(params_.seconds, 1.0, longest_call);
  bool hung = false;
  const auto give_up = [&] {
    const auto since = [](Clock::time_point then) {
      return std::chrono::duration<double>(Clock::now() - then).count();
    };
    const bool going = std::exchange(seen, heading_->done) != heading_->done;
    if (going) moved = Clock::now();
    hung = since(moved) > hang;
    return hung || (going && since(start) > seconds);
  };
  const std::string path = (scratch_.folder() / "program").string();
  const Outcome outcome = scratch_.attempt({path, ""}, {}, {.give_up = give_up});
  const std::size_t done = std::min<std::size_t>(heading_->done, count);
  if (done == count || (outcome.given_up && !hung)) return {done};
  if (hung) return {done, fmt::format("hangs: one call did not return in {:g} s", hang)};
  return {done, fmt::format(
                    "crashes: the program {}{}{}", outcome.ending(), outcome.output.empty() ? "" : ", saying: ",
                    outcome.output.substr(0, std::min<std::size_t>(outcome.output.find_last_not_of('\n') + 1, 2000)))};
}

}  // namespace axmed::check
