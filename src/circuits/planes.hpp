/// What the architectures that work a bit plane at a time share. They find the output's bits from the top.
#pragma once

#include <functional>

#include "axmed/export.hpp"
#include "rtl/module.hpp"

namespace axmed {

/// Bit `plane`, counted from the top, of every input, as the inputs were `clock` enabled clocks ago. The inputs go
/// column by column from the left, and down each column. For signed values the top plane comes inverted, so that all
/// compare as unsigned.
using PlaneSource = std::function<rtl::Value(int plane, int clock)>;

/// Builds one output, whose top bit is inverted like the source's. It may be called for several.
using PlaneSelector = std::function<rtl::Value(rtl::Module& m, const PlaneSource& source)>;

/// The clock in which a plane is worked on.
[[nodiscard]] inline int clock_of_plane(int plane, const ExportParams& params) {
  return params.pipeline == 0 ? 0 : plane / params.pipeline;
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
  [[nodiscard]] rtl::Value finish(const ExportParams& params);

 private:
  [[nodiscard]] rtl::Value word() const;

  rtl::Module& m_;
  rtl::Value kept_;  ///< Those of earlier clocks.
  std::vector<rtl::Value> fresh_;
};

/// `vote` is a module that gives a monotone function of a plane. The output is that function of whole values.
[[nodiscard]] PlaneSelector select_by_votes(std::shared_ptr<const rtl::Module> vote, const ExportParams& params);

/// `window` is one column for plain inputs.
[[nodiscard]] PlaneSelector bitplane_selector(const Network& net, Window window, const ExportParams& params);
[[nodiscard]] PlaneSelector majority_selector(int inputs, int rank, const ExportParams& params);
[[nodiscard]] PlaneSelector radix_selector(int inputs, int rank, const ExportParams& params);

}  // namespace axmed
