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

/// A wire points at its input's row until a gate writes it.
int squared_errors(const Windows::Row** wires, Tail net, const Windows::Row& wanted, int dropped_bits,
                   Windows::Row* scratch) {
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
  const Windows::Row& output = *wires[net.output];
  const auto kept = static_cast<std::uint8_t>(0xff << dropped_bits);
  const auto filling = static_cast<std::uint8_t>(1 << dropped_bits >> 1);
  int sum = 0;
  for (std::size_t i = 0; i < Windows::block; ++i) {
    const auto error =
        static_cast<std::int16_t>(static_cast<std::uint8_t>((output.values[i] & kept) | filling) - wanted.values[i]);
    sum += error * error;
  }
  return sum;
}

}  // namespace axmed::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace axmed {

Examples::Examples(std::shared_ptr<const Windows> windows, std::vector<int> places, int keep_bits, double unit)
    : windows_(std::move(windows)),
      places_(std::move(places)),
      dropped_bits_(8 - std::min(keep_bits, 8)),
      unit_(unit) {}

double Examples::block_loss(std::size_t block, Tail net, Windows::Row* scratch) const {
  const Windows::Row* const rows = &windows_->rows[block * (windows_->inputs + 1)];
  std::array<const Windows::Row*, max_wires> wires;
  for (std::size_t i = 0; i < places_.size(); ++i) wires[i] = rows + places_[i];
  const int sum = AXMED_VECTORISED(squared_errors)(wires.data(), net, rows[windows_->inputs], dropped_bits_, scratch);
  return sum * windows_->weights[block % Windows::round] / (Windows::block * unit_);
}

double Examples::loss(const Network& net) const {
  const std::optional<Start> start = to_start(net.unrolled());
  if (!start) throw LimitError("a network cannot be scored on pictures: " + why_no_start(net.unrolled()));
  const auto& [genes, output] = start->genome;
  const std::string key =
      std::string(reinterpret_cast<const char*>(genes.data()), sizeof(Gene) * genes.size()) + static_cast<char>(output);
  std::unique_lock lock(mutex_);
  if (const auto found = known_.find(key); found != known_.end()) return found->second;
  lock.unlock();
  std::vector<Windows::Row> scratch(start->layout.wires);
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
