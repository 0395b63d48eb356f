/// Any architecture, on a stream of columns: the part that a datapath and a video core share.
#pragma once

#include "circuits/nodes.hpp"
#include "circuits/video/window.hpp"

namespace axmed {

struct Feed {
  rtl::Value data;   ///< A column for each lane, from the left; each has its rows from the top.
  rtl::Size width;   ///< Of a value.
  rtl::Value reset;  ///< For sorted-list.
  /// If set, each line gets a border. Without, windows run on across the ends of lines.
  std::optional<LineEnds> ends;
};

/// An output for each of `params.pixels` lanes. They are for the windows whose centres came beats_ahead() beats before
/// the newest.
[[nodiscard]] Timed build_selection(rtl::Module& m, const Network& net, const Feed& feed, const ExportParams& params);

/// Declares WIDTH. Circuits that are built bit by bit have it fixed.
[[nodiscard]] rtl::Size declare_width(rtl::Module& m, const ExportParams& params);

/// The flag of so many enabled clocks ago, from registers with this control.
[[nodiscard]] rtl::Value flag_line(rtl::Module& m, const std::string& name, rtl::Value flag, int clocks,
                                   rtl::Control control);

}  // namespace axmed
