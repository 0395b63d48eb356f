/// The raster, the first stage of the video core, which gives each beat its place in the frame.
///
/// A frame starts at tuser, and its lines are counted, so broken input can spoil no more than its own frame. After the
/// last line, the raster flushes: without taking input, it makes one more line for each row of the window below the
/// centre. With `line_sync` it also fills the rest of a short line, and drops the rest of a long one. In a Bayer frame,
/// a plane has every other line, and the line memory holds two lines side by side.
///
/// With plain timing, the input cannot wait. A line starts when de rises, and then takes a beat in each clock cycle
/// until it has the frame's width, whatever de does. The lines below the frame start when they are due, and a new frame
/// ends them at once.
///
/// Each comparison of a counter is made a beat ahead and kept in a flag, so that no combinational path runs through
/// both a counter and an enable.
#include <fmt/format.h>

#include <bit>

#include "circuits/video/stages.hpp"

namespace axmed {
namespace {

using rtl::Constant;
using rtl::Size;
using rtl::Value;

/// The frame's size, in the forms that the counters need. Positions count from 0: x in beats, and y in lines.
struct Extent {
  Value allowed;        ///< Whether the size is within the limits.
  Value one_beat;       ///< Whether a line has exactly one beat.
  Value two_beats;      ///< Whether a line has exactly two beats.
  Value third_last_x;   ///< The x of a line's last beat, less 2.
  Value one_row;        ///< Whether the frame has exactly one line.
  Value second_last_y;  ///< The y of the last line, less 1.
  Value last_lane;      ///< The lane that has a line's last pixel.
};

/// Builds the raster. In the comments below, the current beat is the beat that enters stage a at the next step.
class RasterBuilder {
 public:
  RasterBuilder(const Core& core, Incoming in)
      : core_(core),
        m_(core.m),
        in_(in),
        least_(core.least_frame()),
        pitch_(core.video.pitch()),
        lane_bits_(std::countr_zero(static_cast<unsigned>(core.spec.pixels))) {}

  Raster build() {
    const Size last_x = m_.constant("LAST_X", Constant::plain, core_.line_beats() - 1);
    const Size last_y = m_.constant("LAST_Y", Constant::plain, core_.frame_height - 1);
    x_bits_ = m_.constant("X_BITS", Constant::bits_for, last_x);
    y_bits_ = m_.constant("Y_BITS", Constant::bits_for, last_y);

    m_.section("The raster");
    const bool plain = core_.video.plain_timing;
    const Value flushing = core_.reach.down > 0 ? m_.state("flushing") : m_.bit(false);
    const bool obeys_tlast = core_.video.line_sync && !plain;
    filling_ = obeys_tlast ? m_.state("filling") : m_.bit(false);
    const Value skipping = obeys_tlast ? m_.state("skipping") : m_.bit(false);
    const Value no_input = plain ? m_.bit(false) : m_.wire("no_input", flushing | filling_);
    in_line_ = m_.state("in_line");
    // `receiving` is high from a frame's first beat until its last input beat.
    const Value receiving = m_.state("receiving");
    repeats_ =
        core_.pauses() ? m_.state("repeats", static_cast<int>(std::bit_width(core_.window.width / 2U))) : Value{};
    open_ = core_.pauses() ? m_.wire("unpaused", core_.advance & equal(repeats_, m_.zeros(repeats_.bits())))
                           : core_.advance;
    const Value takes = plain ? m_.bit(true) : m_.wire("takes", open_ & ~no_input);
    raster_.ready = ~core_.reset & takes;
    const Extent given = core_.video.runtime_size ? register_input(takes) : fixed_extent(last_x, last_y);

    start_ = m_.wire("start", plain ? in_.user : ~no_input & in_.valid & in_.user);
    step_ = m_.wire(
        "step", plain
                    ? start_ | (open_ & ((receiving & (in_line_ | in_.first)) | (flushing & (in_line_ | in_.line_due))))
                    : open_ & (no_input | start_ | (receiving & in_.valid & ~skipping)));
    ends_flush_ = plain ? start_ : m_.bit(false);
    flushing_ = m_.wire("still_flushing", flushing & ~ends_flush_);
    extent_ = core_.video.runtime_size ? kept(given) : given;
    count_beats();
    if (core_.video.memory.has_one_port()) {
      const Value last = core_.video.runtime_size ? plus(plus(extent_.third_last_x, 1), 1) : m_.number(last_x, x_bits_);
      raster_.last_address = pitch_ == 1 ? last : rtl::concat({m_.bit(true), last});
    }
    const Value input_ends = m_.wire("input_ends", last_ & in_last_row() & ~flushing_ & extent_.allowed);
    m_.drive(receiving, ~flushing_ & ~input_ends & extent_.allowed, each_step());
    flush(flushing, input_ends);
    if (obeys_tlast) obey_tlast(takes, skipping, receiving);
    if (plain) follow_de(receiving);
    mark();
    return raster_;
  }

 private:
  [[nodiscard]] rtl::Control each_step() const { return {step_, core_.reset}; }

  /// Returns the extent for a size that the module's parameters set.
  [[nodiscard]] Extent fixed_extent(const Size& last_x, const Size& last_y) const {
    const auto is = [&](const Size& constant, int value, const Size& bits) {
      return equal(m_.number(constant, bits), m_.number(value, bits));
    };
    return {m_.bit(true),
            least_.width > core_.spec.pixels ? m_.bit(false) : m_.wire("one_beat", is(last_x, 0, x_bits_)),
            m_.wire("two_beats", is(last_x, 1, x_bits_)),
            m_.number(m_.constant("THIRD_LAST_X", Constant::not_negative, last_x - 2), x_bits_),
            least_.height > 1 ? m_.bit(false) : m_.wire("one_row", is(last_y, 0, y_bits_)),
            m_.number(m_.constant("SECOND_LAST_Y", Constant::not_negative, last_y - 1), y_bits_),
            lane_bits_ == 0 ? m_.zeros(1)
                            : m_.number(m_.constant("LAST_LANE", Constant::plain,
                                                    core_.frame_width - 1 - core_.spec.pixels * last_x),
                                        lane_bits_)};
  }

  /// Returns the extent for a size at run time, from registers. Checking the size takes a clock, so this function also
  /// replaces `in_` by a registered copy. The registers load while `takes` is high.
  Extent register_input(Value takes) {
    constexpr int bits = 16;
    const int pixels = core_.spec.pixels;
    const Value width = in_.frame_width;
    const Value height = in_.frame_height;
    const auto number = [&](const Size& value) { return m_.number(value, bits); };
    const auto within = [&](Value size, int least, const std::string& name, const Size& most) {
      return at_least(size, number(least)) & at_least(number(m_.constant(name, Constant::plain, most)), size);
    };
    const Value wide_enough = within(width, least_.width, "WIDEST", core_.frame_width);
    const Value allowed = wide_enough & within(height, least_.height, "TALLEST", core_.frame_height);

    const auto held = [&](const std::string& name, Value value) { return m_.reg("given_" + name, value, {takes}); };
    const auto flag = [&](const std::string& name, Value value) {
      return value ? core_.control("given_" + name, value, takes) : value;
    };
    in_ = {.data = held("data", in_.data),
           .valid = flag("valid", in_.valid),
           .user = flag("user", in_.user),
           .last = flag("last", in_.last),
           .first = flag("first", in_.first),
           .line_due = flag("line_due", in_.line_due),
           .threshold = in_.threshold ? held("threshold", in_.threshold) : Value{},
           .bypass = flag("bypass", in_.bypass)};
    // The column of the line's last pixel, less two beats. Its low `lane_bits_` bits are the last lane, and its other
    // bits are the number of beats in a line, less 3, which wraps round for lines of one or two beats.
    const Value third_last = m_.wire("third_last", plus(width, -2 * pixels - 1));
    const auto has_beats = [&](int beats) {
      const int high = bits - lane_bits_;
      return pixels == 1 ? equal(width, number(beats))
                         : equal(third_last.slice(lane_bits_, high), m_.number((1 << high) + beats - 3, high));
    };
    return {flag("allowed", allowed),
            least_.width > pixels ? m_.bit(false) : flag("one_beat", has_beats(1)),
            flag("two_beats", has_beats(2)),
            held("third_last_x", third_last.slice(lane_bits_, x_bits_)),
            least_.height > 1 ? m_.bit(false) : flag("one_row", equal(height, number(1))),
            held("second_last_y", m_.wire("height_less_two", plus(height, -2)).slice(0, y_bits_)),
            pixels == 1 ? m_.zeros(1) : held("last_lane", third_last.slice(0, lane_bits_))};
  }

  /// Holds the size that came with the frame's first beat for the whole frame. Only the fields that the first beat
  /// itself needs bypass the registers.
  [[nodiscard]] Extent kept(const Extent& given) const {
    const auto keep = [&](const std::string& name, Value value) {
      return core_.control("kept_" + name, value, step_ & start_);
    };
    const auto now = [&](const std::string& name, Value value) {
      return m_.wire(name, choose(start_, value, keep(name, value)));
    };
    return {m_.wire("size_allowed", ~start_ | given.allowed),
            now("one_beat", given.one_beat),
            now("two_beats", given.two_beats),
            keep("third_last_x", given.third_last_x),
            given.one_row,
            keep("second_last_y", given.second_last_y),
            keep("last_lane", given.last_lane)};
  }

  /// Builds the counter of beats within a line, and sets `first_`, `last_`, `before_last_` and the memory address. The
  /// counter `x` holds the position of the previous beat, which is in stage a.
  void count_beats() {
    const Value x = raster_.address = m_.state("a_x", x_bits_);
    const Value line_ended = ~in_line_;
    const Value next_is_last = m_.state("next_is_last");
    first_ = m_.wire("line_starts", start_ | line_ended);
    last_ = m_.wire("line_ends", choose(first_, extent_.one_beat, next_is_last));
    m_.drive(x, choose(first_, m_.zeros(x_bits_), plus(x, 1)), each_step());
    m_.drive(in_line_, ~last_, each_step());
    before_last_ = choose(first_, extent_.two_beats, equal(x, extent_.third_last_x));
    m_.drive(next_is_last, before_last_, each_step());
    if (pitch_ == 1) return;
    // A Bayer frame keeps its even and odd lines in separate words, told apart by the lowest address bit.
    const Value odd_row = m_.state("a_odd_row");
    const Value becomes_odd = ~start_ & (odd_row ^ line_ended);
    m_.drive(odd_row, becomes_odd, each_step());
    raster_.address = rtl::concat({odd_row, x});
    if (!core_.video.memory.has_one_port()) return;
    // A single-port memory needs consecutive addresses, so there the odd line follows the even one.
    const Value address = raster_.address = m_.state("a_address", x_bits_ + 1);
    m_.drive(address, choose(first_ & ~becomes_odd, m_.zeros(x_bits_ + 1), plus(address, 1)), each_step());
  }

  /// Builds the line counter, and returns whether the current beat is in the frame's last input line. The result is
  /// valid only at the last beat of a line.
  Value in_last_row() {
    const Value starts_line = m_.wire("row_moves", step_ & first_);
    const Value y = m_.state("row_count", y_bits_);
    m_.drive(y, choose(start_, m_.zeros(y_bits_), plus(y, 1)), {starts_line, core_.reset});
    const Value becomes = m_.wire("last_row_starts", choose(start_, extent_.one_row, equal(y, extent_.second_last_y)));
    const Value is = core_.control("in_last_row", becomes, starts_line);
    return choose(extent_.one_beat, becomes, is);
  }

  /// Builds the flags for the lines below the frame. `input_ends` marks the frame's last input beat. It starts a single
  /// 1 along a shift register that moves at the end of each line, and the register `flushing` is high until that 1
  /// leaves.
  void flush(Value flushing, Value input_ends) {
    const rtl::Control control{m_.wire("line_moves", step_ & last_), core_.reset | ends_flush_};
    Value before = input_ends;
    for (int row = 0; row < core_.reach.down; ++row) {
      Value within = m_.bit(false);
      for (int line = row * pitch_; line < (row + 1) * pitch_; ++line) {
        before = m_.reg(fmt::format("past_end_{}", line), before, control);
        within = within | before;
      }
      raster_.past_end.push_back(core_.control(fmt::format("a_past_end_{}", row), within & ~ends_flush_));
    }
    if (core_.reach.down > 0) m_.drive(flushing, input_ends | (flushing & ~before), control);
    raster_.flushing = core_.control("a_flush", flushing_);
  }

  /// Builds `line_sync` and its fault outputs. An early tlast sets `filling_` until the counted end of the line. A
  /// missing tlast sets `skipping`, which drops beats up to the next tlast or tuser.
  void obey_tlast(Value takes, Value skipping, Value receiving) {
    const Value given = m_.wire("beat_given", ~flushing_ & ~filling_ & extent_.allowed);
    const Value too_short = m_.wire("ends_early", given & in_.last & ~last_);
    const Value too_long = m_.wire("ends_late", given & ~in_.last & last_);
    m_.drive(filling_, too_short | (filling_ & ~last_), each_step());
    m_.drive(skipping, choose(step_, too_long, skipping & ~in_.last), {takes & in_.valid, core_.reset});
    add_faults(step_ & too_short, step_ & too_long, receiving);
  }

  /// For plain timing, builds what stands in for stalling the input. A line gap delays all of a line but its first
  /// beat. With `line_sync`, `filling_` is high while de is low within a line, and the faults are told from de.
  void follow_de(Value receiving) {
    const int gap = core_.pauses() ? core_.window.width / 2 : 0;
    in_.data = choose(first_, in_.data, m_.delayed(in_.data, gap));
    if (!core_.video.line_sync) return;
    const Value de = flag_line(m_, "de_after_gap", in_.valid, gap, {{}, core_.reset});
    filling_ = m_.wire("filling", ~first_ & ~de);
    const Value given = m_.wire("beat_given", step_ & ~flushing_ & extent_.allowed);
    add_faults(given & filling_ & ~core_.control("was_filling", filling_, step_),
               core_.control("has_ended", given & last_) & de, receiving);
  }

  void add_faults(Value short_line, Value long_line, Value receiving) {
    for (const auto& [name, fault] :
         {std::pair{"short_line", short_line}, {"long_line", long_line}, {"early_frame", step_ & start_ & receiving}})
      raster_.faults.emplace_back(name, core_.control(fmt::format("saw_{}", name), fault, {}));
  }

  /// Returns the data register of stage a. It takes the beat at the input, or while a short line is filled, the line's
  /// last pixel in every lane.
  Value pixels() {
    const int lanes = core_.spec.pixels;
    if (lanes == 1 || !core_.video.line_sync) return m_.reg("a_pixel", in_.data, {core_.advance & ~filling_});
    const Value beat = m_.state("a_pixel", core_.beat_bits());
    const Value last = beat.word(lanes - 1, core_.video.channels * core_.width);
    m_.drive(beat, choose(filling_, rtl::concat(std::vector(lanes, last)), in_.data), {core_.advance});
    return beat;
  }

  /// Computes the flags of the current beat, and builds the registers of stage a that hold the beat and its flags.
  void mark() {
    // Element k is whether the current beat is in line k of the frame or a later line.
    std::vector<Value> from_row{m_.bit(true)};
    for (int row = 1; row <= least_.height; ++row) {
      const Value reached = m_.state(fmt::format("reached_row_{}", row));
      const Value now = m_.wire(fmt::format("from_row_{}", row), ~start_ & reached);
      m_.drive(reached, now | (last_ & from_row.back()), each_step());
      if (row % pitch_ == 0)
        raster_.in_row.push_back(
            core_.control(fmt::format("a_in_row_{}", row / pitch_ - 1), from_row[row - pitch_] & ~now));
      from_row.push_back(now);
    }
    // The output lags the input by this many lines.
    const int below = pitch_ * core_.reach.down;
    Flags flags{.valid = step_,
                .first = first_,
                .last = last_,
                .shown = m_.wire("row_shown", from_row[below] & extent_.allowed),
                .opens = first_ & ~from_row[below + 1],
                .edge_row = ~from_row[least_.height - pitch_] | flushing_,
                .before_last = before_last_};
    if (core_.pauses()) flags = with_pauses(flags);
    flags.last_lane = extent_.last_lane;
    raster_.flags = flags.registered(core_, "a");
    // The last lane is a constant or comes from a register already, so it skips the register of stage a.
    raster_.flags.last_lane = extent_.last_lane;
    raster_.loads = core_.control("a_loads", step_);
    raster_.data = pixels();
    if (in_.threshold) raster_.threshold = m_.reg("a_threshold", in_.threshold, {step_ & start_});
    if (in_.bypass) raster_.bypass = core_.control("a_bypass", in_.bypass, step_ & start_);
    raster_.one_beat = core_.control("a_one_beat", pitch_ == 1 ? extent_.one_beat : m_.bit(false));
  }

  /// Builds the line gap, and returns `flags` adjusted for it. The input pauses for `width / 2` clocks after a line's
  /// first beat, and for `(width - 1) / 2` clocks after its last, where `width` is the window's. The filter runs on
  /// meanwhile, and so takes the column at each end again and again, which makes a replicated border. A line's first
  /// output belongs to the last repeat of its first column.
  Flags with_pauses(Flags flags) {
    const auto count = [&](int value) { return m_.number(value, repeats_.bits()); };
    const Value after_step =
        choose(first_, count(core_.window.width / 2), choose(last_, count((core_.window.width - 1) / 2), count(0)));
    m_.drive(repeats_, choose(step_, after_step, plus(repeats_, -1)), {step_ | (core_.advance & ~open_), core_.reset});
    const Value leading = core_.control("leading", first_, step_);
    const Value last_repeat = m_.wire("last_repeat", leading & equal(repeats_, count(1)));
    const Value was_shown = core_.control("first_shown", flags.shown, step_);
    const Value did_open = core_.control("first_opens", flags.opens, step_);
    return {.valid = step_ | last_repeat,
            .first = step_ & first_,
            .last = step_ & last_,
            .shown = choose(step_, flags.shown & ~first_, was_shown),
            .opens = ~step_ & did_open,
            .edge_row = flags.edge_row,
            .before_last = flags.before_last};
  }

  const Core& core_;
  rtl::Module& m_;
  Incoming in_;
  Window least_;  ///< The smallest frame allowed.
  int pitch_;
  int lane_bits_;  ///< log2 of the number of lanes.
  Raster raster_;
  Extent extent_;
  Size x_bits_;
  Size y_bits_;
  Value flushing_;     ///< Whether the lines below the frame are being made.
  Value ends_flush_;   ///< Whether a new frame abandons those lines.
  Value filling_;      ///< Whether the rest of a short line is being made.
  Value in_line_;      ///< Whether a line has started, and has not had its last beat.
  Value repeats_;      ///< The clocks of a line gap that are still to come.
  Value open_;         ///< Whether a step is possible: the core advances, and is not in a line gap.
  Value start_;        ///< Whether the current beat starts a frame.
  Value step_;         ///< Whether a beat, received or made here, enters stage a in this clock.
  Value first_;        ///< Whether the current beat is the first of its line.
  Value last_;         ///< Whether the current beat is the last of its line.
  Value before_last_;  ///< Whether the next beat is the last of its line.
};

}  // namespace

Flags Flags::registered(const Core& core, const std::string& stage) const {
  const auto next = [&](const char* name, Value flag) { return core.control(stage + name, flag); };
  return {next("_valid", valid),
          next("_first", first),
          next("_last", last),
          next("_shown", shown),
          next("_opens", opens),
          next("_edge_row", edge_row),
          next("_before_last", before_last),
          core.m.reg(stage + "_last_lane", last_lane)};
}

Raster build_raster(const Core& core, Incoming in) { return RasterBuilder(core, in).build(); }

}  // namespace axmed
