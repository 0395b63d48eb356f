/// What the proofs of the circuits that work on bit planes have in common.
///
/// Such a circuit finds its output one bit at a time, from the top. Let `prefix` be the bits of the output that are
/// proved so far. The next bit is 1 exactly if the output is at least prefix followed by a 1, and by the zero-one
/// principle that depends only on which inputs are at least that threshold. So each stage of the circuit is proved by
/// itself, with the bits of the prefix free.
#pragma once

#include "proof/prover.hpp"

namespace axmed::check {

class Planes {
 public:
  /// An instance in the circuit that decides one bit of the output, or one digit of two bits.
  struct Stage {
    std::string instance;
    int clock = 0;   ///< The clock at which the stage works on the window that is being proved.
    Literal result;  ///< The stage's output at that clock.
  };

  /// The stages are the instances that have an output named `result_port`. An instance's name is WORD_BIT, or
  /// WORD_BIT_at_DIGIT where one bit has several stages.
  Planes(Prover& prover, const Selection& selection, std::string_view result_port);

  /// The bit of the output that is to be proved next, or -1 if all bits are proved.
  [[nodiscard]] int bit() const { return static_cast<int>(selection_.inputs[0].size() - prefix_.size()) - 1; }
  [[nodiscard]] bool has_stage(int digit) const { return stages_.contains({bit(), digit}); }
  /// A stage for that next bit. This function and port() throw Unproved if the circuit does not have what they look
  /// for.
  [[nodiscard]] const Stage& stage(int digit = 0) const;
  [[nodiscard]] LogicWord port(const Stage& stage, const char* name, std::optional<std::size_t> bits = {}) const;

  /// The network's inputs in the order of a stage's port, which is column by column.
  [[nodiscard]] const std::vector<int>& order() const { return order_; }
  /// The prefix, followed by the bits of `digit`.
  [[nodiscard]] LogicWord threshold(LogicWord digit) const;
  /// The top `bits` bits of an input, as a key.
  [[nodiscard]] LogicWord top_bits(int input, std::size_t bits) const;
  /// How many inputs must be at least a threshold for an exact network's output to be at least that threshold.
  [[nodiscard]] int needed() const { return selection_.network.inputs() - selection_.network.rank() + 1; }

  /// Puts bits that have been proved below the prefix.
  void append(const LogicWord& bits) { prefix_.insert(prefix_.begin(), bits.begin(), bits.end()); }
  [[nodiscard]] LogicWord output() const;

 private:
  Prover& prover_;
  const Selection& selection_;
  std::vector<int> order_;
  std::map<std::pair<int, int>, Stage> stages_;  ///< By bit and digit.
  LogicWord prefix_;                             ///< As a key.
};

/// `start` plus the number of `ones` that are true, in enough bits that the sum cannot overflow.
[[nodiscard]] LogicWord count_ones(LogicWord start, const LogicWord& ones);

}  // namespace axmed::check
