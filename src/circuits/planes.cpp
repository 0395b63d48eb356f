#include "circuits/planes.hpp"

#include <fmt/format.h>

#include "circuits/window.hpp"
#include "network/footprint.hpp"
#include "rtl/figures.hpp"

namespace axmed {
namespace {

using rtl::Value;

/// Each plane of the incoming columns is delayed to its clock first, and only then made into a window. So the skew is
/// paid for once a row, not once an input.
class PlaneWindows {
 public:
  PlaneWindows(rtl::Module& m, const Footprint& footprint, const Feed& feed, const SelectionSpec& spec)
      : m_(m), footprint_(footprint), window_(footprint.window()), feed_(feed), spec_(spec) {
    if (feed.ends || spec.style.ring) maker_.emplace(m, window_, feed, spec);
  }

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

  Value incoming(int plane, int lane, int clock) {
    const int bit = spec_.width - 1 - plane;
    std::vector<Value> rows(window_.height);
    for (int row = 0; row < window_.height; ++row)
      rows[row] = feed_.data[(lane * window_.height + row) * spec_.width + bit];
    const std::string name = fmt::format("plane_{}{}", bit, spec_.pixels > 1 ? fmt::format("_lane_{}", lane) : "");
    return m_.delayed(m_.wire(name, inverted(plane) ? ~rtl::concat(rows) : rtl::concat(rows)), clock);
  }

  /// Column x, from the left of the first lane's window.
  Value column(int plane, int clock, int x) {
    const int lanes = spec_.pixels;
    if (!maker_) {
      const int back = window_.width + lanes - 2 - x + lag_of(window_, lanes);
      return incoming(plane, lanes - 1 - back % lanes, clock + back / lanes * spec_.step);
    }
    std::map<int, std::vector<Value>>& made = made_[plane];
    if (const std::optional<Ring>& ring = maker_->ring()) return on_ring(*maker_, *ring, plane, clock)[x];
    if (made.empty()) made[clock] = window_at(*maker_, plane, clock);
    return m_.delayed(made.begin()->second[x], clock - made.begin()->first);
  }

  std::vector<Value> window_at(const WindowMaker& maker, int plane, int clock) {
    std::vector<Value> beat(spec_.pixels);
    for (int lane = 0; lane < spec_.pixels; ++lane) beat[lane] = incoming(plane, lane, clock);
    const int bit = spec_.width - 1 - plane;
    const bool one = (((spec_.border_value >> std::min(bit, 31)) & 1) != 0) != inverted(plane);
    return maker
        .row(fmt::format("columns_{}", bit), beat, clock, one ? m_.ones(window_.height) : m_.zeros(window_.height))
        .held;
  }

  /// A late ring follows an earlier one of its plane. One is made for it to follow, if that spares enough clocked
  /// registers to be worth the area.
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
  std::optional<WindowMaker> maker_;
  std::map<int, std::map<int, std::vector<Value>>> made_;  ///< By plane and clock.
};

}  // namespace

Timed build_planes(rtl::Module& m, const Network& net, const Feed& feed, const SelectionSpec& spec,
                   const PlaneSelector& select) {
  PlaneWindows windows(m, net.footprint(), feed, spec);
  Timed result;
  for (int lane = 0; lane < spec.pixels; ++lane) {
    Value output = select([&](int plane, int clock) { return windows.bits(plane, clock, lane); });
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
  // Each plane waits in registers for its stage, so the text grows with the product. At this one it has tens of MB.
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
  // Only the least depth for each number of stages.
  const int depth = wanted.pipeline;
  const auto stages = [&](int planes) { return (wanted.width + planes - 1) / planes; };
  if (depth > 1 && stages(depth) == stages(depth - 1)) return {};
  // Retiming planes trades on a window's registers, and on gates being cheaper than flip-flops.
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
