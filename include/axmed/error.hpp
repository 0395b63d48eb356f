/// The library reports every failure by throwing one of these. It never prints and never exits. Where a message
/// or an assumption names a parameter, that stands in backquotes, as Python spells it: `output_wire`.
#pragma once

#include <stdexcept>

namespace axmed {

class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A malformed file or an argument that makes no sense. The message names the place and the cause.
class InputError : public Error {
 public:
  using Error::Error;
};

/// The question is sound, but answering it would pass a limit on memory or size. This never means "no".
class LimitError : public Error {
 public:
  using Error::Error;
};

/// The caller's time ran out, or the caller asked for a stop.
class Cancelled : public LimitError {
 public:
  using LimitError::LimitError;
};

/// A write failed, or an outside tool is missing or failed.
class SystemError : public Error {
 public:
  using Error::Error;
};

}  // namespace axmed
