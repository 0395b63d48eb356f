/// Minimum and maximum commute with thresholding, so the output's top bit is the network's Boolean function of the
/// inputs' top bits: a vote. An input that disagrees with a vote lies above or below the output, and from then on votes
/// 1 or 0 whatever its own bits are. So each input has two bits of state, `above` and `not_below`.
///
/// With lookahead, three votes on the thresholds 01, 10 and 11 settle two planes at once. That is half as much logic
/// again, and half the registers for little more delay.
///
/// State crosses a clock in one of three forms. Plainly, it is the next plane's ballots and whether each input is still
/// open, which fits a LUT and its flip-flop. Retimed, it is the two bits themselves, which take fewer gates; and after
/// the first clock it is not kept at all, but made again from a window's older columns, which are there anyway.
#include "circuits/planes.hpp"

#include <fmt/format.h>

namespace axmed {
namespace {

using rtl::Value;

class Election {
 public:
  Election(rtl::Module& m, const PlaneSource& source, std::shared_ptr<const rtl::Module> vote,
           const ExportParams& params)
      : m_(m), source_(source), vote_(std::move(vote)), params_(params), digits_(m) {}

  Value run() {
    forget();
    for (int plane = 0; plane < params_.width; plane += planes_at(plane)) {
      const int clock = clock_of_plane(plane, params_);
      const int bit = params_.width - 1 - plane;
      m_.section(planes_at(plane) == 1 ? fmt::format("Bit {}", bit) : fmt::format("Bits {} and {}", bit, bit - 1));
      std::vector<Value> effective;
      if (plane > 0 && clock > clock_of_plane(plane - 1, params_)) effective = cross_clock(plane, clock);
      if (effective.empty()) effective = effective_bits(plane, clock, "effective");

      const std::vector<Value> ballots = thresholds(effective);
      std::vector<Value> votes;
      for (std::size_t i = 0; i < ballots.size(); ++i) {
        const std::string name = ballots.size() == 1 ? fmt::to_string(bit) : fmt::format("{}_at_{}", bit, i + 1);
        votes.push_back(m_.instance("vote_" + name, vote_, {m_.wire("inputs_" + name, ballots[i])})[0]);
      }
      digits_.add(votes[votes.size() / 2]);
      if (votes.size() == 3) digits_.add(m_.wire(fmt::format("bit_{}", bit - 1), votes[2] | (votes[0] & ~votes[1])));
      learn(plane, ballots, votes);
    }
    return digits_.finish(params_);
  }

 private:
  [[nodiscard]] int planes_at(int plane) const { return params_.lookahead && plane + 1 < params_.width ? 2 : 1; }
  [[nodiscard]] std::string name(std::string_view what, int plane) const {
    return fmt::format("{}_{}", what, params_.width - 1 - plane);
  }

  /// Whether a digit of one or two bits is at least each of its values but 0.
  static std::vector<Value> thresholds(const std::vector<Value>& digit) {
    if (digit.size() == 1) return digit;
    const Value either = digit[0] | digit[1];
    return {either, digit[0], digit[0] & digit[1]};
  }

  void forget() {
    const rtl::Size inputs = source_(0, 0).bits();
    above_ = m_.zeros(inputs);
    not_below_ = m_.ones(inputs);
  }

  std::vector<Value> effective_bits(int plane, int clock, std::string_view called) {
    std::vector<Value> bits;
    for (int own = plane; own < plane + planes_at(plane); ++own) {
      bits.push_back(m_.wire(name(called, own), above_ | (not_below_ & source_(own, clock))));
    }
    return bits;
  }

  void learn(int plane, const std::vector<Value>& ballots, const std::vector<Value>& votes) {
    for (std::size_t i = 0; i < votes.size(); ++i) {
      const Value lost = ~votes[i];
      above_ = above_ | (ballots[i] & lost);
      not_below_ = not_below_ & (ballots[i] | lost);
    }
    m_.wire(name("above", plane), above_);
    m_.wire(name("not_below", plane), not_below_);
  }

  /// Returns the effective bits, if they come from registers.
  std::vector<Value> cross_clock(int plane, int clock) {
    digits_.advance();
    if (params_.retime && clock == 1) {
      forget();
      for (int earlier = 0; earlier < plane; earlier += planes_at(earlier)) {
        std::vector<Value> digit{digits_[earlier]};
        if (planes_at(earlier) == 2) digit.push_back(digits_[earlier + 1]);
        const std::vector<Value> ballots = thresholds(effective_bits(earlier, clock, "again"));
        learn(earlier, ballots, thresholds(digit));
      }
      return {};
    }
    // The last vote needs only its ballots.
    if (params_.retime && plane + 1 < params_.width) {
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
  const ExportParams& params_;
  Digits digits_;
  Value above_;
  Value not_below_;
};

/// The plain form, a plane at a time, is the same with fewer gates: an input that is no longer open repeats its ballot.
/// The last plane is taken in a stage early, in the place of `open`, which spares it a register.
Value elect_plainly(rtl::Module& m, const PlaneSource& source, const std::shared_ptr<const rtl::Module>& vote,
                    const ExportParams& params) {
  Digits digits(m);
  Value ballots = source(0, 0);
  Value open = m.ones(ballots.bits());
  Value last_if_open;
  for (int plane = 0; plane < params.width; ++plane) {
    const int bit = params.width - 1 - plane;
    m.section(fmt::format("Bit {}", bit));
    const int before = clock_of_plane(std::max(plane - 1, 0), params);
    if (last_if_open) {
      const Value lost = ~digits[plane - 1];
      const Value both = ballots & last_if_open;
      ballots = m.wire("inputs_0", both | ((ballots | last_if_open) & lost));
    } else if (plane > 0) {
      open = m.wire(fmt::format("open_{}", bit), open & ~(ballots ^ digits[plane - 1]));
      const Value repeated = ~open & ballots;
      if (bit == 1) last_if_open = m.wire("last_if_open", (open & source(plane + 1, before)) | repeated);
      ballots = m.wire(fmt::format("inputs_{}", bit), (open & source(plane, before)) | repeated);
    }
    if (clock_of_plane(plane, params) > before) {
      digits.advance();
      open = m.delayed(open, 1);
      ballots = m.delayed(ballots, 1);
      if (last_if_open) last_if_open = m.delayed(last_if_open, 1);
    }
    digits.add(m.instance(fmt::format("vote_{}", bit), vote, {ballots})[0]);
  }
  return digits.finish(params);
}

}  // namespace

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

Value Digits::finish(const ExportParams& params) {
  return params.pipeline == 0 ? m_.wire("selected", word()) : m_.reg("selected", word());
}

PlaneSelector select_by_votes(std::shared_ptr<const rtl::Module> vote, const ExportParams& params) {
  return [vote = std::move(vote), &params](rtl::Module& m, const PlaneSource& source) {
    return params.retime || params.lookahead ? Election(m, source, vote, params).run()
                                             : elect_plainly(m, source, vote, params);
  };
}

}  // namespace axmed
