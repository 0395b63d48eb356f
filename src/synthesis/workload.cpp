/// Cuts the data into one patch for each lane, drives the ports of a datapath or a video core with the patches, and
/// computes the expected results from the network.
#include "synthesis/workload.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "codegen/frames.hpp"
#include "image/study/patches.hpp"
#include "network/threshold.hpp"
#include "support/ensure.hpp"

namespace axmed {
namespace {

using gates::Lanes;
using gates::MappedCircuit;

constexpr int lanes = MappedCircuit::lanes;
/// The clock cycles that are counted in each lane. With this many, another seed changes the energy on a photograph by
/// one or two percent.
constexpr int counted_clocks = 256;
/// The width of a patch in pixels, with room for a pipeline to fill. Beyond this width the patch is reflected.
constexpr int patch_width = counted_clocks + 64;
constexpr int most_key_bits = 48;

/// Returns the places in the data from which the network's inputs are taken. A network without a window reads a square
/// of an image if its number of inputs is a square number, and otherwise consecutive values of one line.
Footprint footprint_on_data(const Network& net, bool is_signal) {
  if (net.sliding() != nullptr) return net.footprint();
  const int side = static_cast<int>(std::lround(std::sqrt(net.inputs())));
  return side * side == net.inputs() && !is_signal ? Window{side, side} : Window{net.inputs(), 1};
}

/// Sets an input port to the same value in every lane. Does nothing if the circuit has no such port.
void hold(MappedCircuit& circuit, const char* port, std::uint64_t value) {
  for (int i = 0; const int net : circuit.port(port))
    circuit.set(net, i < 64 && ((value >> i++) & 1) != 0 ? ~Lanes{0} : 0);
}

/// Returns the threshold at which a circuit is measured. A port that was given no value is held at a sixteenth of the
/// range.
std::uint64_t held_threshold(const SelectionSpec& spec) {
  return spec.switching.threshold || !spec.switching.from_port ? spec.switching.whole_threshold()
                                                               : (std::uint64_t{1} << std::min(spec.width, 53)) / 16;
}

bool is_high(MappedCircuit& circuit, const char* port) { return circuit.nets()[circuit.port(port).at(0)].value != 0; }

}  // namespace

Workload::Workload(const Target& target, const Network& net, const CircuitSpec& spec)
    : spec_(spec),
      interrupt_(target.interrupt),
      key_bits_(std::min(spec.selection.width, most_key_bits)),
      footprint_(footprint_on_data(net, !target.samples.empty())),
      window_(footprint_.window()),
      rows_(spec.is_core && window_.height > 1 ? spec.video.least_frame(window_).height + 1 +
                                                     counted_clocks * spec.selection.pixels / spec.video.frame_width
                                               : window_.height) {
  if (!target.samples.empty()) {
    take_samples(target);
    return;
  }
  StudyParams data = target.data;
  data.interrupt = interrupt_;
  for (const Plane& patch :
       noisy_patches(data, spec.video.bayer ? Raw::whole : raw_of(data), lanes, patch_width, rows_)) {
    for (const float value : patch.values) keys_.push_back(key_of(value, patch.black, patch.white));
  }
}

void Workload::take_samples(const Target& target) {
  const std::vector<double>& samples = target.samples;
  refuse_if(!target.data.images.empty(), "give `images` or `samples`, not both");
  refuse_if(window_.height > 1, "`samples` are one line, so the window must be of one row; otherwise give `images`");
  refuse_if(!std::ranges::all_of(samples, [](double value) { return std::abs(value) < 1e300; }),
            "`samples` must be finite");
  const double codes = std::ldexp(1, key_bits_);
  double least = spec_.selection.is_signed ? -codes / 2 : 0;
  double most = least + codes - 1;
  if (!std::ranges::all_of(
          samples, [&](double value) { return value == std::floor(value) && value >= least && value <= most; })) {
    least = std::ranges::min(samples);
    most = std::ranges::max(samples);
    if (target.on_note)
      target.on_note(fmt::format("the samples, from {:g} to {:g}, are scaled to fill {} bits", least, most,
                                 spec_.selection.width));
  }
  for (int k = 0; k < lanes * patch_width; ++k) {
    const auto place = static_cast<int>(k / patch_width * samples.size() / lanes) + k % patch_width;
    keys_.push_back(
        key_of(samples[border_source(place, static_cast<int>(samples.size()), Border::reflect)], least, most));
  }
}

Workload::Key Workload::key_of(double value, double least, double most) const {
  return most > least ? static_cast<Key>(std::round((value - least) / (most - least) * (std::ldexp(1, key_bits_) - 1)))
                      : 0;
}

Workload::Key Workload::at(int lane, int x, int y) const {
  return keys_[(lane % lanes * rows_ + border_source(y, rows_, Border::reflect)) * patch_width +
               border_source(x, patch_width, Border::reflect)];
}

Lanes Workload::bit_of(std::span<const Key> keys, int bit) const {
  const SelectionSpec& spec = spec_.selection;
  const int of_key = bit - (spec.width - key_bits_);
  Lanes across = 0;
  for (int lane = 0; of_key >= 0 && lane < lanes; ++lane) across |= ((keys[lane] >> of_key) & 1) << lane;
  return spec.is_signed && bit + 1 == spec.width ? ~across : across;
}

void Workload::apply(MappedCircuit& circuit, const char* port, int word, const auto& key_in_lane) const {
  std::array<Key, lanes> keys{};
  for (int lane = 0; lane < lanes; ++lane) keys[lane] = key_in_lane(lane);
  const int width = spec_.selection.width;
  for (int bit = 0; const int net : std::span(circuit.port(port)).subspan(word * width, width))
    circuit.set(net, bit_of(keys, bit++));
}

void Workload::expect(MappedCircuit& circuit, const SelectionSpec& own, const char* port, int word,
                      const auto& result_in_lane) const {
  std::array<Key, lanes> keys{};
  Lanes refilled = 0;
  for (int lane = 0; lane < lanes; ++lane) {
    const Result result = result_in_lane(lane);
    keys[lane] = result.key;
    refilled |= Lanes{result.refilled} << lane;
  }
  const int dropped = own.width - own.narrowed().width;
  for (int bit = 0; const int net : std::span(circuit.port(port)).subspan(word * own.width, own.width)) {
    const Lanes whole = bit_of(keys, bit++);
    if (circuit.nets()[net].value != (bit > dropped ? whole : bit == dropped ? whole | refilled : whole & ~refilled))
      throw SystemError(
          "the netlist that Yosys made does not give the network's results, when it is run with the cells' functions");
  }
}

Workload::Result Workload::result_for(const Network& net, const SelectionSpec& own, const std::vector<Key>& inputs,
                                      Key centre) const {
  if (inputs.empty()) return {centre, !own.switching};
  const int ignored = std::max(own.style.precision.ignored(own.width) - (own.width - key_bits_), 0);
  const Key output = evaluate_by(net, inputs, [&](Key key) { return key >> ignored; });
  if (!own.switching) return {output, true};
  const int dropped = own.width - own.narrowed().width;
  const long double kept = dropped > 0 ? output >> ignored << ignored : output;
  const auto as_value = [&](long double key) { return std::ldexp(key, own.width - key_bits_); };
  const long double result = as_value(kept) + (dropped > 0 ? std::ldexp(0.5L, dropped) : 0);
  const bool allowed =
      may_replace(own.switching.replacement, result, as_value(centre), std::ldexp(1.0L, own.width) - 1);
  return allowed && std::abs(result - as_value(centre)) > held_threshold(own) ? Result{output, true}
                                                                              : Result{centre, false};
}

void Workload::clock(MappedCircuit& circuit, bool counted) const {
  if (interrupt_ != nullptr && interrupt_->load()) throw Cancelled("interrupted");
  circuit.clock(counted);
}

int Workload::play_datapath(MappedCircuit& circuit, const Network& net, const SelectionSpec& own, int latency) const {
  const int across = window_.width;
  const auto input = [&](int lane, int x, int i) {
    return at(lane, x - (across - 1) + footprint_.column_of(i), footprint_.row_of(i));
  };
  hold(circuit, "rst", 1);
  clock(circuit, false);
  for (const auto& [port, value] : {std::pair{"rst", 0}, {"ce", 1}, {"in_valid", 1}}) hold(circuit, port, value);
  const int filled = latency + across;
  std::vector<Key> inputs(net.inputs());
  for (int x = 0; x < filled + counted_clocks; ++x) {
    for (int i = 0; i < (net.sliding() != nullptr ? window_.height : net.inputs()); ++i)
      apply(circuit, "in_data", i,
            [&](int lane) { return net.sliding() != nullptr ? at(lane, x, i) : input(lane, x, i); });
    clock(circuit, x >= filled);
    if (x < filled) continue;
    expect(circuit, own, "out_data", 0, [&](int lane) {
      for (int i = 0; i < net.inputs(); ++i) inputs[i] = input(lane, x - latency, i);
      return result_for(net, own, inputs,
                        net.sliding() != nullptr
                            ? at(lane, x - latency - reach_of(footprint_).right, footprint_.centre().row)
                            : inputs[inputs.size() / 2]);
    });
  }
  return counted_clocks;
}

int Workload::play_core(MappedCircuit& circuit, const Network& net, const SelectionSpec& own,
                        const VideoSpec& video) const {
  const SelectionSpec& spec = spec_.selection;
  const TestVideo::Frame frame{video.frame_width, video.frame_height};
  const Footprint footprint = net.footprint();  // It may have fewer rows than `footprint_`.
  const int line = (frame.width + spec.pixels - 1) / spec.pixels;
  const std::int64_t first_counted = std::int64_t{line} * footprint_.centre().row * video.pitch();
  // A key cannot hold the low bits of the border constant if values are wider than keys. The results that depend on the
  // constant are then unknown, so no results are checked unless the constant is 0.
  const Key zero = spec.is_signed ? Key{1} << (key_bits_ - 1) : 0;
  const Key constant = zero + static_cast<Key>(spec.border_value);
  const bool checkable = spec.width == key_bits_ || spec.border_value == 0;
  const auto each_value = [&](std::int64_t beat, const auto& act) {
    for (int i = 0; i < spec.pixels * video.channels; ++i)
      act(i, static_cast<int>(beat % line) * spec.pixels + i / video.channels,
          static_cast<int>(beat / line % frame.height), i % video.channels);
  };
  // With plain timing, each line has a short blanking, and each frame starts with blank lines and vsync.
  const bool plain = video.plain_timing;
  const int period = line + window_.width;
  const int blank_lines = std::max(reach_of(footprint).down * video.pitch(), 1);
  for (const auto& [port, value] : {std::pair{"aresetn", 0}, {"rst", 1}, {"bypass", 0}, {"m_axis_tready", 1}})
    hold(circuit, port, value);
  for (int i = 0; i < 2; ++i) clock(circuit, false);
  for (const auto& [port, value] : {std::pair{"aresetn", 1},
                                    {"rst", 0},
                                    {"s_axis_tvalid", 1},
                                    {"frame_width", frame.width},
                                    {"frame_height", frame.height}})
    hold(circuit, port, value);
  // The first frame's blank lines are left out, but for the last clock cycle.
  const std::int64_t skipped = std::int64_t{period} * blank_lines - 1;
  for (std::int64_t sent = 0, received = 0, clocks = 0; received <= first_counted + counted_clocks; ++clocks) {
    ensure(clocks < 4 * window_.width * (first_counted + line * window_.height + counted_clocks) + 100'000,
           "a core keeps giving results");
    const bool is_blank = (skipped + clocks) / period % (blank_lines + frame.height) < blank_lines;
    const bool de = !is_blank && (skipped + clocks) % period < line;
    hold(circuit, "in_de", de ? 1 : 0);
    hold(circuit, "in_vsync", is_blank ? 1 : 0);
    hold(circuit, "s_axis_tuser", sent % (std::int64_t{line} * frame.height) == 0 ? 1 : 0);
    hold(circuit, "s_axis_tlast", (sent + 1) % line == 0 ? 1 : 0);
    each_value(sent, [&](int i, int x, int y, int channel) {
      apply(circuit, plain ? "in_data" : "s_axis_tdata", i, [&](int lane) { return at(lane + channel, x, y); });
    });
    clock(circuit, received > first_counted);
    sent += (plain ? de : is_high(circuit, "s_axis_tready")) ? 1 : 0;
    if (!is_high(circuit, plain ? "out_de" : "m_axis_tvalid")) continue;
    if (received >= first_counted && checkable) {
      each_value(received, [&](int i, int x, int y, int channel) {
        expect(circuit, own, plain ? "out_data" : "m_axis_tdata", i, [&](int lane) {
          const auto value = [&](int across, int down) { return at(lane + channel, across, down); };
          if (x >= frame.width) return Result{zero, false};
          if (channel == video.pass_channel) return Result{value(x, y), false};
          return result_for(net, own, inputs_around(footprint, spec_, frame, x, y, constant, value), value(x, y));
        });
      });
    }
    ++received;
  }
  return counted_clocks * spec.pixels;
}

int Workload::play(MappedCircuit& circuit, const Network& net, const SelectionSpec& own, int latency) const {
  if (own.switching) hold(circuit, "threshold", held_threshold(own));
  return spec_.is_core ? play_core(circuit, net, own, spec_.video) : play_datapath(circuit, net, own, latency);
}

std::string data_of(const Target& target) {
  if (!target.samples.empty()) return "the samples";
  const std::vector<double>& levels = target.data.levels;
  const auto [least, most] = std::ranges::minmax_element(levels);
  const std::string noise =
      levels.empty() || *most == 0
          ? "without noise"
          : fmt::format("with {}{:g}% noise", *least < *most ? fmt::format("{:g} to ", 100 * *least) : "", 100 * *most);
  return (target.data.images.empty() ? "a built-in picture " : "the images ") + noise;
}

}  // namespace axmed
