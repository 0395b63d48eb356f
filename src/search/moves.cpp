/// Implements the six kinds of move, and the choice of similar wires that most of the moves rely on.
#include "search/moves.hpp"

#include <algorithm>
#include <cstdlib>
#include <numeric>

#include "search/trials.hpp"

namespace axmed {
namespace {

static_assert(std::accumulate(tuning.moves.shares.begin(), tuning.moves.shares.end(), 0) == 100);

bool touches(Gene gene, Wire wire) { return gene.low == wire || gene.high == wire; }

auto at(Genome& genome, std::size_t position) { return genome.genes.begin() + static_cast<std::ptrdiff_t>(position); }

/// Returns the comparator `gene` with its end on wire `from` moved to wire `to`.
Gene with_end(Gene gene, Wire from, Wire to) {
  return gene.low == from ? Gene::compare(to, gene.high, gene.tier) : Gene::compare(gene.low, to, gene.tier);
}

}  // namespace

Mover::Mover(const Layout& layout, std::span<const Gene> frozen, Random& random)
    : layout_(layout), frozen_(frozen.size()), typical_(layout.wires), states_(layout.wires) {
  for (const Tier& tier : layout.sharing) tier_wires_.push_back(wires_of(layout.footprint, tier));
  if (!layout.sliding()) {
    std::vector<int>& all = tier_wires_.emplace_back(layout.wires);
    std::iota(all.begin(), all.end(), 0);
  }
  for (int lane = 0; lane < 128; ++lane) {
    const Bits input = random_input(layout.inputs, layout.inputs - layout.rank + lane % 2, random);
    for (int wire = 0; wire < layout.inputs; ++wire) typical_[wire] |= has_bit(input, wire) ? bit(lane) : 0;
  }
  for (int wire = 0; wire < layout.wires; ++wire)
    states_[wire].mean = static_cast<std::uint8_t>(weight_of(typical_[wire]));
  for (const Gene gate : all_gates(layout, frozen)) apply(gate, states_.data(), typical_.data());
}

/// Runs one gate on the typical inputs, and updates the `values` and `states` of the two wires that the gate writes.
void Mover::apply(Gene gate, WireState* states, Bits* values) {
  const Bits a = values[gate.low];
  const Bits b = values[gate.source];
  values[gate.low] = a & b;
  values[gate.high] = a | b;
  const auto depth = static_cast<std::uint8_t>(1 + std::max(states[gate.low].depth, states[gate.source].depth));
  const int both = states[gate.low].mean + states[gate.source].mean;
  const int low = weight_of(a & b);
  states[gate.low] = {static_cast<std::uint8_t>(low), depth};
  states[gate.high] = {static_cast<std::uint8_t>(both - low), depth};
}

void Mover::study(const Genome& genome) {
  const int wires = layout_.wires;
  states_.resize((genome.genes.size() - frozen_ + 1) * wires);
  std::array<Bits, max_wires> values;
  std::ranges::copy(typical_, values.begin());
  WireState* now = states_.data();
  for (const Gene gene : std::span(genome.genes).subspan(frozen_)) {
    std::copy_n(now, wires, now + wires);
    now += wires;
    apply(gene, now, values.data());
    layout_.for_each_image(gene, [&](Gene image) { apply(image, now, values.data()); });
  }
}

/// Draws a few wires of the site's tier at random, and returns the one that is most like `wire` in rank and depth.
/// Neither `wire` nor `not_this` can be chosen. Returns `wire` itself if no draw is usable.
Wire Mover::partner(Site site, Wire wire, Wire not_this, Random& random) const {
  constexpr int ruled_out = 1 << 12;
  const WireState* states = row(site);
  const std::vector<int>& wires = tier_wires_[site.tier];
  std::uint64_t draws = random.next();
  // `best` holds a wire in its low byte, and above that byte how unlike `wire` it is, so that one minimum finds both.
  // Now and then the first draw is spared the `handicap` that the other draws get, so that any wire has a chance.
  int best = ruled_out << 8 | wire;
  int handicap = (draws & 255) < tuning.moves.wild_draws ? 0 : 256;
  for (int i = 0; i < tuning.moves.partner_draws; ++i) {
    draws >>= 11;
    const int next = wires[((draws & 2047) * wires.size()) >> 11];
    const int unlike = std::abs(states[next].mean - states[wire].mean) +
                       tuning.moves.depth_weight * std::abs(states[next].depth - states[wire].depth);
    best = std::min(best, (unlike + handicap + (next == wire || next == not_this ? 2 * ruled_out : 0)) << 8 | next);
    handicap = 256;
  }
  return static_cast<Wire>(best & 255);
}

/// Returns a comparator between wires `a` and `b`. The minimum goes to the wire that tends to be lower already, or to
/// either wire if the two are close.
Gene Mover::oriented(Site site, Wire a, Wire b, Random& random) const {
  const int lead =
      row(site)[b].mean - row(site)[a].mean + random.below(2 * tuning.moves.doubt + 1) - tuning.moves.doubt;
  return lead > 0 ? Gene::compare(a, b, site.tier) : Gene::compare(b, a, site.tier);
}

/// Swaps wires `a` and `b` in the output and in every gene from the site on, and swaps their images likewise. Returns
/// false, with no change, if the wires are the same or one is the middle wire of a mirrored network.
bool Mover::exchange(Genome& genome, Site site, Wire a, Wire b) const {
  const int last = layout_.inputs - 1;
  if (a == b || (layout_.mirrored && (2 * a == last || 2 * b == last))) return false;
  static constexpr auto identity = [] {
    std::array<Wire, max_wires> wires{};
    std::iota(wires.begin(), wires.end(), 0);
    return wires;
  }();
  std::array<Wire, max_wires> renamed = identity;
  std::swap(renamed[a], renamed[b]);
  layout_.for_each_image(Gene::compare(a, b, site.tier),
                         [&](Gene image) { std::swap(renamed[image.low], renamed[image.high]); });
  for (Gene& gene : std::span(genome.genes).subspan(site.position)) {
    gene = {renamed[gene.low], renamed[gene.high], renamed[gene.source], gene.tier};
  }
  genome.output = renamed[genome.output];
  return true;
}

/// Inserts a comparator before the gene at `position`, between a wire that is about to be read and a partner of that
/// wire.
bool Mover::insert(Genome& genome, std::size_t position, Random& random) const {
  Site site{position, static_cast<int>(tier_wires_.size()) - 1};
  Wire wire = genome.output;
  if (position < genome.genes.size()) {
    const Gene next = genome.genes[position];
    site.tier = next.tier;
    wire = random.coin() ? next.low : next.high;
  }
  // At the boundary between two tiers, half of the insertions extend the earlier tier, on a random wire of that tier.
  if (position > frozen_ && genome.genes[position - 1].tier < site.tier && random.coin()) {
    site.tier = genome.genes[position - 1].tier;
    wire = static_cast<Wire>(tier_wires_[site.tier][random.below(tier_wires_[site.tier].size())]);
  }
  const Wire other = partner(site, wire, wire, random);
  if (other == wire) return false;
  genome.genes.insert(at(genome, position), oriented(site, wire, other, random));
  return true;
}

/// Removes a comparator. Its two operands pass straight through or crossed, so that the operand which tends to be lower
/// goes to the readers of the minimum.
bool Mover::remove(Genome& genome, Site site, Random& random) const {
  const Gene gene = genome.genes[site.position];
  genome.genes.erase(at(genome, site.position));
  if (oriented(site, gene.low, gene.high, random).low != gene.low) exchange(genome, site, gene.low, gene.high);
  return true;
}

/// Moves a gene earlier or later, past the next one or two genes that share a wire with it. The gene cannot leave its
/// tier or enter the frozen prefix.
bool Mover::shift(Genome& genome, Site site, Random& random) const {
  std::size_t position = site.position;
  const Gene gene = genome.genes[position];
  const bool later = random.coin();
  for (int to_pass = random.below(tuning.moves.far_shift_odds) == 0 ? 2 : 1; to_pass > 0;) {
    if (position == (later ? genome.genes.size() - 1 : frozen_)) return false;
    const std::size_t next = later ? position + 1 : position - 1;
    const Gene passed = genome.genes[next];
    if (passed.tier != gene.tier) return false;
    if (touches(passed, gene.low) || touches(passed, gene.high)) --to_pass;
    std::swap(genome.genes[position], genome.genes[next]);
    position = next;
  }
  return true;
}

/// Makes two similar signals trade their readers, just before a gene or just after it. One of the signals is on a wire
/// of that gene.
bool Mover::cross(Genome& genome, Site site, Random& random) const {
  const Gene gene = genome.genes[site.position];
  const Wire end = random.coin() ? gene.low : gene.high;
  site.position += random.below(2U);
  const Wire other = partner(site, end, end, random);
  // The move is refused where it would change nothing: if both signals are raw inputs of a network that does not slide,
  // if both go to the same gene, or if neither is read.
  if (row(site)[end].depth + row(site)[other].depth == 0 && !layout_.sliding()) return false;
  const auto next = std::find_if(at(genome, site.position), genome.genes.end(),
                                 [&](Gene later) { return touches(later, end) || touches(later, other); });
  const bool read = next != genome.genes.end();
  if (read ? touches(*next, end) && touches(*next, other) : end != genome.output && other != genome.output)
    return false;
  return exchange(genome, site, end, other);
}

/// Moves one end of a gene from wire `end` to a similar wire, `other`. With `trade`, the next gene on wire `other`
/// moves to wire `end` in return.
bool Mover::rewire(Genome& genome, Site site, bool trade, Random& random) const {
  const Gene gene = genome.genes[site.position];
  const Wire end = random.coin() ? gene.low : gene.high;
  const Wire other = partner(site, end, end == gene.low ? gene.high : gene.low, random);
  if (other == end) return false;
  if (trade) {
    const auto next = std::find_if(at(genome, site.position + 1), genome.genes.end(),
                                   [&](Gene later) { return touches(later, other); });
    if (next == genome.genes.end() || touches(*next, end)) return false;
    *next = with_end(*next, other, end);
  }
  genome.genes[site.position] = with_end(gene, end, other);
  return true;
}

Move Mover::draw(const Genome& genome, Random& random) const {
  int percent = random.below(100);
  std::size_t kind = 0;
  while ((percent -= tuning.moves.shares[kind]) >= 0) ++kind;
  return genome.genes.size() == frozen_ ? Move::insert : static_cast<Move>(kind);
}

bool Mover::make(Move move, Genome& genome, Random& random) const {
  const std::size_t thawed = genome.genes.size() - frozen_;
  if (move == Move::insert) return insert(genome, frozen_ + random.below(thawed + 1), random);
  const std::size_t position = frozen_ + random.below(thawed);
  const Site site{position, genome.genes[position].tier};
  if (move == Move::remove) return remove(genome, site, random);
  if (move == Move::shift) return shift(genome, site, random);
  if (move == Move::cross) return cross(genome, site, random);
  return rewire(genome, site, move == Move::trade, random);
}

}  // namespace axmed
