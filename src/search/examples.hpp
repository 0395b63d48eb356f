/// The examples on which a network is trained: noisy windows from pictures, each with what the output should be. A
/// network's loss sums up its faults on the examples, and takes the place of Q in the search.
#pragma once

#include <memory>
#include <mutex>
#include <unordered_map>

#include "axmed/image.hpp"
#include "search/scorer.hpp"
#include "support/random.hpp"

namespace axmed {

/// A stratified sample of windows. Most faults come from the few windows with several impulses of noise, so such
/// windows are drawn more often than they occur, and are given less weight. The windows of one block are all of one
/// stratum. The blocks of a round, with their weights, are a fair sample under one kind of noise, and the kinds take
/// turns from round to round.
///
/// The windows hold the pictures' own values, but outputs are judged as 8-bit grey levels on the display.
struct Windows {
  static constexpr std::size_t block = 256;  ///< Windows in a block.
  static constexpr std::size_t round = 16;   ///< Blocks in a round.
  static constexpr std::size_t most_kinds = 3;
  /// A grey level for each window in a block.
  struct alignas(64) Row {
    std::array<std::uint8_t, block> values;
  };
  /// What the outputs of a block are judged against.
  struct Truth {
    Row wanted;   ///< The reference for PSNR.
    Row clean;    ///< The centre without noise.
    Row flat;     ///< 255 where the clean picture is flat, and 0 elsewhere.
    Row lowest;   ///< An output below this level is a speck,
    Row highest;  ///< and so is an output above this level.
  };

  int inputs = 0;  ///< Pixels in a window. They include the centre, even if the network does not have that input.
  int centre = 0;  ///< The index of the centre among those pixels.
  std::vector<std::uint8_t> shown;                       ///< The grey level of each value, from black to white.
  std::vector<std::array<std::uint16_t, block>> pixels;  ///< For each block, the values of each input, from black.
  std::vector<Truth> truths;                             ///< For each block.
  /// For each kind of noise, the weight of each block in a round. The weights of a round add up to 1.
  std::vector<std::array<double, round>> weights;

  [[nodiscard]] std::size_t rounds() const { return truths.size() / round; }
  [[nodiscard]] std::size_t kinds() const { return weights.size(); }
};

/// The properties of the circuit around a network that change the output pixel.
struct Datapath {
  int width = 8;                    ///< The bit width of the circuit's ports.
  int keep_bits = 0;                ///< The number of top bits that pass through the network, or 0 for all.
  std::optional<double> threshold;  ///< See FilterParams. It is for values of `width` bits, as the margin is.
  Replacement replacement;

  [[nodiscard]] int kept() const { return keep_bits > 0 ? keep_bits : width; }
  [[nodiscard]] bool switches() const { return threshold || replacement; }
  /// Returns the equivalent datapath for pictures of `depth` bits. Its threshold and margin are for that depth, and
  /// its `width` is the number of top bits that pass the ports.
  [[nodiscard]] Datapath for_depth(int depth) const;
};

/// A filter's mean faults per pixel. Element 0 is the squared error under all kinds of noise. For kind k, element
/// specks_of(k) counts the specks, and element flat_error_of(k) is the squared error of the flat pixels alone.
using Faults = std::array<double, 1 + 2 * Windows::most_kinds>;
[[nodiscard]] constexpr std::size_t specks_of(std::size_t kind) { return 1 + 2 * kind; }
[[nodiscard]] constexpr std::size_t flat_error_of(std::size_t kind) { return 2 + 2 * kind; }

/// The loss is the greatest of the terms weights[i] * faults[i] - offsets[i]. So one limit on the loss is a limit on
/// every fault.
struct LossRule {
  Faults weights{1};
  Faults offsets{};

  [[nodiscard]] double operator()(const Faults& faults) const;
};

/// Computes the faults and the loss of networks on a set of windows, for one datapath.
class Examples {
 public:
  /// Input i of a network reads pixel `places[i]` of each window. Only the first `rounds` rounds are used.
  Examples(std::shared_ptr<const Windows> windows, std::size_t rounds, const std::vector<int>& places,
           const Datapath& datapath, const LossRule& rule);

  /// A moved object has an empty cache.
  Examples(Examples&& other) noexcept
      : windows_(std::move(other.windows_)),
        rounds_(other.rounds_),
        inputs_(other.inputs_),
        rule_(other.rule_),
        rows_(std::move(other.rows_)) {}

  [[nodiscard]] Faults faults(const Network& net) const;
  /// Returns the loss, and caches it. Any thread may call it.
  [[nodiscard]] double loss(const Network& net) const;
  /// Returns one block's part of the faults on a sample of `rounds` rounds: its squared error, its specks, and its
  /// squared error in flat areas. `scratch` must have a row for each wire.
  [[nodiscard]] std::array<double, 3> block_faults(std::size_t block, std::size_t rounds, Tail net,
                                                   Windows::Row* scratch) const;

  [[nodiscard]] std::size_t rounds() const { return rounds_; }
  [[nodiscard]] std::size_t kinds() const { return windows_->kinds(); }
  [[nodiscard]] const LossRule& rule() const { return rule_; }

 private:
  std::shared_ptr<const Windows> windows_;
  std::size_t rounds_;
  std::size_t inputs_;
  LossRule rule_;
  /// For each block: a row for each input, with its low bits dropped; a row of centres; and two rows with the least and
  /// the greatest output of the network for which the centre stays.
  std::vector<Windows::Row> rows_;
  mutable std::mutex mutex_;
  mutable std::unordered_map<std::string, double> known_;  ///< The results of loss(), by the bytes of the network.
};

/// Does the job of Scorer for a goal with examples. It scores candidates on a sample of consecutive rounds.
class ExampleScorer {
 public:
  ExampleScorer(const Examples& examples, int wires) : examples_(&examples), scratch_(wires) {}

  /// Moves the sample to a random first round, so that a chain does not overfit one sample, and scores `current` there.
  void resample(Tail current, Random& random);
  /// Returns the candidate's score, or nothing if the score is over `limit` or is clearly going to be.
  [[nodiscard]] std::optional<Score> score(Tail candidate, double limit);
  /// Makes the candidate last scored the current network.
  void accept() { std::swap(current_, candidate_); }
  [[nodiscard]] Score current() const { return current_.score; }

 private:
  /// One network's results on the sample.
  struct Scored {
    std::vector<std::array<double, 3>> blocks;  ///< From Examples::block_faults().
    Faults faults{};
    Score score = 0;
  };

  const Examples* examples_;
  std::vector<Windows::Row> scratch_;
  std::size_t first_round_ = 0;
  Scored current_;
  Scored candidate_;
};

}  // namespace axmed
