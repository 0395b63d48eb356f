/// Every number that steers the fast method. docs/search.md explains the method in these terms. They were set with
/// bench/search_quality.py, and most can be halved or doubled with little effect. Energies and temperatures are in
/// units of one comparator with its registers.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace axmed {

/// Raise it with any change to what a seeded search finds. The catalogue records it, and a test replays entries by it.
inline constexpr int search_version = 2;

enum class Move { insert, remove, shift, cross, rewire, trade };
inline constexpr std::size_t move_kinds = 6;

struct Tuning {
  int most_inputs_unfrozen = 31;  ///< Above this, free first layers make candidates too slow to prove.
  int most_inputs_sampled = 50;   ///< Above this, so do a few frozen ones.

  struct Rounds {
    double gates_per_second = 2.5e7;  ///< Turns seconds into candidates, for planning only.
    double shortest_chain = 20'000;   ///< Candidates, plus the next times the inputs cubed. Shorter ones freeze early.
    double chain_per_cube = 100;
    double budgets_per_chain = 30;     ///< Past this many shortest chains, they grow with the root of the budget.
    double fresh_until = 0.4;          ///< The share of the budget that goes only to new starts, for variety.
    double fresh_later = 0.2;          ///< Their share afterwards; the rest reheats the elite.
    std::size_t least_elite = 2;       ///< So that one basin does not take over.
    std::size_t most_elite = 8;        ///< More would each get too little.
    std::size_t starts_per_elite = 3;  ///< The elite grows by one for so many new starts.
  } rounds;

  /// Percentages are of the chains that set out afresh.
  struct Starts {
    int grid_if_large = 67;      ///< Above most_inputs_unfrozen, other families seldom win.
    int mirrored_if_large = 80;  ///< Nor do chains without symmetry.
    int varied_from = 19;        ///< Inputs from which an exact goal gains by a grid that is drawn at random,
    int varied = 40;             ///< and how often it is.
    int varied_if_large = 85;
    int small_block = 4;             ///< Of such a grid, or twice as large,
    int large_blocks_from = 34;      ///< which mostly wins from so many wires on.
    int most_inputs_on_a_grid = 65;  ///< More leave too many patterns for a proof.
    int tries_across = 6;            ///< For the sorter across the blocks: few, for variety.
    int best_merged = 8;             ///< Up to so many values, merging gives the shortest sorter of a column.
    int tries_for_column = 200;      ///< Above it: many, as that tier is frozen.
    int largest_block = 16;          ///< Of a plain grid.
    double gain_over_noise = 2;      ///< A small sorter weighs a step by this plus a random share, for variety.
    int most_dimensions = 5;         ///< Of a random grid, whose sides are drawn from the next.
    std::array<int, 8> sides{2, 2, 2, 2, 2, 3, 3, 5};
    int greedy_samples = 4096;  ///< Inputs on which a greedy start sees which wires are out of order.
    int greedy_layers = 8;      ///< Plus one for so many wires.
    int wires_per_layer = 4;
    int greedy_gain = 4;         ///< A layer takes the pairs that gain more than its best one, over this.
    int inputs_per_omitted = 4;  ///< A start may leave out one input in so many.
    int fallback_step = 16;  ///< Networks on fewer inputs, for a search that finds nothing, thin out by one in so many.
  } starts;

  struct Temperature {
    double start_with_q = 0.16;  ///< Hotter chains forget their start.
    double end_with_q = 0.05;
    double start_with_registers = 0.4;  ///< An exact network must cross higher ridges, and registers add to them.
    double start_without_registers = 0.24;
    double end_without_q = 0.11;  ///< Colder than this, an exact chain no longer moves.
    double least_reheat = 0.6;    ///< An elite network starts at this to twice this share of the heat.
    double mirror_until = 0.8;    ///< The share of a chain's life with symmetry. The last gains are not symmetric.
  } temperature;

  struct Strides {
    std::uint64_t longest = 30'000;  ///< Candidates at one temperature, on one sample, and between proofs.
    std::uint64_t shortest = 1000;
    std::uint64_t per_square = 50;  ///< Of the inputs: small networks need fresh samples sooner.
    std::uint64_t fewest = 32;      ///< Even a short chain must cool by degrees.
    std::uint64_t steering = 512;   ///< Candidates between two adjustments of the objective.
  } strides;

  /// Tight goals need the rare inputs that only a frozen prefix lets a chain see; loose ones need the freedom.
  struct Freezing {
    double tight_q = 0.1;      ///< A goal below this is tight, as is any limit on distance.
    int free_if_loose = 90;    ///< The percentage of chains that freeze as little as they can.
    int free_if_sliding = 60;  ///< The shared part is small, and a gain there counts for each copy.
    int free_if_tight = 12;
    int first_layers = 4;  ///< A hypercube on 16 wires, which leaves only 168 patterns.
    int most_layers = 32;
    int layers_if_huge = 10;  ///< Enough for a quick proof above most_inputs_sampled, and the next above 96.
    int layers_if_largest = 15;
    int largest_from = 97;
    std::size_t classes_for_q = 20'000;          ///< Up to so many, testing them all is as quick as a sample.
    std::size_t classes_for_distance = 100'000;  ///< Only two weights decide, about a tenth of the classes.
    std::size_t classes_if_large = 400'000;      ///< There the alternative, counterexamples, is slower still.
    int classes_spread = 5;  ///< Large chains take up to so many times that; which is best varies with the start.
    int layers_without_classes = 7;  ///< If no layer leaves few enough.
  } freezing;

  struct Energy {
    double stiffness = 0.2;           ///< The k of the energy.
    double free_register = 0.005;     ///< Where registers cost nothing, they still decide between equals.
    double largest_rise = 3;          ///< A move that adds more cost is not scored, unless it could repair an error.
    double repair_share = 0.5;        ///< What a repair may add, as a share of the errors' penalty.
    double most_urgency = 4;          ///< A sudden crop of counterexamples must not buy a repair at any cost.
    double least_q_after_move = 0.7;  ///< No one move lowers Q by more, so one that would have to is not scored.
    double floor_errors = 4;          ///< The floor under Q is so many wrong answers, so the first is no great barrier.
    double floor_if_complete = 0.001;  ///< At least.
    double floor_if_sampled = 0.003;   ///< About the least Q that a sample can tell from 0.
    double floor_if_fine = 0.0006;
    std::size_t sample_slices = 16;  ///< With fewer, a chain fits its sample.
    std::size_t fine_slices = 80;    ///< For large networks near Q = 0, which cannot be tested on every input.
    double fine_q = 0.006;           ///< Near means below this, and
    double fine_cost = 12;           ///< within so many units of the limit on cost.
    double drop_margin = 0.4;        ///< Standard deviations by which a candidate may lag before it is dropped.
    double unseen_errors = 0.2;      ///< Added to each word's errors for that, as one without any may yet have some.
  } energy;

  /// How inputs are packed, 64 to a word of one weight, and how a sample is spread over the weights.
  struct Samples {
    double far_share = 5;         ///< Inputs whose errors weigh more than this are all alike far from the threshold.
    double same_word = 0.9;       ///< A word takes classes down to this share of its first one's mass.
    std::size_t spare_words = 4;  ///< Left free, since a weight's words are rounded up from 1 less the next.
    double rounding = 0.7;
    double least_error_rate = 1e-3;  ///< Assumed next to the threshold, so that those weights are always sampled.
    double least_fall = 0.02;        ///< Each weight further out is taken to err at least this share as often.
  } samples;

  /// What is adjusted at each steering. Rates are multiplied by a pace, so that a short chain covers their whole range.
  struct Steering {
    double steerings_for_range = 2400;
    double fastest_pace = 30;    ///< Beyond this the weight oscillates.
    double descent = 0.3;        ///< The share of its life in which a chain gets from its start to its target.
    double first_weight = 2;     ///< The a of the energy.
    double weight_rate = 0.003;  ///< For each unit between cost and target, up to the next.
    double weight_reach = 2;
    double lightest = 0.2;
    double heaviest = 3;  ///< Plus the next times the root of Q: near 0, more only fits the sample.
    double heaviest_per_root = 30;
    double target_rate = 0.05;  ///< Under a limit on Q, in units, for Q that is off by a factor of e^0.5 or more.
    double target_gain = 2;
    double target_below = 8;          ///< The target stays within so many units of the cost, or the square would
    double target_above = 4;          ///< overwhelm Q.
    double first_late_penalty = 0.3;  ///< For each comparator past the limit on latency.
    double late_rise = 0.01;          ///< Slowly, so that depth is given up where it costs least.
    double late_fade = 0.998;
    double least_late_penalty = 0.1;
    double most_late_penalty = 30;
    double least_correction = 0.5;  ///< Of a sampled Q by the exact ones; beyond these it is an accident.
    double most_correction = 4;
  } steering;

  /// For a limit on distance, each input in the pool has a penalty for a wrong answer.
  struct Penalties {
    double first = 0.5;               ///< Until the first review.
    double if_complete = 0.08;        ///< Low, as networks that err a little join one exact network to the next.
    double if_incomplete = 0.4;       ///< There the errors that are seen stand for others that are not.
    double growth_if_complete = 2.1;  ///< The logarithm of their growth over a chain's life.
    double growth_if_incomplete = 1.3;
    double spread = 3;  ///< Chains differ in them by a factor of up to 1 plus this.
    double spread_if_large = 0.5;
    double factor_if_huge = 6;  ///< Those get few candidates for their size, and would not recover from many errors.
    double rise = 1.12;         ///< At each review, for a wrong answer.
    double slow_fade = 0.995;   ///< For a right one.
    double quick_fade = 0.9;    ///< While all are right.
    double highest = 30;
    double same_word = 0.6;  ///< A word has one penalty, so it takes inputs down to this share of its first one's.
    /// Candidates, plus one for so many inputs in the pool, as a review runs them all.
    std::size_t review_after = 2048;
    std::size_t inputs_per_candidate = 8;
  } penalties;

  /// Where the pool cannot hold every input, the analysis supplies counterexamples.
  struct Checks {
    std::size_t seeds_per_gene = 128;  ///< Inputs that show a gene to be needed. Random ones are nearly all easy.
    std::size_t random_seeds = 2048;
    std::size_t per_check = 64;  ///< More from one network are much alike.
    double more_misses = 1.3;    ///< A chain may fail so many times more checks after passing one,
    double fewer_misses = 0.9;   ///< and so many times fewer after being sent back.
    double most_misses = 100;
    double work_per_gene = 3;  ///< A candidate takes some ten nanoseconds a gene; proofs get a third as much again.
    std::size_t overhead_genes = 10;
    std::size_t proof_bytes = std::size_t{1}
                              << 29;  ///< A network whose proof needs more, or more work, is passed over.
    double proof_work = 6e8;
    double hope_if_sampled = 0.95;  ///< A pick is proved if its Q, times this, would be the best.
    double hope_if_complete = 0.99;
  } checks;

  /// Where the loss on examples takes the place of Q.
  struct Pictures {
    std::size_t rounds = 16;             ///< Of the examples, on which a candidate is scored: 65,536 windows.
    double drop_margin = 1;              ///< As in the energy.
    double candidates_per_second = 2e5;  ///< For planning only.
    double most_inputs = 9;              ///< Such networks read few, so a chain's length is planned as for so many.
  } pictures;

  struct Clamps {
    double hot = 0.6;         ///< The first temperature, which falls evenly to 0.
    double tie_break = 1e-4;  ///< What a unit of area adds to any cost.
    std::size_t most_tests = 1 << 24;
  } clamps;

  struct Moves {
    /// Percentages, in the order of Move. bench_moves shows what each achieves.
    std::array<int, move_kinds> shares{21, 7, 12, 30, 18, 12};
    int partner_draws = 5;   ///< The most alike of so many wires is taken. They must fit one random number.
    int wild_draws = 40;     ///< Out of 256: the first is taken instead, so that any wire has a chance.
    int depth_weight = 8;    ///< A level of depth is as unlike as so many of the 128 typical inputs.
    int doubt = 16;          ///< Wires that differ on fewer of them may be ordered either way.
    int far_shift_odds = 4;  ///< One shift in so many passes two genes.
  } moves;
};

inline constexpr Tuning tuning;

/// What each kind of move achieved.
struct MoveCount {
  std::uint64_t drawn = 0;
  std::uint64_t accepted = 0;
  std::uint64_t improved = 0;  ///< Accepted, with less energy than before.
};
using MoveCounts = std::array<MoveCount, move_kinds>;

}  // namespace axmed
