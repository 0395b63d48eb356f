/// The library's exceptions. The library reports every failure by throwing one of them, and never prints or exits.
/// Where a message or an assumption names a parameter, the name is in backquotes and is spelt as in Python, such as
/// `output_wire`.
#pragma once

#include <stdexcept>

namespace axmed {

class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A file is malformed, or an argument is invalid. The message names the place and the cause.
class InputError : public Error {
 public:
  using Error::Error;
};

/// The request is valid, but answering it would exceed a limit on memory or size. The answer is then unknown: this
/// error never means "no".
class LimitError : public Error {
 public:
  using Error::Error;
};

/// The caller's time limit ran out, or the caller set an `interrupt` flag.
class Cancelled : public LimitError {
 public:
  using LimitError::LimitError;
};

/// Writing a file failed, or an external tool is missing or failed.
class SystemError : public Error {
 public:
  using Error::Error;
};

}  // namespace axmed
