/// What the architectures that work on one bit plane at a time share: `bitplane`, `majority` and `radix`. A bit plane
/// is the same bit of every input. These architectures find the output bit by bit, starting with the top bit, which is
/// plane 0.
#pragma once

#include <functional>

#include "circuits/architecture.hpp"

namespace axmed {

/// Returns a word with bit `plane`, counted from the top, of every input, as the inputs were `clock` enabled clocks
/// ago. The inputs go column by column from the left, and down each column. For signed values the top plane is
/// inverted, so that all values compare as unsigned.
using PlaneSource = std::function<rtl::Value(int plane, int clock)>;

/// Builds one output from the planes of one window, and is called once for each lane. For signed values the output's
/// top bit is inverted, like the source's top plane.
using PlaneSelector = std::function<rtl::Value(const PlaneSource& source)>;

/// Builds the planes of each lane's window, calls `select` on them, and restores the sign bit of each output.
[[nodiscard]] Timed build_planes(rtl::Module& m, const Network& net, const Feed& feed, const SelectionSpec& spec,
                                 const PlaneSelector& select);
/// Throws InputError for a pipeline whose source text would be too large to write.
void check_planes(const Footprint& footprint, const CircuitSpec& circuit);
/// ArchitectureInfo::variants for an architecture that works on planes.
[[nodiscard]] std::vector<Style> plane_variants(const Wanted& wanted);

/// Returns the clock in which a plane is worked on, counted from the clock of the top plane.
[[nodiscard]] inline int clock_of_plane(int plane, const SelectionSpec& spec) {
  return spec.style.pipeline == 0 ? 0 : plane / spec.style.pipeline;
}

/// Collects the output's bits as they are found, top bit first, and carries them along the pipeline.
class Digits {
 public:
  explicit Digits(rtl::Module& m) : m_(m) {}
  void add(rtl::Value bit) { fresh_.push_back(bit); }
  /// Returns the output's bit for a plane that has been added, as it is in the current clock.
  [[nodiscard]] rtl::Value operator[](int plane) const;
  /// Registers all the bits found so far, which carries them into the next clock.
  void advance();
  /// Returns the whole output, which comes from a register unless there is no pipeline.
  [[nodiscard]] rtl::Value finish(const SelectionSpec& spec);

 private:
  [[nodiscard]] rtl::Value word() const;

  rtl::Module& m_;
  rtl::Value kept_;                ///< The register with the bits that were found in earlier clocks.
  std::vector<rtl::Value> fresh_;  ///< The bits found in the current clock, top bit first.
};

/// Builds a voting architecture; votes.cpp explains the method. `vote` is a module that computes a monotone Boolean
/// function of one plane. The output is the same function of whole values, with minimum for AND and maximum for OR.
[[nodiscard]] Timed build_votes(rtl::Module& m, const Network& net, const Feed& feed, const SelectionSpec& spec,
                                const std::shared_ptr<const rtl::Module>& vote);
/// ArchitectureInfo::check and ArchitectureInfo::variants for a voting architecture.
void check_votes(const Footprint& footprint, const CircuitSpec& circuit);
[[nodiscard]] std::vector<Style> vote_variants(const Wanted& wanted);

}  // namespace axmed
