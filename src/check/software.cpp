/// Checks a C or C++ function by running it. Code that only compares and moves its values cannot tell apart two inputs
/// with the same ordering, so running all orderings with ties decides such code. Binary inputs decide only a fixed
/// network of minima and maxima. Neither property can be seen from outside, so the verdict states its assumption, and
/// the result is never marked as proved.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <limits>
#include <utility>

#include "analysis/counts.hpp"
#include "check/program.hpp"
#include "hdl/cases.hpp"
#include "network/graph.hpp"

namespace axmed {
namespace {

using namespace check;

constexpr int most_inputs_for_orderings = 9;
constexpr int most_inputs_for_all_binary = 25;
constexpr std::uint64_t sampled_cases = 1'000'000;

/// Every way to order n values with ties: each set of counts of equal values, in each arrangement.
class Orderings {
 public:
  explicit Orderings(int inputs) : levels_(inputs) {}

  bool next(std::span<int> values) {
    if (steps_ >> (levels_.size() - 1) != 0) return false;
    std::ranges::copy(levels_, values.begin());
    if (std::ranges::next_permutation(levels_).found) return true;
    ++steps_;
    for (std::size_t i = 1; i < levels_.size(); ++i)
      levels_[i] = levels_[i - 1] + static_cast<int>((steps_ >> (i - 1)) & 1);
    return true;
  }

 private:
  std::vector<int> levels_;
  unsigned steps_ = 0;  ///< A bit for each place at which the sorted values rise.
};

/// The finite value that a key stands for.
template <class T>
T value_of_key(Key key) {
  constexpr Key sign = Key{1} << (8 * sizeof(T) - 1);
  if constexpr (std::is_integral_v<T>) {
    return static_cast<T>(std::is_signed_v<T> ? key ^ sign : key);
  } else {
    using Pattern = std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t>;
    const T size = std::bit_cast<T>(static_cast<Pattern>((key & sign) != 0 ? key ^ sign : ~key & (sign - 1)));
    const T finite = std::isfinite(size) ? size : std::numeric_limits<T>::max();
    return (key & sign) != 0 ? finite : -finite;
  }
}

/// A value in the form that Program::result() would give it.
template <class T>
Number number_of(T value) {
  if constexpr (std::is_floating_point_v<T>) {
    if (value != std::floor(value) || (value == 0 && std::signbit(value)) || value >= 0x1p64 || value < -0x1p63)
      return static_cast<double>(value);
  }
  return value < 0 ? Number(static_cast<std::int64_t>(value)) : Number(static_cast<std::uint64_t>(value));
}

/// The value of the type that equals a number, if there is one.
template <class T>
std::optional<T> value_of_number(const Number& number) {
  const double* const real = std::get_if<double>(&number);
  if (real != nullptr && *real == 0) return T{};
  if (real != nullptr &&
      (std::is_integral_v<T> || !(std::abs(*real) <= static_cast<double>(std::numeric_limits<T>::max()))))
    return std::nullopt;
  const T value = std::visit([](auto each) { return static_cast<T>(each); }, number);
  return number_of(value) == number ? std::optional(value) : std::nullopt;
}

template <class T>
class SoftwareCheck {
 public:
  SoftwareCheck(const CheckParams& params, const SoftwareInterface& interface, int inputs)
      : params_(params),
        inputs_(inputs),
        result_{.inputs = inputs, .rank = checked_rank(inputs, params.rank)},
        program_(params, interface, inputs, sizeof(T)) {}

  CheckResult run() {
    const bool all_orderings = inputs_ <= most_inputs_for_orderings && run_orderings();
    const bool all_binary = run_binary();
    const bool right_when_small = !result_.counterexample && cut_short_.empty();
    run_range();
    if (all_binary) find_figures();

    const std::string target = name_of_rank(inputs_, result_.rank);
    if (!ending_.empty()) {
      result_.verdict = fmt::format("Wrong: it {}.", ending_);
    } else if (result_.counterexample) {
      result_.verdict = fmt::format("Wrong: it does not always give {}.", target);
      if (right_when_small)
        result_.verdict += " It erred on no small values, so look for an overflow or a narrower type.";
    } else {
      result_.verdict = fmt::format(
          "No error found in {} inputs: {}. {}", result_.tried, fmt::join(ran_, "; "),
          all_orderings
              ? fmt::format("That proves it to be {} only if the code does nothing but compare and move its values.",
                            target)
          : all_binary
              ? fmt::format(
                    "That proves it to be {} only if the code does nothing but compare and move its values, in a "
                    "fixed network of minima and maxima.",
                    target)
              : "That is not a proof.");
    }
    if (result_.counterexample) replay_alone();
    if (!cut_short_.empty())
      result_.verdict += fmt::format(" `time` cut short the run of {}.", fmt::join(cut_short_, ", and of "));
    if (std::is_floating_point_v<T>) result_.verdict += " NaNs were not tried, and nor were infinities.";
    return result_;
  }

 private:
  /// Runs, in batches, the cases that `next` writes until it returns false. Calls seen(values, rank error, output) for
  /// each case. Returns whether all cases ran, without a crash or a hang and in the time allowed.
  template <class Next, class Seen>
  bool run_all(const std::string& name, Next next, Seen seen) {
    if (!ending_.empty()) return false;
    if (params_.on_progress) params_.on_progress("Running " + name);
    const auto start = std::chrono::steady_clock::now();
    const std::uint64_t tried_before = result_.tried;
    T* const cases = static_cast<T*>(program_.cases());
    const auto values_of = [&](std::size_t index) { return std::span(cases + index * inputs_, inputs_); };
    for (bool more = true; more;) {
      std::size_t count = 0;
      while (count < program_.capacity() && (more = next(values_of(count)))) ++count;
      const double left =
          params_.seconds - std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
      const auto [done, ending] = program_.run(count, left);
      result_.tried += done;
      for (std::size_t i = 0; i < done; ++i) {
        const Number output = program_.result(i);
        seen(values_of(i), judge(values_of(i), output), output);
      }
      if (!ending.empty()) {
        ending_ = ending;
        blame(values_of(done), std::nullopt);
      }
      if (done == count && !(more && left <= 0)) continue;
      if (ending.empty()) cut_short_.push_back(fmt::format("{}, after {} inputs", name, result_.tried - tried_before));
      return false;
    }
    return true;
  }

  template <class Next>
  bool run_all(const std::string& name, Next next) {
    return run_all(name, next, [](auto /*values*/, int /*error*/, const Number& /*output*/) {});
  }

  /// Returns the output's rank error, which is negative below the target, or `inputs_` if the output equals no input.
  /// The first wrong case becomes the counterexample.
  int judge(std::span<const T> values, const Number& output) {
    const std::optional<T> typed = value_of_number<T>(output);
    const T given = typed.value_or(T{});
    int below = 0;
    int not_above = 0;
    for (const T value : values) {
      below += value < given ? 1 : 0;
      not_above += value <= given ? 1 : 0;
    }
    const int error = !typed || below == not_above ? inputs_
                      : result_.rank <= below      ? below + 1 - result_.rank
                                                   : std::min(not_above - result_.rank, 0);
    lowest_ = std::min(lowest_, error);
    highest_ = std::max(highest_, error);
    if (error != 0 && !result_.counterexample) blame(values, output);
    return error;
  }

  void blame(std::span<const T> values, const std::optional<Number>& output) {
    std::vector sorted(values.begin(), values.end());
    std::ranges::sort(sorted);
    Counterexample& example =
        result_.counterexample.emplace(Counterexample{{}, output, number_of(sorted[result_.rank - 1])});
    for (const T value : values) example.input.push_back(number_of(value));
    const bool first_call = values.data() == program_.cases();
    blamed_.assign(values.data() - (first_call ? 0 : inputs_), values.data() + inputs_);
  }

  /// Reruns the counterexample alone and, if the fault does not recur, after the preceding call. A static or
  /// uninitialised variable can make a fault depend on earlier calls.
  void replay_alone() {
    const std::optional<Number> output = result_.counterexample->output;
    const auto shows = [&](std::size_t calls) {
      std::ranges::copy(std::span(blamed_).last(calls * inputs_), static_cast<T*>(program_.cases()));
      if (program_.run(calls, HUGE_VAL).done < calls) return !output;
      const auto bits_of = [](auto number) { return std::bit_cast<std::uint64_t>(number); };
      return output && std::visit(bits_of, *output) == std::visit(bits_of, program_.result(calls - 1));
    };
    if (shows(1)) return;
    if (std::ssize(blamed_) == inputs_ || !shows(2)) {
      result_.verdict +=
          " That input alone does not show it again, so look for a static variable, or one that is never set.";
      return;
    }
    result_.verdict += " It keeps something from the call before.";
    Replay& replay = result_.replay.emplace(Replay{.steps = {{}, result_.counterexample->input}});
    for (int i = 0; i < inputs_; ++i) {
      replay.names.push_back(fmt::format("v[{}]", i));
      replay.steps[0].push_back(number_of(blamed_[i]));
    }
  }

  bool run_orderings() {
    Orderings orderings(inputs_);
    std::vector<int> levels(inputs_);
    const bool all = run_all("every ordering", [&](std::span<T> values) {
      if (!orderings.next(levels)) return false;
      std::ranges::transform(levels, values.begin(), [](int level) { return static_cast<T>(std::int64_t{level} + 1); });
      return true;
    });
    ran_.emplace_back(all ? "every ordering, with ties" : "some orderings");
    return all;
  }

  /// Runs every binary input if possible, and fills `counts_`. Otherwise runs a sample, and returns false.
  bool run_binary() {
    counts_ = {.ones = std::vector<Count>(inputs_ + 1), .lightest_one = bit(inputs_) - 1};
    std::uint64_t pattern = 0;
    std::uint64_t checked = 0;
    const auto next = [&](std::span<T> values) {
      for (int i = 0; i < inputs_; ++i) values[i] = static_cast<T>((pattern >> i) & 1);
      return pattern++ >> inputs_ == 0;
    };
    const auto seen = [&](auto /*values*/, int /*error*/, const Number& output) {
      const Bits input = checked++;
      const int weight = weight_of(input);
      const bool is_one = output == number_of(1);
      if (is_one) ++counts_.ones[weight];
      if (is_one && weight < weight_of(counts_.lightest_one)) counts_.lightest_one = input;
      if (!is_one && weight > weight_of(counts_.heaviest_zero)) counts_.heaviest_zero = input;
    };
    if (inputs_ <= most_inputs_for_all_binary && run_all("every binary input", next, seen)) {
      ran_.emplace_back("every binary input");
      return true;
    }
    std::uint64_t drawn = 0;
    run_all("a sample of binary inputs", [&](std::span<T> values) {
      const int zeros = result_.rank - random_.below(2);
      for (int i = 0; i < inputs_; ++i) values[i] = static_cast<T>(i < zeros ? 0 : 1);
      random_.shuffle(values);
      return drawn++ < sampled_cases;
    });
    ran_.emplace_back("a sample of binary inputs");
    return false;
  }

  void run_range() {
    std::vector<Key> keys(inputs_);
    std::uint64_t drawn = 0;
    run_all("values over the type's range", [&](std::span<T> values) {
      draw_case(keys, 8 * sizeof(T), result_.rank, random_);
      std::ranges::transform(keys, values.begin(), value_of_key<T>);
      return drawn++ < sampled_cases;
    });
    ran_.emplace_back("seeded values over the type's whole range");
  }

  /// Derives the rank distribution from the binary inputs, which is valid only for a network. The distribution is left
  /// out if any run, including a run of the predicted worst cases, shows that the code is not a network.
  void find_figures() {
    std::optional<RankDistribution> figures = distribution_of_counts(inputs_, result_.rank, counts_);
    if (!figures || !ending_.empty() || lowest_ < -figures->d_left || highest_ > figures->d_right) return;
    bool replayed = true;
    for (const int error : {-figures->d_left, figures->d_right}) {
      const std::vector<int>& witness = error < 0 ? figures->witness_left : figures->witness_right;
      bool given = error == 0;
      const auto once = [&](std::span<T> values) {
        std::ranges::transform(witness, values.begin(), [](int value) { return static_cast<T>(value); });
        return !std::exchange(given, true);
      };
      const bool ran = run_all("the worst cases", once, [&](auto /*values*/, int seen, const Number& /*output*/) {
        replayed = replayed && seen == error;
      });
      replayed = replayed && ran;
    }
    if (replayed && ending_.empty()) result_.quality = std::move(figures);
  }

  const CheckParams& params_;
  int inputs_;
  CheckResult result_;
  Program program_;
  Random random_{params_.seed};
  Counts counts_;
  int lowest_ = 0;      ///< The least rank error seen.
  int highest_ = 0;     ///< The greatest rank error seen.
  std::string ending_;  ///< How the program crashed or hung, if it did.
  std::vector<std::string> ran_;
  std::vector<std::string> cut_short_;
  std::vector<T> blamed_;  ///< The counterexample, after the input of the call before it if there was one.
};

template <class... Types>
CheckResult check_as(const CheckParams& params, const SoftwareInterface& interface, int inputs) {
  using Check = CheckResult (*)(const CheckParams&, const SoftwareInterface&, int);
  constexpr std::array<Check, sizeof...(Types)> checks{
      [](const CheckParams& p, const SoftwareInterface& i, int n) { return SoftwareCheck<Types>(p, i, n).run(); }...};
  return checks.at(static_cast<std::size_t>(interface.type))(params, interface, inputs);
}

}  // namespace

CheckResult check_software(const CheckParams& params, const SoftwareInterface& interface) {
  if (params.files.empty()) throw InputError("there is no file to check");
  if (!(params.seconds > 0)) throw InputError("the time for a check must be positive");
  if (!params.inputs || interface.call.empty())
    throw InputError("to be run, code needs an expression to call and the number of inputs");
  if (params.on_progress) params.on_progress("Compiling");
  // In the order of ValueType.
  return check_as<std::uint8_t, std::int8_t, std::uint16_t, std::int16_t, std::uint32_t, std::int32_t, std::uint64_t,
                  std::int64_t, float, double>(params, interface, *params.inputs);
}

}  // namespace axmed
