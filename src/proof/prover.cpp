/// The queries of a proof. Each goal that is proved impossible is remembered by its shape, and is not asked again.
#include "proof/prover.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "support/ensure.hpp"

namespace axmed::check {
namespace {

bool remembered(Answers& answers, std::vector<int> shape, const std::function<bool()>& is_impossible) {
  const bool impossible = answers.impossible.contains(shape) || is_impossible();
  if (impossible) answers.impossible.insert(std::move(shape));
  if (answers.deadline.interrupt != nullptr && *answers.deadline.interrupt) throw Cancelled("interrupted");
  if (answers.deadline.passed()) throw Unproved("the time ran out; raise `time`");
  return impossible;
}

}  // namespace

void Prover::release(const LogicWord& word) {
  for (const Literal bit : word) free.insert(bit.node());
}

bool Prover::never(Literal goal) const {
  ensure(given != false, "a proof assumes nothing that is plainly false");
  goal = goal & given;
  return remembered(answers, frames.logic.shape_of(goal, free),
                    [&] { return can_be_true(frames.logic, goal, answers.deadline, free).kind == Answer::impossible; });
}

bool Prover::never_for(Literal goal, const LogicWord& counted) const {
  std::set<int> nodes;
  for (const Literal bit : counted) nodes.insert(bit.node());
  return remembered(answers, frames.logic.shape_of(goal, nodes),
                    [&] { return diagram_is_false(frames.logic, goal, counted); });
}

void Prover::require_equal(const LogicWord& a, const LogicWord& b, std::string_view what) const {
  if (a.size() != b.size() || !never(differ(a, b))) throw Unproved(fmt::format("{} was not shown to be right", what));
}

const Net* net_named(const GateDesign& design, std::string_view name) {
  const auto found = std::ranges::find_if(design.nets, [&](const Net& net) {
    return net.name.ends_with(name) &&
           (net.name.size() == name.size() || net.name[net.name.size() - name.size() - 1] == '.');
  });
  return found == design.nets.end() ? nullptr : &*found;
}

}  // namespace axmed::check
