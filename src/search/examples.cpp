/// Runs networks on blocks of 8-bit windows, and sums their faults. Highway compiles the first half of this
/// file once for each instruction set.
#include "search/examples.hpp"

#include <bit>
#include <cmath>

#include "network/threshold.hpp"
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

/// Returns the sums over a block of the squared error, the specks, and the squared error in flat areas. `stays` points
/// at the three rows that say where the centre replaces the network's `output`. The compiler vectorises these loops.
std::array<int, 3> sum_faults(const Windows::Row& output, const Windows::Row* stays, const Windows::Truth& truth) {
  const auto apart = [](std::uint8_t a, std::uint8_t b) {
    return static_cast<std::uint8_t>(std::max(a, b) - std::min(a, b));
  };
  Windows::Row errors;
  Windows::Row flat_errors;
  Windows::Row specks;
  for (std::size_t i = 0; i < Windows::block; ++i) {
    const std::uint8_t filtered = output.values[i];
    const std::uint8_t centre = stays[0].values[i];
    const std::uint8_t least = stays[1].values[i];
    const std::uint8_t greatest = stays[2].values[i];
    const std::uint8_t result = ((filtered >= least ? 1 : 0) & (filtered <= greatest ? 1 : 0)) != 0 ? centre : filtered;
    errors.values[i] = apart(result, truth.wanted.values[i]);
    flat_errors.values[i] = apart(result, truth.clean.values[i]) & truth.flat.values[i];
    specks.values[i] = (result < truth.lowest.values[i] ? 1 : 0) | (result > truth.highest.values[i] ? 1 : 0);
  }
  const auto sum_of_squares = [](const Windows::Row& row) HWY_ATTR {
    int sum = 0;
    for (const std::int16_t value : row.values) sum += value * value;
    return sum;
  };
  std::uint16_t count = 0;
  for (const std::uint8_t speck : specks.values) count += speck;
  return {sum_of_squares(errors), count, sum_of_squares(flat_errors)};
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

/// The rows of a block after its inputs; see Examples::rows_.
constexpr std::size_t rows_for_centre = 3;

/// The elements of Faults that the results of Examples::block_faults() belong to, in a round of the given kind.
std::array<std::size_t, 3> faults_under(std::size_t kind) { return {0, specks_of(kind), flat_error_of(kind)}; }

}  // namespace

Datapath Datapath::for_depth(int depth) const {
  // Narrower ports drop the pictures' low bits. For wider ports, the pictures are scaled to fill the range.
  const double scale =
      width > depth ? (std::ldexp(1, depth) - 1) / (std::ldexp(1, width) - 1) : std::ldexp(1, depth - width);
  Datapath scaled{std::min(width, depth), std::min(kept(), depth), threshold, replacement};
  if (threshold) scaled.threshold = *threshold * scale;
  if (replacement.pixels == Replace::extremes)
    scaled.replacement.extreme_margin = std::ceil((replacement.extreme_margin + 1) * scale) - 1;
  return scaled;
}

double LossRule::operator()(const Faults& faults) const {
  constexpr double greatest = 1e6;  // A Score must be able to hold the loss.
  double loss = 0;
  for (std::size_t i = 0; i < faults.size(); ++i) loss = std::max(loss, weights[i] * faults[i] - offsets[i]);
  return std::min(loss, greatest);
}

/// Dropping bits and showing values on the display both keep the order of values, so they can be applied before the
/// network. And for a given centre, every rule of switching keeps the centre for one interval of the network's outputs.
/// So each row is the image of a row of pixels under a table, and the rest of the work is the same for any datapath.
Examples::Examples(std::shared_ptr<const Windows> windows, std::size_t rounds, const std::vector<int>& places,
                   const Datapath& datapath, const LossRule& rule)
    : windows_(std::move(windows)),
      rounds_(rounds),
      inputs_(places.size()),
      rule_(rule),
      rows_(rounds * Windows::round * (inputs_ + rows_for_centre)) {
  const int white = static_cast<int>(windows_->shown.size()) - 1;
  const int depth = static_cast<int>(std::bit_width(static_cast<unsigned>(white)));
  const Datapath own = datapath.for_depth(depth);
  const auto top_bits = [&](int value, int bits) {
    return (value >> (depth - bits) << (depth - bits)) + (1 << (depth - bits)) / 2;
  };
  const auto shown = [&](int value) { return windows_->shown[std::clamp(value, 0, white)]; };
  const auto threshold = static_cast<int>(own.threshold.value_or(0));
  std::vector<std::array<std::uint8_t, 1 + rows_for_centre>> tables(white + 1);
  for (int value = 0; value <= white; ++value) {
    const int centre = top_bits(value, own.width);
    const bool replaced_by_less = may_replace(own.replacement, centre - 1, centre, white);
    const bool replaced_by_more = may_replace(own.replacement, centre + 1, centre, white);
    tables[value] = {shown(top_bits(value, own.kept())), shown(centre),
                     shown(replaced_by_less ? centre - threshold : 0),
                     shown(replaced_by_more ? centre + threshold : white)};
    if (!own.switches()) std::tie(tables[value][2], tables[value][3]) = std::pair{255, 0};  // An empty interval.
  }
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    const std::size_t row = k % (inputs_ + rows_for_centre);
    const auto& pixels = windows_->pixels[k / (inputs_ + rows_for_centre) * windows_->inputs +
                                          (row < inputs_ ? places[row] : windows_->centre)];
    const std::uint8_t* const table = &tables[0][row < inputs_ ? 0 : 1 + row - inputs_];
    std::uint8_t* const levels = rows_[k].values.data();
    for (std::size_t i = 0; i < Windows::block; ++i) levels[i] = table[sizeof tables[0] * pixels[i]];
  }
}

std::array<double, 3> Examples::block_faults(std::size_t block, std::size_t rounds, Tail net,
                                             Windows::Row* scratch) const {
  const Windows::Row* const rows = &rows_[block * (inputs_ + rows_for_centre)];
  std::array<const Windows::Row*, max_wires> wires;
  for (std::size_t i = 0; i < inputs_; ++i) wires[i] = rows + i;
  const Windows::Row& output = *AXMED_VECTORISED(run_gates)(wires.data(), net, scratch);
  const auto [error, specks, flat_error] =
      AXMED_VECTORISED(sum_faults)(output, rows + inputs_, windows_->truths[block]);
  const double weight = windows_->weights[block / Windows::round % kinds()][block % Windows::round] /
                        static_cast<double>(Windows::block * rounds);
  const double within_kind = weight * static_cast<double>(kinds());
  return {error * weight, specks * within_kind, flat_error * within_kind};
}

Faults Examples::faults(const Network& net) const {
  const Start start = start_of(net);
  std::vector<Windows::Row> scratch(start.layout.wires);
  Faults sums{};
  for (std::size_t block = 0; block < rounds_ * Windows::round; ++block) {
    const auto parts = block_faults(block, rounds_, {start.genome.genes, start.genome.output}, scratch.data());
    const auto indices = faults_under(block / Windows::round % kinds());
    for (std::size_t i = 0; i < parts.size(); ++i) sums[indices[i]] += parts[i];
  }
  return sums;
}

double Examples::loss(const Network& net) const {
  const std::string key = std::string(reinterpret_cast<const char*>(net.nodes().data()), sizeof(Node) * net.size()) +
                          std::to_string(net.output());
  std::unique_lock lock(mutex_);
  if (const auto found = known_.find(key); found != known_.end()) return found->second;
  lock.unlock();
  const double result = rule_(faults(net));
  lock.lock();
  return known_[key] = result;
}

void ExampleScorer::resample(Tail current, Random& random) {
  first_round_ = random.below(examples_->rounds() / examples_->kinds()) * examples_->kinds();
  current_ = candidate_ = {.blocks = std::vector<std::array<double, 3>>(tuning.pictures.rounds * Windows::round)};
  static_cast<void>(score(current, HUGE_VAL));
  accept();
}

/// The limit on the score gives a limit on each fault, `most`. After each round, `excess` is how much more of a fault
/// the candidate has than the current network, on the blocks so far. The candidate is dropped if the excess is over
/// those rounds' share of what the limit allows, plus a margin for chance.
std::optional<Score> ExampleScorer::score(Tail candidate, double limit) {
  constexpr std::size_t rounds = tuning.pictures.rounds;
  const std::size_t kinds = examples_->kinds();
  const LossRule& rule = examples_->rule();
  Faults& sums = candidate_.faults = {};
  Faults excess{};
  Faults variance{};
  for (std::size_t round = 0; round < rounds; ++round) {
    const std::size_t first = (first_round_ + round) % examples_->rounds() * Windows::round;
    const auto indices = faults_under(round % kinds);
    for (std::size_t block = 0; block < Windows::round; ++block) {
      const std::size_t at = round * Windows::round + block;
      candidate_.blocks[at] = examples_->block_faults(first + block, rounds, candidate, scratch_.data());
      for (std::size_t i = 0; i < indices.size(); ++i) {
        const double more = candidate_.blocks[at][i] - current_.blocks[at][i];
        sums[indices[i]] += candidate_.blocks[at][i];
        excess[indices[i]] += more;
        variance[indices[i]] += more * more;
      }
    }
    for (const std::size_t fault : indices) {
      if (rule.weights[fault] == 0) continue;
      const double most = (limit / score_per_q + rule.offsets[fault]) / rule.weights[fault];
      const std::size_t rounds_covered = fault == 0 ? round + 1 : round - round % kinds + kinds;
      const double allowed = (most - current_.faults[fault]) * static_cast<double>(rounds_covered) / rounds;
      if (sums[fault] > most || excess[fault] > allowed + tuning.pictures.drop_margin * std::sqrt(variance[fault]))
        return std::nullopt;
    }
  }
  return candidate_.score = static_cast<Score>(rule(sums) * score_per_q);
}

}  // namespace axmed
#endif
