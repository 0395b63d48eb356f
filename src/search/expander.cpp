/// Expands a genome in two passes: a backward pass finds the live gates, which are those that reach the output, and a
/// forward pass counts levels and registers. expand_plain() is the quick case, in which every signal has one reader.
/// expand_shared() handles copies and sliding networks.
#include "search/expander.hpp"

#include <algorithm>
#include <cstring>

#include "network/schedule.hpp"
#include "network/sliding.hpp"

namespace axmed {

Expander::Expander(const Layout& layout, std::size_t frozen, Timing timing)
    : layout_(layout), frozen_(frozen), pipeline_(timing.pipeline), most_levels_(max_nodes) {
  if (timing.max_latency && pipeline_ > 0)
    most_levels_ = static_cast<int>(std::min<std::int64_t>(std::int64_t{*timing.max_latency} * pipeline_, max_nodes));
  for (const Tier& tier : layout.sharing) tier_wires_.push_back(wires_of(layout.footprint, tier));
  for (int wire = 0; wire < layout.inputs; ++wire)
    taps_.push_back(layout.sliding() ? tap_of(layout.footprint, wire) : Tap{wire});
}

bool Expander::expand(Genome& genome) {
  if (buffer_.size() <= 2 * genome.genes.size()) {
    buffer_.resize(4 * genome.genes.size() + 1);
    for (auto level = static_cast<int>(stage_of_.size()); level < std::ssize(buffer_); ++level)
      stage_of_.push_back(static_cast<std::int16_t>(1 + clock_of_level(level, pipeline_)));
  }
  if (layout_.copies || layout_.sliding()) return expand_shared(genome);
  layout_.mirrored ? expand_plain<true>(genome) : expand_plain<false>(genome);
  return true;
}

/// Walks backwards through `genes`, and returns the gates that reach a `live` wire, in forward order, in `buffer_`.
/// Adds their comparators and used outputs to `sums`. Afterwards `live` marks the wires that are needed before the
/// genes. If `prune` is given, it must be the vector that holds `genes`, and genes with no live gate are erased from
/// it.
template <bool Mirrored>
std::span<const Gene> Expander::keep_live(std::span<Gene> genes, Live& live, Sums& sums, std::vector<Gene>* prune) {
  Gene* const end = buffer_.data() + buffer_.size();
  Gene* first = end;
  int ops = 0;
  const int last = layout_.inputs - 1;
  const auto visit = [&](Gene gate) {
    const int used = live[gate.low] + live[gate.high];
    if (used == 0) return false;
    ops += used;
    live[gate.low] = live[gate.high] = 1;
    *--first = gate;
    return true;
  };
  for (Gene* gene = genes.data() + genes.size(); gene != genes.data();) {
    const Gene gate = *--gene;
    const bool image =
        Mirrored && gate.low + gate.high != last && visit(Gene::compare(last - gate.high, last - gate.low));
    if (!visit(gate) && !image && prune != nullptr) prune->erase(prune->begin() + (gene - prune->data()));
  }
  sums.cas += static_cast<int>(end - first);
  sums.ops += ops;
  return {first, end};
}

/// Advances each wire's `depth` through the gates, and adds their registers and late comparators to `sums`. Each of a
/// gate's two operands needs stage[level of the gate] - stage[level of the operand] registers.
void Expander::add_depths(std::span<const Gene> gates, Depths& depth, Sums& sums) const {
  const int most_levels = most_levels_;
  const std::int16_t* const stage = stage_of_.data();
  int registers = 0;
  int late = 0;
  for (const Gene gate : gates) {
    const int a = depth[gate.low];
    const int b = depth[gate.high];
    const int later = std::max(a, b);
    registers += 2 * stage[later + 1] - stage[a] - stage[b];
    late += later >= most_levels ? 1 : 0;
    depth[gate.low] = depth[gate.high] = static_cast<std::int16_t>(later + 1);
  }
  sums.registers += registers;
  sums.late += late;
}

/// Expands a genome that has no copies and does not slide.
template <bool Mirrored>
void Expander::expand_plain(Genome& genome) {
  constexpr std::size_t wires = max_inputs + 1;
  Live live;
  std::memset(live.data(), 0, wires);
  live[genome.output] = 1;
  Sums sums;
  gates_ = keep_live<Mirrored>(std::span(genome.genes).subspan(frozen_), live, sums, &genome.genes);
  if (frozen_ > 0 && std::memcmp(live.data(), frozen_live_.data(), wires) != 0) {
    std::memcpy(frozen_live_.data(), live.data(), wires);
    // keep_live() is about to overwrite `buffer_`, where `gates_` points.
    images_.assign(gates_.begin(), gates_.end());
    gates_ = images_;
    frozen_sums_ = {};
    frozen_depth_ = {};
    add_depths(keep_live<Mirrored>(std::span(genome.genes).first(frozen_), live, frozen_sums_, nullptr), frozen_depth_,
               frozen_sums_);
  }
  Depths depth;
  std::memcpy(depth.data(), frozen_depth_.data(), wires * sizeof(depth[0]));
  add_depths(gates_, depth, sums);

  parts_ = {.cas = sums.cas + frozen_sums_.cas,
            .ops = sums.ops + frozen_sums_.ops,
            .registers = sums.registers + frozen_sums_.registers,
            .latency = latency_of(depth[genome.output]),
            .late = sums.late + frozen_sums_.late};
}

/// Expands a genome whose signals may have several readers, because it has copies or slides.
bool Expander::expand_shared(Genome& genome) {
  std::vector<Gene>& genes = genome.genes;
  Live live{};
  live[genome.output] = 1;
  Gene* const end = buffer_.data() + buffer_.size();
  Gene* first = end;
  int tier = static_cast<int>(layout_.sharing.size()) - 1;
  for (std::size_t i = genes.size(); i-- > 0;) {
    const Gene gene = genes[i];
    // On entering a narrower tier: the newest copy of the tier makes the values of all older copies, so a live wire of
    // an older copy makes the matching wire of the newest copy live instead.
    while (tier > gene.tier) {
      --tier;
      for (const int shift : layout_.sharing[tier].shifts) {
        for (const int wire : tier_wires_[tier]) live[wire] |= std::exchange(live[wire - shift], 0);
      }
    }
    if (live[gene.high] != 0 || (live[gene.low] != 0 && !gene.is_copy())) {
      live[gene.high] = 0;
      live[gene.low] = live[gene.source] = 1;
      *--first = gene;
    } else if (i >= frozen_) {
      genes.erase(genes.begin() + static_cast<std::ptrdiff_t>(i));
    }
  }
  if (std::count(live.begin() + layout_.inputs, live.begin() + layout_.wires, 1) > 0) return false;
  count_chains({first, end}, genome.output);

  gates_ = std::span(genes).subspan(frozen_);
  if (layout_.sliding() && !gates_.empty() && !layout_.sharing[gates_.front().tier].shifts.empty()) {
    images_.clear();
    for (const Gene gene : gates_) {
      images_.push_back(gene);
      layout_.for_each_image(gene, [&](Gene image) { images_.push_back(image); });
    }
    gates_ = images_;
  }
  return true;
}

/// Sets `parts_` from the live genes. Each signal has one chain of registers, which is as long as its latest reader
/// needs. A comparator in `stage` that reads a signal `delay` columns back needs the chain to reach stage + delay.
void Expander::count_chains(std::span<const Gene> genes, Wire output) {
  // What a wire holds: the signal of a chain, delayed by a number of columns.
  struct Held {
    int chain;
    int delay;
  };
  int chains = layout_.sliding() ? layout_.footprint.window().height : layout_.inputs;
  chains_.resize(std::max(chains_.size(), chains + 2 * genes.size()));
  std::fill_n(chains_.begin(), chains, Chain{0, 1, true});
  std::array<Held, max_wires> held;
  for (int wire = 0; wire < layout_.inputs; ++wire) held[wire] = {taps_[wire].signal, taps_[wire].delay};

  Parts parts;
  const auto read = [&](Wire wire, int stage) {
    Chain& chain = chains_[held[wire].chain];
    const int reach = std::max(chain.reach, stage + held[wire].delay);
    parts.registers += reach - chain.reach;
    parts.ops += chain.read ? 0 : 1;
    chain = {chain.depth, reach, true};
  };
  int tier = 0;
  // Finishes the tiers before `next`: the wires of each older copy get the newest copy's signals, with a longer delay.
  const auto advance_to = [&](int next) {
    for (; tier < next; ++tier) {
      for (const int shift : layout_.sharing[tier].shifts) {
        for (const int wire : tier_wires_[tier]) held[wire - shift] = {held[wire].chain, held[wire].delay + shift};
      }
    }
  };
  for (const Gene gene : genes) {
    advance_to(gene.tier);
    if (gene.is_copy()) {
      held[gene.high] = held[gene.low];
      continue;
    }
    const int level = 1 + std::max(chains_[held[gene.low].chain].depth, chains_[held[gene.high].chain].depth);
    const int stage = stage_of_[level];
    for (const Wire wire : {gene.low, gene.high}) {
      read(wire, stage);
      chains_[chains] = {level, stage, false};
      held[wire] = {chains++, 0};
    }
    ++parts.cas;
    parts.late += level > most_levels_ ? 1 : 0;
  }
  advance_to(static_cast<int>(layout_.sharing.size()) - 1);
  parts.latency = latency_of(chains_[held[output].chain].depth);
  read(output, std::max(parts.latency, 1));
  parts_ = parts;
}

}  // namespace axmed
