/// The user's C or C++, compiled around an expression, and run in a process of its own on batches of inputs.
#pragma once

#include <span>

#include "axmed/check.hpp"
#include "support/scratch.hpp"

namespace axmed::check {

class Program {
 public:
  /// Throws InputError, with the compiler's own words, if it does not compile.
  Program(const CheckParams& params, const SoftwareInterface& interface, int inputs, std::size_t value_bytes);
  ~Program();
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;

  [[nodiscard]] std::size_t capacity() const { return capacity_; }
  /// Returns the shared memory for the inputs, which has room for capacity() cases, one after another.
  [[nodiscard]] void* cases() const;
  /// What the expression gave for a case. A whole number of up to 64 bits is an integer, and signed only if negative.
  [[nodiscard]] Number result(std::size_t index) const;

  struct Progress {
    std::size_t done = 0;
    std::string ending;  ///< What became of the next case, if it crashed or hung; empty if time ran out.
  };
  /// Runs the first `count` cases in a new process. Stops early at a crash, at a hang, or after `seconds`.
  [[nodiscard]] Progress run(std::size_t count, double seconds) const;

 private:
  struct Heading;
  struct Result;
  void compile(const SoftwareInterface& interface, int inputs);

  const CheckParams& params_;
  Scratch scratch_;
  std::size_t capacity_;
  std::size_t bytes_;
  Heading* heading_ = nullptr;  ///< The start of a file that both processes map.
};

}  // namespace axmed::check
