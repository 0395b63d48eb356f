/// The examples on which a network is trained: noisy windows from pictures, each with the output that is wanted. A
/// network's loss is its mean squared error on the examples, and takes the place of Q in the search.
#pragma once

#include <memory>
#include <mutex>
#include <unordered_map>

#include "search/scorer.hpp"
#include "support/random.hpp"

namespace axmed {

/// A stratified sample of 8-bit windows. Most of the error comes from the few windows with several impulses of noise,
/// so such windows are drawn more often than they occur, and are given less weight. The windows of one block are all of
/// one kind, and the blocks of any one round, with their weights, are a fair sample.
struct Windows {
  static constexpr std::size_t block = 256;  ///< Windows in a block.
  static constexpr std::size_t round = 16;   ///< Blocks in a round.
  /// One pixel of each window in a block.
  struct alignas(64) Row {
    std::array<std::uint8_t, block> values;
  };

  int inputs = 0;  ///< Pixels in a window. They include the centre, even if the network does not have that input.
  int centre = 0;  ///< The index of the centre among those pixels.
  std::vector<Row> rows;                ///< For each block: a row for each input, then a row of the wanted outputs.
  std::array<double, round> weights{};  ///< By a block's position in its round. The weights add up to 1.

  [[nodiscard]] std::size_t rounds() const { return rows.size() / (inputs + 1) / round; }
};

/// The properties of the circuit around a network that change the output pixel.
struct Datapath {
  int width = 8;      ///< The bit width of the circuit's ports.
  int keep_bits = 0;  ///< The number of top bits that pass through the network, or 0 for all.
  /// If set, the network's output replaces the centre pixel only where the two differ by more than this threshold, in
  /// grey levels at `width` bits.
  std::optional<double> threshold;

  [[nodiscard]] int kept() const { return keep_bits > 0 ? keep_bits : width; }
};

/// Computes the loss of networks on a set of windows, for one datapath.
class Examples {
 public:
  /// Input i of a network reads pixel `places[i]` of each window. A loss of 1 is a mean squared error of `unit`.
  Examples(std::shared_ptr<const Windows> windows, std::vector<int> places, const Datapath& datapath, double unit);

  /// Returns the loss on all the windows, and caches the result. Any thread may call it.
  [[nodiscard]] double loss(const Network& net) const;
  /// Returns the threshold, at the datapath's bit width, that gives the network its least loss; and then that loss.
  [[nodiscard]] std::pair<double, double> tuned(const Network& net) const;
  /// Returns one block's weighted part of the loss on the block's round. `scratch` must have a row for each wire.
  [[nodiscard]] double block_loss(std::size_t block, Tail net, Windows::Row* scratch) const;
  [[nodiscard]] std::size_t rounds() const { return windows_->rounds(); }

 private:
  [[nodiscard]] const Windows::Row* rows_of(std::size_t block) const {
    return &windows_->rows[block * (windows_->inputs + 1)];
  }
  [[nodiscard]] const Windows::Row& output_on(std::size_t block, Tail net, Windows::Row* scratch) const;

  std::shared_ptr<const Windows> windows_;
  std::vector<int> places_;
  Datapath datapath_;
  double unit_;
  mutable std::mutex mutex_;
  mutable std::unordered_map<std::string, double> known_;  ///< The results of loss(), by the bytes of the genome.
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
  void accept();
  [[nodiscard]] Score current() const { return total_; }

 private:
  const Examples* examples_;
  std::vector<Windows::Row> scratch_;
  std::size_t first_round_ = 0;
  std::vector<double> current_;    ///< The current network's score on each block of the sample.
  std::vector<double> candidate_;  ///< The same for the candidate last scored.
  Score total_ = 0;                ///< The sum of `current_`.
};

}  // namespace axmed
