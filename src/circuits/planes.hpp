/// What the architectures that work a bit plane at a time share. They find the output's bits from the top.
#pragma once

#include <functional>

#include "circuits/architecture.hpp"

namespace axmed {

/// Bit `plane`, counted from the top, of every input, as the inputs were `clock` enabled clocks ago. The inputs go
/// column by column from the left, and down each column. For signed values the top plane comes inverted, so that all
/// compare as unsigned.
using PlaneSource = std::function<rtl::Value(int plane, int clock)>;

/// Builds one output, whose top bit is inverted like the source's. It may be called for several.
using PlaneSelector = std::function<rtl::Value(const PlaneSource& source)>;

/// Makes the planes of each lane's window, and has an output selected from them.
[[nodiscard]] Timed build_planes(rtl::Module& m, const Network& net, const Feed& feed, const SelectionSpec& spec,
                                 const PlaneSelector& select);
/// Throws InputError for a pipeline that would be too large to write.
void check_planes(const Footprint& footprint, const CircuitSpec& circuit);
[[nodiscard]] std::vector<Style> plane_variants(const Wanted& wanted);

/// The clock in which a plane is worked on.
[[nodiscard]] inline int clock_of_plane(int plane, const SelectionSpec& spec) {
  return spec.style.pipeline == 0 ? 0 : plane / spec.style.pipeline;
}

/// The output's bits so far, the top one first.
class Digits {
 public:
  explicit Digits(rtl::Module& m) : m_(m) {}
  void add(rtl::Value bit) { fresh_.push_back(bit); }
  [[nodiscard]] rtl::Value operator[](int plane) const;
  /// Carries them into the next clock.
  void advance();
  /// The whole output, from a register unless there is no pipeline.
  [[nodiscard]] rtl::Value finish(const SelectionSpec& spec);

 private:
  [[nodiscard]] rtl::Value word() const;

  rtl::Module& m_;
  rtl::Value kept_;  ///< Those of earlier clocks.
  std::vector<rtl::Value> fresh_;
};

/// `vote` is a module that gives a monotone function of a plane. The output is that function of whole values.
[[nodiscard]] Timed build_votes(rtl::Module& m, const Network& net, const Feed& feed, const SelectionSpec& spec,
                                const std::shared_ptr<const rtl::Module>& vote);
void check_votes(const Footprint& footprint, const CircuitSpec& circuit);
[[nodiscard]] std::vector<Style> vote_variants(const Wanted& wanted);

}  // namespace axmed
