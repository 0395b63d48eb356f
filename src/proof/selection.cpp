#include "proof/selection.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <charconv>

#include "network/footprint.hpp"
#include "network/graph.hpp"
#include "support/random.hpp"

namespace axmed::check {
namespace {

/// Words: each node of the network is found among the nets by simulation, and proved on its two operands alone.
class NodeProof {
 public:
  NodeProof(Prover& prover, const Selection& selection)
      : prover_(prover), logic_(prover.frames.logic), selection_(selection) {
    for (const LogicWord& word : words_in(prover.design, prover.frames.literals(), selection.inputs[0].size()))
      by_values_.emplace(values_of(word), word);
  }

  LogicWord run() {
    const Network& net = selection_.network;
    const std::vector<char> used = used_signals(net);
    std::vector<LogicWord> words = selection_.inputs;
    for (int i = 0; i < net.size(); ++i) {
      const LogicWord a = words[net.nodes()[i].a];
      const LogicWord b = words[net.nodes()[i].b];
      prover_.free.clear();
      prover_.release(a);
      prover_.release(b);
      const Literal stays = logic_.at_least(top_of(b), top_of(a));
      words.push_back(used[net.min_of(i)] ? found(logic_.choose(stays, a, b), i) : LogicWord());
      words.push_back(used[net.max_of(i)] ? found(logic_.choose(stays, b, a), i) : LogicWord());
    }
    prover_.free.clear();
    prover_.release(words[net.output()]);
    return words[net.output()];
  }

 private:
  [[nodiscard]] LogicWord top_of(const LogicWord& word) const {
    return as_key({word.begin() + selection_.ignored, word.end()}, selection_.is_signed);
  }

  /// A digest of the word on 64 random inputs.
  std::uint64_t values_of(const LogicWord& word) {
    const auto of = [&](Literal literal) {
      return values_[literal / 2] ^ (0 - static_cast<std::uint64_t>(literal % 2));
    };
    for (auto node = static_cast<int>(values_.size()); node < logic_.size(); ++node)
      values_.push_back(logic_.is_gate(node) ? of(logic_.operands(node).first) & of(logic_.operands(node).second)
                                             : random_.next());
    std::uint64_t digest = 0;
    for (const Literal bit : word) digest = Random::scramble(digest + of(bit));
    return digest;
  }

  LogicWord found(const LogicWord& wanted, int node) {
    for (auto [entry, end] = by_values_.equal_range(values_of(wanted)); entry != end; ++entry) {
      if (prover_.never(logic_.differ(entry->second, wanted))) return entry->second;
    }
    throw Unproved(fmt::format("no signal was shown to be node {} of its network", node));
  }

  Prover& prover_;
  Logic& logic_;
  const Selection& selection_;
  Random random_{1};
  std::vector<std::uint64_t> values_{0};
  std::multimap<std::uint64_t, LogicWord> by_values_;
};

/// Planes: a network's output reaches a threshold just if the network, on single bits, says so of its inputs. So if the
/// bits above are right, one vote on who reaches them followed by a 1 gives the next. The bits above are left free.
class PlaneProof {
 public:
  PlaneProof(Prover& prover, const Selection& selection)
      : prover_(prover),
        logic_(prover.frames.logic),
        selection_(selection),
        bits_(static_cast<int>(selection.inputs[0].size())) {
    const Footprint footprint = selection.network.footprint();
    for (int x = 0; x < footprint.window().width; ++x) {
      for (const int row : rows_in(footprint, x)) order_.push_back(footprint.input_at(x, row));
    }
    for (const Net& net : prover.design.nets) {
      if ((net.name.ends_with(".wins") || net.name.ends_with(".overflow")) &&
          !prover.frames.literals()[net.bits.at(0)].empty())
        note(net);
    }
  }

  [[nodiscard]] bool applies() const { return !stages_.empty(); }

  LogicWord run() {
    while (std::ssize(output_) < bits_) {
      if (stages_.contains({bit(), 2})) {
        two_votes_ahead();
      } else {
        const Stage& stage = stage_at(0);
        output_.insert(output_.begin(), stage.counts ? count(stage) : vote(stage, {1}));
      }
    }
    return as_key(output_, selection_.is_signed);
  }

 private:
  struct Stage {
    std::string instance;
    bool counts = false;
    int clock = 0;
    Literal result = 0;
  };

  [[nodiscard]] int bit() const { return bits_ - 1 - static_cast<int>(output_.size()); }

  /// Instances are vote_BIT, vote_BIT_at_DIGIT or count_BIT.
  void note(const Net& net) {
    const std::string instance = net.name.substr(0, net.name.rfind('.'));
    const std::string own = instance.substr(instance.rfind('.') + 1);
    const auto number_after = [&](std::string_view mark) {
      int number = 0;
      if (const std::size_t at = own.find(mark); at != std::string::npos)
        std::from_chars(own.data() + at + mark.size(), own.data() + own.size(), number);
      return number;
    };
    const auto [clock, result] = *prover_.frames.literals()[net.bits[0]].begin();
    stages_.emplace(std::pair{number_after("_"), number_after("_at_")},
                    Stage{instance, net.name.ends_with("overflow"), clock, result});
  }

  [[nodiscard]] const Stage& stage_at(int digit) const {
    const auto found = stages_.find({bit(), digit});
    if (found == stages_.end()) throw Unproved(fmt::format("the stage for bit {} was not found", bit()));
    return found->second;
  }

  LogicWord port(const Stage& stage, const char* name, std::optional<std::size_t> bits = {}) {
    const Net* const net = net_named(prover_.design, stage.instance + "." + name);
    if (net == nullptr || net->bits.size() != bits.value_or(net->bits.size()))
      throw Unproved(stage.instance + " lacks its " + name);
    return prover_.frames.at(net->bits, stage.clock);
  }

  /// An input's top bits, and the output's so far with some more below them.
  [[nodiscard]] std::pair<LogicWord, LogicWord> tops(int input, LogicWord digit) const {
    digit.insert(digit.end(), output_.begin(), output_.end());
    const LogicWord key = as_key(selection_.inputs[input], selection_.is_signed);
    return {{key.end() - std::ssize(digit), key.end()}, digit};
  }

  LogicWord total(LogicWord start, const LogicWord& ones) {
    start.resize(start.size() + std::bit_width(ones.size()));
    for (const Literal one : ones) start = logic_.sum(start, LogicWord(start.size()), one);
    return start;
  }

  Literal vote(const Stage& stage, const LogicWord& digit) {
    const Network& net = selection_.network;
    const std::vector<char> used = used_signals(net);
    const LogicWord given = port(stage, "inputs", order_.size());
    LogicWord inputs(order_.size());
    for (std::size_t k = 0; k < order_.size(); ++k) {
      const auto [own, threshold] = tops(order_[k], digit);
      inputs[order_[k]] = given[k];
      if (used[order_[k]])
        prover_.require_equal({given[k]}, {logic_.at_least(own, threshold)}, "what " + stage.instance + " votes on");
    }
    if (evaluate(net, logic_, std::span<const Literal>(inputs)) != stage.result) {
      const LogicWord ones = total({}, given);
      const Literal enough = logic_.at_least(ones, word_of(net.inputs() - net.rank() + 1, ones.size()));
      if (!selection_.exact || !prover_.never_for(logic_.differ(enough, stage.result), given))
        throw Unproved(stage.instance + " was not shown to be its network on single bits");
    }
    prover_.release({stage.result});
    return stage.result;
  }

  /// Their thresholds rise, so each vote implies the one before.
  void two_votes_ahead() {
    if (bit() == 0) throw Unproved("its last bit has three votes");
    const LogicWord votes{vote(stage_at(1), {1, 0}), vote(stage_at(2), {0, 1}), vote(stage_at(3), {1, 1})};
    for (const int i : {0, 1}) prover_.given = logic_.both(prover_.given, logic_.either(votes[i], votes[i + 1] ^ 1));
    output_.insert(output_.begin(), {logic_.choose(votes[1], votes[2], votes[0]), votes[1]});
  }

  /// A count starts so far below its overflow as ones are needed, less the inputs that are above the output so far. It
  /// adds those that equal it and go on with a 1: if that overflows, enough reach the threshold; and if not, those are
  /// above as well.
  Literal count(const Stage& stage) {
    const Network& net = selection_.network;
    const LogicWord start = port(stage, "start");
    const LogicWord ones = port(stage, "ones", order_.size());
    const int needed = net.inputs() - net.rank() + 1;
    const bool starts_right = output_.empty() ? start.size() < 16 && needed <= 1 << start.size() &&
                                                    start == word_of((1 << start.size()) - needed, start.size())
                                              : start.size() == next_start_.size() && counts_ == output_.size() &&
                                                    prover_.never_for(logic_.differ(start, next_start_), counted_);
    for (std::size_t k = 0; k < order_.size(); ++k) {
      const auto [own, threshold] = tops(order_[k], {1});
      prover_.require_equal({ones[k]}, {logic_.differ(own, threshold) ^ 1}, "what " + stage.instance + " counts");
    }
    counted_ = start;
    counted_.insert(counted_.end(), ones.begin(), ones.end());
    const LogicWord sum = total(start, ones);
    const Literal overflows =
        logic_.differ({sum.begin() + std::ssize(start), sum.end()}, LogicWord(sum.size() - start.size()));
    if (!selection_.exact || !starts_right || !prover_.never_for(logic_.differ(overflows, stage.result), counted_))
      throw Unproved(stage.instance + " was not shown to count rightly");
    ++counts_;
    next_start_ = logic_.choose(overflows, start, sum);
    prover_.release({stage.result});
    return stage.result;
  }

  Prover& prover_;
  Logic& logic_;
  const Selection& selection_;
  int bits_;
  std::vector<int> order_;                       ///< The inputs, column by column.
  std::map<std::pair<int, int>, Stage> stages_;  ///< By bit and digit.
  LogicWord output_;                             ///< Its top bits so far, as a key.
  LogicWord counted_;                            ///< What the last count was given, and what the next must start from.
  LogicWord next_start_;
  std::size_t counts_ = 0;
};

bool remembered(Answers& answers, std::vector<int> shape, const std::function<bool()>& is_impossible) {
  const bool impossible = answers.impossible.contains(shape) || is_impossible();
  if (impossible) answers.impossible.insert(std::move(shape));
  if (answers.deadline.interrupt != nullptr && *answers.deadline.interrupt) throw Cancelled("interrupted");
  if (answers.deadline.passed()) throw Unproved("the time ran out; raise `time`");
  return impossible;
}

}  // namespace

void Prover::release(const LogicWord& word) {
  for (const Literal bit : word) free.insert(bit / 2);
}

bool Prover::never(Literal goal) const {
  goal = frames.logic.both(goal, given);
  return remembered(answers, frames.logic.shape_of(goal, free),
                    [&] { return can_be_true(frames.logic, goal, answers.deadline, free).kind == Answer::impossible; });
}

bool Prover::never_for(Literal goal, const LogicWord& counted) const {
  std::set<int> nodes;
  for (const Literal bit : counted) nodes.insert(bit / 2);
  return remembered(answers, frames.logic.shape_of(goal, nodes),
                    [&] { return diagram_is_false(frames.logic, goal, counted); });
}

void Prover::require_equal(const LogicWord& a, const LogicWord& b, std::string_view what) const {
  if (a.size() != b.size() || !never(frames.logic.differ(a, b)))
    throw Unproved(fmt::format("{} was not shown to be right", what));
}

const Net* net_named(const GateDesign& design, std::string_view name) {
  const auto found = std::ranges::find_if(design.nets, [&](const Net& net) {
    return net.name.ends_with(name) &&
           (net.name.size() == name.size() || net.name[net.name.size() - name.size() - 1] == '.');
  });
  return found == design.nets.end() ? nullptr : &*found;
}

LogicWord selected(Prover& prover, const Selection& selection) {
  PlaneProof planes(prover, selection);
  if (planes.applies() && selection.ignored > 0) throw Unproved("planes compare every bit");
  return planes.applies() ? planes.run() : NodeProof(prover, selection).run();
}

std::vector<BitWord> list_cells(const GateDesign& design, int length) {
  std::vector<BitWord> cells;
  for (int i = 0; i < length; ++i) {
    const Net* const net = net_named(design, fmt::format("cell_{}", i));
    if (net == nullptr) return {};
    cells.push_back(net->bits);
  }
  return cells;
}

/// By induction. The reset leaves zeros. If the list is in order and holds the oldest value, then without that, place i
/// has its own value if that is less, and otherwise the next one's; and with the new value, place i has that value held
/// between those of places i - 1 and i.
void prove_list(const GateDesign& design, const Timeline& timeline, const std::vector<BitWord>& cells,
                const BitWord& sample, bool is_signed, const Levels& running, Answers& answers) {
  const Net* const oldest = net_named(design, "oldest");
  const auto fits = [&](const BitWord& word) { return word.size() == sample.size(); };
  if (!std::ranges::all_of(cells, fits) || oldest == nullptr || !fits(oldest->bits))
    throw Unproved("its list has other widths than its values");
  const int length = static_cast<int>(cells.size());
  const LogicWord zeros(sample.size());
  for (int clock = 1; clock < timeline.end() + length; ++clock) {
    Frames frames(design, std::bind_front(&Timeline::at, &timeline), std::max(clock - length, 1));
    const Prover prover{design, frames, answers};
    prover.require_equal(frames.at(oldest->bits, clock), clock > length ? frames.at(sample, clock - length) : zeros,
                         "the value that leaves its list");
    for (int i = 0; clock == 1 && i < length; ++i)
      prover.require_equal(frames.at(cells[i], 1), zeros, "its list's reset");
  }

  Frames frames(
      design, [&](int /*clock*/) -> const Levels& { return running; }, 0);
  Logic& logic = frames.logic;
  const auto key = [&](const BitWord& word, int clock = 0) { return as_key(frames.at(word, clock), is_signed); };
  const LogicWord leaving = key(oldest->bits);
  const auto without = [&](int i) {
    return logic.choose(logic.at_least(key(cells[i]), leaving), key(cells[i + 1]), key(cells[i]));
  };
  for (int i = 0; i < length; ++i) {
    Prover prover{design, frames, answers};
    for (const int k : {i - 1, i}) {
      const Literal reaches_lower = k < 0 ? 0 : logic.at_least(key(cells[k]), leaving);
      const Literal reaches_upper = k + 1 == length ? 0 : logic.at_least(leaving, key(cells[k + 1]));
      const Literal ordered = k < 0 || k + 1 == length ? 1 : logic.at_least(key(cells[k + 1]), key(cells[k]));
      prover.given = logic.both(prover.given, logic.both(ordered, logic.either(reaches_lower, reaches_upper)));
    }
    LogicWord next = key(sample);
    if (i > 0) next = logic.choose(logic.at_least(next, without(i - 1)), next, without(i - 1));
    if (i + 1 < length) next = logic.choose(logic.at_least(next, without(i)), without(i), next);
    prover.require_equal(key(cells[i], 1), next, fmt::format("cell {} of its list", i));
  }
}

}  // namespace axmed::check
