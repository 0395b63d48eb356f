/// Minimum and maximum commute with thresholding, so the output's top bit is the network's Boolean function of the
/// inputs' top bits: a vote. An input that disagrees with a vote lies above or below the output, and from then on votes
/// 1 or 0 whatever its own bits are. So each input has two bits of state, `above` and `not_below`.
///
/// With lookahead, three votes on the thresholds 01, 10 and 11 settle two planes at once. That is half as much logic
/// again, and half the registers for little more delay.
///
/// State crosses a clock in one of three forms. Plainly, it is the next vote's inputs and whether each input is still
/// open, which fits a LUT and its flip-flop. Retimed, it is the two bits themselves, which take fewer gates; and after
/// the first clock it is not kept at all, but made again from a window's older columns, which are there anyway. On a
/// ring that is so after every clock, since an older window costs only a clocked column.
#include <fmt/format.h>

#include "circuits/planes.hpp"

namespace axmed {
namespace {

using rtl::Value;

class VotingStages {
 public:
  VotingStages(rtl::Module& m, const PlaneSource& source, std::shared_ptr<const rtl::Module> vote,
               const SelectionSpec& spec)
      : m_(m), source_(source), vote_(std::move(vote)), spec_(spec), digits_(m) {}

  Value run() {
    forget();
    for (int plane = 0; plane < spec_.width; plane += planes_at(plane)) {
      const int clock = clock_of_plane(plane, spec_);
      const int bit = spec_.width - 1 - plane;
      m_.section(planes_at(plane) == 1 ? fmt::format("Bit {}", bit) : fmt::format("Bits {} and {}", bit, bit - 1));
      std::vector<Value> effective;
      if (plane > 0 && clock > clock_of_plane(plane - 1, spec_)) effective = cross_clock(plane, clock);
      if (effective.empty()) effective = effective_bits(plane, clock, "effective");

      const std::vector<Value> inputs = thresholds(effective);
      std::vector<Value> votes;
      for (std::size_t i = 0; i < inputs.size(); ++i) {
        const std::string name = inputs.size() == 1 ? fmt::to_string(bit) : fmt::format("{}_at_{}", bit, i + 1);
        votes.push_back(m_.instance("vote_" + name, vote_, {m_.wire("inputs_" + name, inputs[i])})[0]);
      }
      digits_.add(votes[votes.size() / 2]);
      if (votes.size() == 3) digits_.add(m_.wire(fmt::format("bit_{}", bit - 1), votes[2] | (votes[0] & ~votes[1])));
      learn(plane, inputs, votes);
    }
    return digits_.finish(spec_);
  }

 private:
  [[nodiscard]] int planes_at(int plane) const { return spec_.style.lookahead && plane + 1 < spec_.width ? 2 : 1; }
  [[nodiscard]] std::string name(std::string_view what, int plane) const {
    return fmt::format("{}_{}", what, spec_.width - 1 - plane);
  }

  /// Whether a digit of one or two bits is at least each of its values but 0.
  static std::vector<Value> thresholds(const std::vector<Value>& digit) {
    if (digit.size() == 1) return digit;
    const Value either = digit[0] | digit[1];
    return {either, digit[0], digit[0] & digit[1]};
  }

  void forget() {
    const rtl::Size count = source_(0, 0).bits();
    above_ = m_.zeros(count);
    not_below_ = m_.ones(count);
  }

  std::vector<Value> effective_bits(int plane, int clock, std::string_view called) {
    std::vector<Value> bits;
    for (int own = plane; own < plane + planes_at(plane); ++own) {
      bits.push_back(m_.wire(name(called, own), above_ | (not_below_ & source_(own, clock))));
    }
    return bits;
  }

  void learn(int plane, const std::vector<Value>& inputs, const std::vector<Value>& votes) {
    for (std::size_t i = 0; i < votes.size(); ++i) {
      const Value lost = ~votes[i];
      above_ = above_ | (inputs[i] & lost);
      not_below_ = not_below_ & (inputs[i] | lost);
    }
    m_.wire(name("above", plane), above_);
    m_.wire(name("not_below", plane), not_below_);
  }

  /// Returns the effective bits, if they come from registers.
  std::vector<Value> cross_clock(int plane, int clock) {
    digits_.advance();
    if (spec_.style.retime && (clock == 1 || spec_.style.ring)) {
      forget();
      for (int earlier = 0; earlier < plane; earlier += planes_at(earlier)) {
        std::vector<Value> digit{digits_[earlier]};
        if (planes_at(earlier) == 2) digit.push_back(digits_[earlier + 1]);
        const std::vector<Value> inputs = thresholds(effective_bits(earlier, clock, "again"));
        learn(earlier, inputs, thresholds(digit));
      }
      return {};
    }
    // The last vote needs only its inputs.
    if (spec_.style.retime && plane + 1 < spec_.width) {
      above_ = m_.delayed(above_, 1);
      not_below_ = m_.delayed(not_below_, 1);
      return {};
    }
    std::vector<Value> effective = effective_bits(plane, clock - 1, "effective");
    for (Value& bits : effective) bits = m_.delayed(bits, 1);
    const Value open = m_.reg(name("open", plane), not_below_ & ~above_);
    above_ = effective[0] & ~open;
    not_below_ = effective[0] | open;
    return effective;
  }

  rtl::Module& m_;
  const PlaneSource& source_;
  std::shared_ptr<const rtl::Module> vote_;
  const SelectionSpec& spec_;
  Digits digits_;
  Value above_;
  Value not_below_;
};

/// The plain form, a plane at a time, is the same with fewer gates: an input that is no longer open repeats its bit.
/// The last plane is taken in a stage early, in the place of `open`, which spares it a register.
Value plain_stages(rtl::Module& m, const PlaneSource& source, const std::shared_ptr<const rtl::Module>& vote,
                   const SelectionSpec& spec) {
  Digits digits(m);
  Value inputs = source(0, 0);
  Value open = m.ones(inputs.bits());
  Value last_if_open;
  for (int plane = 0; plane < spec.width; ++plane) {
    const int bit = spec.width - 1 - plane;
    m.section(fmt::format("Bit {}", bit));
    const int before = clock_of_plane(std::max(plane - 1, 0), spec);
    if (last_if_open) {
      const Value lost = ~digits[plane - 1];
      const Value both = inputs & last_if_open;
      inputs = m.wire("inputs_0", both | ((inputs | last_if_open) & lost));
    } else if (plane > 0) {
      open = m.wire(fmt::format("open_{}", bit), open & ~(inputs ^ digits[plane - 1]));
      const Value repeated = ~open & inputs;
      if (bit == 1) last_if_open = m.wire("last_if_open", (open & source(plane + 1, before)) | repeated);
      inputs = m.wire(fmt::format("inputs_{}", bit), (open & source(plane, before)) | repeated);
    }
    if (clock_of_plane(plane, spec) > before) {
      digits.advance();
      open = m.delayed(open, 1);
      inputs = m.delayed(inputs, 1);
      if (last_if_open) last_if_open = m.delayed(last_if_open, 1);
    }
    digits.add(m.instance(fmt::format("vote_{}", bit), vote, {inputs})[0]);
  }
  return digits.finish(spec);
}

}  // namespace

Timed build_votes(rtl::Module& m, const Network& net, const Feed& feed, const SelectionSpec& spec,
                  const std::shared_ptr<const rtl::Module>& vote) {
  return build_planes(m, net, feed, spec, [&](const PlaneSource& source) {
    return spec.style.retime || spec.style.lookahead ? VotingStages(m, source, vote, spec).run()
                                                     : plain_stages(m, source, vote, spec);
  });
}

void check_votes(const Footprint& footprint, const CircuitSpec& circuit) {
  check_planes(footprint, circuit);
  const SelectionSpec& spec = circuit.selection;
  refuse_if(spec.style.lookahead && spec.style.pipeline % 2 == 1,
            "lookahead takes two planes at once, so the pipeline must be even, or none");
}

std::vector<Style> vote_variants(const Wanted& wanted) {
  std::vector<Style> styles = plane_variants(wanted);
  if (wanted.width == 1) return styles;
  for (const Style& plain : plane_variants(wanted)) styles.emplace_back(plain).lookahead = true;
  return styles;
}

}  // namespace axmed
