/// Runs networks on blocks of 8-bit windows, and sums their squared errors. Highway compiles the first half of this
/// file once for each instruction set.
#include "search/examples.hpp"

#include <cmath>
#include <numeric>

#include "search/trials.hpp"
#include "support/vectors.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "search/examples.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace axmed::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Runs the gates on one block of windows, and returns the output's row. Each entry of `wires` points at its input's
/// row until a gate writes that wire, and then at the wire's row in `scratch`. So the inputs need not be copied.
const Windows::Row* run_gates(const Windows::Row** wires, Tail net, Windows::Row* scratch) {
  const hn::CappedTag<std::uint8_t, 64> tag;
  for (const Gene gate : net.gates) {
    const std::uint8_t* const first = wires[gate.low]->values.data();
    const std::uint8_t* const second = wires[gate.source]->values.data();
#pragma GCC unroll 4
    for (std::size_t i = 0; i < Windows::block; i += hn::Lanes(tag)) {
      const auto a = hn::Load(tag, first + i);
      const auto b = hn::Load(tag, second + i);
      hn::Store(hn::Min(a, b), tag, &scratch[gate.low].values[i]);
      hn::Store(hn::Max(a, b), tag, &scratch[gate.high].values[i]);
    }
    wires[gate.low] = &scratch[gate.low];
    wires[gate.high] = &scratch[gate.high];
  }
  return wires[net.output];
}

/// Keeps the top `bits` of an 8-bit value. The dropped bits are replaced by a 1 and then zeros, which is the middle of
/// the range that they could span.
struct Cut {
  explicit Cut(int bits)
      : kept(static_cast<std::uint8_t>(0xff00 >> std::min(bits, 8))),
        filling(static_cast<std::uint8_t>(0x80 >> std::min(bits, 8))) {}
  [[nodiscard]] std::uint8_t operator()(std::uint8_t value) const { return (value & kept) | filling; }
  std::uint8_t kept;
  std::uint8_t filling;
};

/// Returns the sum, over a block, of the squared difference between the circuit's result and the `wanted` value. The
/// result is the network's `output` after the datapath has dropped its low bits and applied any threshold.
int squared_errors(const Windows::Row& output, const Windows::Row& centre, const Windows::Row& wanted,
                   const Datapath& datapath) {
  const Cut inner(datapath.kept());
  const Cut ports(datapath.width);
  const auto sum_of = [&](auto result) HWY_ATTR {
    int sum = 0;
    for (std::size_t i = 0; i < Windows::block; ++i) {
      const auto error =
          static_cast<std::int16_t>(result(inner(output.values[i]), ports(centre.values[i])) - wanted.values[i]);
      sum += error * error;
    }
    return sum;
  };
  if (!datapath.threshold) return sum_of([](std::uint8_t filtered, std::uint8_t /*noisy*/) { return filtered; });
  const auto threshold = static_cast<std::uint8_t>(std::ldexp(*datapath.threshold, 8 - datapath.width));
  return sum_of([=](std::uint8_t filtered, std::uint8_t noisy) {
    return static_cast<std::uint8_t>(std::max(filtered, noisy) - std::min(filtered, noisy)) > threshold ? filtered
                                                                                                        : noisy;
  });
}

}  // namespace axmed::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace axmed {

namespace {

Start start_of(const Network& net) {
  std::optional<Start> start = to_start(net.unrolled());
  if (!start) throw LimitError("a network cannot be scored on pictures: " + why_no_start(net.unrolled()));
  return std::move(*start);
}

}  // namespace

Examples::Examples(std::shared_ptr<const Windows> windows, std::vector<int> places, const Datapath& datapath,
                   double unit)
    : windows_(std::move(windows)), places_(std::move(places)), datapath_(datapath), unit_(unit) {}

const Windows::Row& Examples::output_on(std::size_t block, Tail net, Windows::Row* scratch) const {
  std::array<const Windows::Row*, max_wires> wires;
  for (std::size_t i = 0; i < places_.size(); ++i) wires[i] = rows_of(block) + places_[i];
  return *AXMED_VECTORISED(run_gates)(wires.data(), net, scratch);
}

double Examples::block_loss(std::size_t block, Tail net, Windows::Row* scratch) const {
  const Windows::Row* const rows = rows_of(block);
  const int sum = AXMED_VECTORISED(squared_errors)(output_on(block, net, scratch), rows[windows_->centre],
                                                   rows[windows_->inputs], datapath_);
  return sum * windows_->weights[block % Windows::round] / (Windows::block * unit_);
}

/// One pass gives the loss under every threshold. Raising the threshold from d - 1 to d changes only the windows whose
/// centre is exactly d from the network's output: these windows then keep their centre. `rises[d]` collects the change
/// in the squared error, so the least partial sum of `rises` marks the best threshold.
std::pair<double, double> Examples::tuned(const Network& net) const {
  const Start start = start_of(net);
  std::vector<Windows::Row> scratch(start.layout.wires);
  const HWY_NAMESPACE::Cut inner(datapath_.kept());
  const HWY_NAMESPACE::Cut ports(datapath_.width);
  std::array<double, 256> rises{};
  for (std::size_t block = 0; block < rounds() * Windows::round; ++block) {
    const Windows::Row& output = output_on(block, {start.genome.genes, start.genome.output}, scratch.data());
    const Windows::Row* const rows = rows_of(block);
    for (std::size_t i = 0; i < Windows::block; ++i) {
      const int filtered_error = inner(output.values[i]) - rows[windows_->inputs].values[i];
      const int centre_error = ports(rows[windows_->centre].values[i]) - rows[windows_->inputs].values[i];
      rises[std::abs(filtered_error - centre_error)] +=
          windows_->weights[block % Windows::round] * (centre_error * centre_error - filtered_error * filtered_error);
    }
  }
  std::partial_sum(rises.begin(), rises.end(), rises.begin());
  Datapath best = datapath_;
  best.threshold = std::floor(
      std::ldexp(static_cast<double>(std::ranges::min_element(rises) - rises.begin()) + 0.5, best.width - 8));
  return {*best.threshold, Examples(windows_, places_, best, unit_).loss(net)};
}

double Examples::loss(const Network& net) const {
  const Start start = start_of(net);
  const auto& [genes, output] = start.genome;
  const std::string key =
      std::string(reinterpret_cast<const char*>(genes.data()), sizeof(Gene) * genes.size()) + static_cast<char>(output);
  std::unique_lock lock(mutex_);
  if (const auto found = known_.find(key); found != known_.end()) return found->second;
  lock.unlock();
  std::vector<Windows::Row> scratch(start.layout.wires);
  double sum = 0;
  for (std::size_t block = 0; block < rounds() * Windows::round; ++block)
    sum += block_loss(block, {genes, output}, scratch.data());
  lock.lock();
  return known_[key] = sum / static_cast<double>(rounds());
}

void ExampleScorer::resample(Tail current, Random& random) {
  first_round_ = random.below(examples_->rounds());
  current_.assign(tuning.pictures.rounds * Windows::round, HUGE_VAL);
  candidate_ = current_;
  static_cast<void>(score(current, HUGE_VAL));
  accept();
}

/// After each round, `excess` is how much worse the candidate is than the current network on the blocks so far. The
/// candidate is dropped if the excess is over those rounds' share of the `allowance`, plus a margin for chance.
std::optional<Score> ExampleScorer::score(Tail candidate, double limit) {
  constexpr std::size_t rounds = tuning.pictures.rounds;
  const double allowance = limit - static_cast<double>(total_);
  double sum = 0;
  double excess = 0;
  double variance = 0;
  for (std::size_t round = 0; round < rounds; ++round) {
    const std::size_t first = (first_round_ + round) % examples_->rounds() * Windows::round;
    for (std::size_t i = 0; i < Windows::round; ++i) {
      const std::size_t at = round * Windows::round + i;
      sum += candidate_[at] = examples_->block_loss(first + i, candidate, scratch_.data()) * score_per_q / rounds;
      const double more = candidate_[at] - current_[at];
      excess += more;
      variance += more * more;
    }
    if (sum > limit || excess > allowance * static_cast<double>(round + 1) / rounds +
                                    tuning.pictures.drop_margin * std::sqrt(variance))
      return std::nullopt;
  }
  return static_cast<Score>(sum);
}

void ExampleScorer::accept() {
  current_.swap(candidate_);
  total_ = static_cast<Score>(std::accumulate(current_.begin(), current_.end(), 0.0));
}

}  // namespace axmed
#endif
