/// Noisy windows, each with the value that is wanted for it: what a network is trained on. Its loss is its mean squared
/// error on them, and takes the place of Q in the search.
#pragma once

#include <memory>
#include <mutex>
#include <unordered_map>

#include "search/scorer.hpp"
#include "support/random.hpp"

namespace axmed {

/// Most of the error comes from the few windows with several impulses, so those are drawn more often than they occur,
/// and weigh less. A block's windows are of one kind, and any round of blocks is a fair sample.
struct Windows {
  static constexpr std::size_t block = 256;
  static constexpr std::size_t round = 16;
  struct alignas(64) Row {
    std::array<std::uint8_t, block> values;
  };

  int inputs = 0;  ///< With the window's centre, if that is not one of the network's.
  int centre = 0;
  std::vector<Row> rows;                ///< For each block, one for each input and then what is wanted.
  std::array<double, round> weights{};  ///< By a block's place in its round. They add up to 1.

  [[nodiscard]] std::size_t rounds() const { return rows.size() / (inputs + 1) / round; }
};

/// What a circuit makes of its network.
struct Datapath {
  int width = 8;
  int keep_bits = 0;  ///< If not all.
  std::optional<double> threshold;

  [[nodiscard]] int kept() const { return keep_bits > 0 ? keep_bits : width; }
};

class Examples {
 public:
  /// For networks that read the inputs at these `places`. A loss of 1 is an error of `unit`.
  Examples(std::shared_ptr<const Windows> windows, std::vector<int> places, const Datapath& datapath, double unit);

  /// On all the windows. Any thread may ask.
  [[nodiscard]] double loss(const Network& net) const;
  /// The threshold, at the datapath's width, under which the network loses least; and that loss.
  [[nodiscard]] std::pair<double, double> tuned(const Network& net) const;
  /// One block's part of the loss on its round. `scratch` has a row for each wire.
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
  mutable std::unordered_map<std::string, double> known_;
};

/// Like Scorer, on some rounds of the examples.
class ExampleScorer {
 public:
  ExampleScorer(const Examples& examples, int wires) : examples_(&examples), scratch_(wires) {}

  /// Takes other rounds, so that a chain does not fit its sample.
  void resample(Tail current, Random& random);
  /// The candidate's score, unless it is over `limit`, or clearly will be.
  [[nodiscard]] std::optional<Score> score(Tail candidate, double limit);
  void accept();
  [[nodiscard]] Score current() const { return total_; }

 private:
  const Examples* examples_;
  std::vector<Windows::Row> scratch_;
  std::size_t first_round_ = 0;
  std::vector<double> current_;  ///< By block.
  std::vector<double> candidate_;
  Score total_ = 0;
};

}  // namespace axmed
