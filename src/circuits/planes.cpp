/// Cuts the incoming columns into bit planes, and builds the window of each plane in the clock in which an architecture
/// asks for it.
#include "circuits/planes.hpp"

#include <fmt/format.h>

#include "circuits/window.hpp"
#include "network/footprint.hpp"
#include "rtl/figures.hpp"

namespace axmed {
namespace {

using rtl::Value;

/// Builds the window of each plane on demand. A plane of the incoming columns is first delayed to its clock, and only
/// then made into a window. So the delay costs one shift register for each row, and not one for each input.
class PlaneWindows {
 public:
  PlaneWindows(rtl::Module& m, const Footprint& footprint, const Feed& feed, const SelectionSpec& spec)
      : m_(m), footprint_(footprint), window_(footprint.window()), feed_(feed), spec_(spec) {
    if (feed.ends || spec.style.ring) maker_.emplace(m, reach_of(footprint), feed, spec);
  }

  /// Returns one plane of a lane's window, without the gaps of the footprint, in the form that PlaneSource describes.
  Value bits(int plane, int clock, int lane) {
    std::vector<Value> columns;
    for (int x = 0; x < window_.width; ++x) {
      const Value all = column(plane, clock, lane + x);
      const std::vector<int> rows = rows_in(footprint_, x);
      if (std::ssize(rows) == window_.height) columns.push_back(all);
      for (const int row : std::ssize(rows) < window_.height ? rows : std::vector<int>()) columns.push_back(all[row]);
    }
    return m_.wire(fmt::format("window_{}", spec_.width - 1 - plane), rtl::concat(columns));
  }

 private:
  [[nodiscard]] bool inverted(int plane) const { return spec_.is_signed && plane == 0; }

  /// Returns one plane of the column that arrives in `lane`, delayed by `clock` clocks.
  Value incoming(int plane, int lane, int clock) {
    const int bit = spec_.width - 1 - plane;
    std::vector<Value> rows(window_.height);
    for (int row = 0; row < window_.height; ++row)
      rows[row] = feed_.data[(lane * window_.height + row) * spec_.width + bit];
    const std::string name = fmt::format("plane_{}{}", bit, spec_.pixels > 1 ? fmt::format("_lane_{}", lane) : "");
    return m_.delayed(m_.wire(name, inverted(plane) ? ~rtl::concat(rows) : rtl::concat(rows)), clock);
  }

  /// Returns one plane of column x, counted from the left of the first lane's window, delayed by `clock` clocks.
  Value column(int plane, int clock, int x) {
    const int lanes = spec_.pixels;
    if (!maker_) {
      // Without borders, the column is simply an earlier input: `back` columns before the newest.
      const int back = window_.width + lanes - 2 - x + lag_of(reach_of(footprint_), lanes);
      return incoming(plane, lanes - 1 - back % lanes, clock + back / lanes * spec_.step);
    }
    std::map<int, std::vector<Value>>& made = made_[plane];
    if (const std::optional<Ring>& ring = maker_->ring()) return on_ring(*maker_, *ring, plane, clock)[x];
    // The window with its borders is built once for each plane. A later clock reads a delayed copy.
    if (made.empty()) made[clock] = window_at(*maker_, plane, clock);
    return m_.delayed(made.begin()->second[x], clock - made.begin()->first);
  }

  /// Builds the window registers of one plane from the incoming columns, delayed by `clock` clocks.
  std::vector<Value> window_at(const WindowMaker& maker, int plane, int clock) {
    std::vector<Value> beat(spec_.pixels);
    for (int lane = 0; lane < spec_.pixels; ++lane) beat[lane] = incoming(plane, lane, clock);
    const int bit = spec_.width - 1 - plane;
    // This plane's bit of a constant border.
    const bool one = (((spec_.border_value >> std::min(bit, 31)) & 1) != 0) != inverted(plane);
    return maker
        .row(fmt::format("columns_{}", bit), beat, clock, one ? m_.ones(window_.height) : m_.zeros(window_.height))
        .held;
  }

  /// Returns the ring that holds one plane, delayed by `clock` clocks.
  ///
  /// If the plane has an earlier ring within Ring::reach(), the new ring copies it with Ring::follow(). Otherwise the
  /// ring can be filled from the delayed input, through registers that load on every clock, or can follow an extra ring
  /// that is built `delay` clocks earlier. The extra ring spares `delay - 1` columns of those registers, but adds
  /// `window_.width` columns that are mostly idle. It is built if that makes at most `idle_per_spared` idle columns for
  /// each column spared.
  const std::vector<Value>& on_ring(const WindowMaker& maker, const Ring& ring, int plane, int clock) {
    constexpr int idle_per_spared = 5;
    std::map<int, std::vector<Value>>& made = made_[plane];
    if (const auto found = made.find(clock); found != made.end()) return found->second;
    const auto before = made.lower_bound(clock - ring.reach());
    const bool near = before != made.end() && before->first < clock;
    const int delay = near ? clock - before->first : std::min(clock, ring.reach());
    if (!near && idle_per_spared * (delay - 1) < window_.width) return made[clock] = window_at(maker, plane, clock);
    const std::string name = fmt::format("columns_{}_d{}", spec_.width - 1 - plane, clock);
    return made[clock] = ring.follow(name, on_ring(maker, ring, plane, clock - delay), delay, clock);
  }

  rtl::Module& m_;
  Footprint footprint_;
  Window window_;
  const Feed& feed_;
  const SelectionSpec& spec_;
  std::optional<WindowMaker> maker_;                       ///< Set if the window has borders or is a ring.
  std::map<int, std::map<int, std::vector<Value>>> made_;  ///< The columns of each window built, by plane and clock.
};

}  // namespace

Timed build_planes(rtl::Module& m, const Network& net, const Feed& feed, const SelectionSpec& spec,
                   const PlaneSelector& select) {
  PlaneWindows windows(m, net.footprint(), feed, spec);
  Timed result;
  for (int lane = 0; lane < spec.pixels; ++lane) {
    Value output = select([&](int plane, int clock) { return windows.bits(plane, clock, lane); });
    // The window registers of a WindowMaker add one clock before the planes.
    result.latency = rtl::clocks_between(windows.bits(0, 0, lane), output) + (feed.ends || spec.style.ring ? 1 : 0);
    if (spec.is_signed) {
      const Value sign = ~output[spec.width - 1];
      output = spec.width == 1 ? rtl::concat({sign}) : rtl::concat({output.slice(0, spec.width - 1), sign});
    }
    result.outputs.push_back(output);
  }
  return result;
}

void check_planes(const Footprint& /*footprint*/, const CircuitSpec& circuit) {
  // Each plane waits in registers for its stage, so the source text grows with planes * stages. At this limit the text
  // has tens of megabytes.
  constexpr int most_planes_times_stages = 1024 * 1024;
  const SelectionSpec& spec = circuit.selection;
  const int planes = spec.width - spec.style.precision.ignored(spec.width);
  const int stages = clock_of_plane(planes - 1, spec) + 1;
  refuse_if(planes * stages > most_planes_times_stages,
            fmt::format("{} bits in {} stages need too many registers: with the architecture {}, the bits times the "
                        "stages can be at most {}. Raise `pipeline`, or lower `width`",
                        planes, stages, spec.style.arch->name, most_planes_times_stages));
}

std::vector<Style> plane_variants(const Wanted& wanted) {
  // Of the depths that give the same number of stages, only the smallest is worth trying.
  const int depth = wanted.pipeline;
  const auto stages = [&](int planes) { return (wanted.width + planes - 1) / planes; };
  if (depth > 1 && stages(depth) == stages(depth - 1)) return {};
  // Retiming replaces flip-flops by gates that read a window's older columns. So it is tried only with a window of
  // several columns, and on standard cells, where gates are cheaper than flip-flops.
  if (wanted.standard_cells && wanted.window.width > 1 && depth > 0 && depth < wanted.width)
    return {{}, {.retime = true}};
  return {Style{}};
}

Value Digits::operator[](int plane) const {
  const int kept = kept_ ? kept_.bits().value() : 0;
  return plane < kept ? kept_[kept - 1 - plane] : fresh_[plane - kept];
}

Value Digits::word() const {
  std::vector parts(fresh_.rbegin(), fresh_.rend());
  if (kept_) parts.push_back(kept_);
  return rtl::concat(parts);
}

void Digits::advance() {
  const Value all = word();
  kept_ = m_.reg(fmt::format("top_{}_bits", all.bits().value()), all);
  fresh_.clear();
}

Value Digits::finish(const SelectionSpec& spec) {
  return spec.style.pipeline == 0 ? m_.wire("selected", word()) : m_.reg("selected", word());
}

}  // namespace axmed
