/// Makes the frames of a core's test video, computes the expected output in software, and packs both into beats.
#include "codegen/frames.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "codegen/stimulus.hpp"
#include "image/io/pixels.hpp"
#include "image/io/samples.hpp"

namespace axmed {
namespace {

/// Returns a number in two's complement, as '0' and '1' with the top bit first.
std::string bits_of_number(std::int64_t number, int width) {
  std::string bits(width, '0');
  for (int i = 0; i < width; ++i) bits[width - 1 - i] = ((number >> std::min(i, 63)) & 1) != 0 ? '1' : '0';
  return bits;
}

/// A frame's values as the hardware sees their bits, ordered by line, then by pixel, and then by channel.
using Values = std::vector<std::string>;

/// Turns frames into beats, and appends them to a TestVideo.
class Script {
 public:
  Script(const CircuitSpec& spec, TestVideo& video) : selection_(spec.selection), core_(spec.video), video_(video) {}

  /// Starts a frame, and records the values of its settings ports.
  void begin_frame(TestVideo::Frame size, const std::string& threshold, bool bypass) {
    std::string& bits = video_.frames.emplace_back();
    video_.settings.clear();
    const auto set = [&](const char* port, const std::string& value, bool is_vector = true) {
      video_.settings.push_back({port, static_cast<int>(bits.size()), is_vector ? static_cast<int>(value.size()) : 0});
      bits.insert(0, value);
    };
    if (core_.runtime_size) set("frame_width", bits_of_number(size.width, 16));
    if (core_.runtime_size) set("frame_height", bits_of_number(size.height, 16));
    if (selection_.switching.from_port) set("threshold", threshold);
    if (core_.bypass) set("bypass", bypass ? "1" : "0", false);
    bits.insert(0, "0");  // A spare bit, so that the vector is not empty if there are no settings.
    line_ = size.width * core_.channels;
  }

  /// Appends line `y` to the core's input. If `beats` is not 0, the line gets that many beats, even if it is then too
  /// short or too long.
  void give(const Values& frame, int y, int beats = 0) { add(video_.given, frame, y, beats, '1'); }

  /// Appends the first `lines` lines of `filtered` to the expected output. A channel that passes through the core
  /// unchanged is taken from `given` instead.
  void expect(const Values& given, Values filtered, int lines) {
    for (std::size_t i = core_.pass_channel.value_or(0); core_.pass_channel && i < given.size(); i += core_.channels)
      filtered[i] = given[i];
    for (int y = 0; y < lines; ++y) add(video_.expected, filtered, y, 0, '0');
    video_.pixels += std::int64_t{lines} * (line_ / core_.channels);
  }

 private:
  /// Appends line `y` of `frame` to `all`. Every bit of the lanes beyond the end of the line is `unused`.
  void add(TestVideo::Beats& all, const Values& frame, int y, int beats, char unused) {
    const int values = selection_.pixels * core_.channels;
    const std::size_t digits = video_.slot_bits / 4;
    if (beats == 0) beats = (line_ + values - 1) / values;
    for (int beat = 0; beat < beats; ++beat) {
      std::string bits(video_.slot_bits - values * selection_.width, '0');
      bits[video_.slot_bits - video_.port_bits - 2] = y == 0 && beat == 0 ? '1' : '0';
      bits[video_.slot_bits - video_.port_bits - 1] = beat + 1 == beats ? '1' : '0';
      for (int i = (beat + 1) * values - 1; i >= beat * values; --i)
        bits += i < line_ ? frame[static_cast<std::size_t>(y) * line_ + i] : std::string(selection_.width, unused);
      const std::size_t place = all.count++ % video_.beats_per_word;
      if (place == 0) all.words.emplace_back(digits * video_.beats_per_word, '0');
      all.words.back().replace(all.words.back().size() - (place + 1) * digits, digits, hexadecimal(bits));
    }
  }

  const SelectionSpec& selection_;
  const VideoSpec& core_;
  TestVideo& video_;
  int line_ = 0;  ///< The number of values in a line of the current frame.
};

/// Returns an image's samples as bits. Throws InputError if a sample does not fit the core's width.
Values values_of(const Image& image, const SelectionSpec& selection) {
  Values values;
  const std::int64_t bound = std::int64_t{1} << std::min(selection.width - (selection.is_signed ? 1 : 0), 16);
  for (std::size_t at = 0; at < image.data.size(); at += image.format.sample_bytes()) {
    const std::int64_t sample = with_sample(image.format.type, [&]<class Sample>(Sample) {
      return static_cast<std::int64_t>(sample_at<Sample>(&image.data[at], 0));
    });
    if (sample >= bound || sample < (selection.is_signed ? -bound : 0)) {
      throw InputError(fmt::format("the image has the value {}, which the core's {} {}signed bits cannot hold", sample,
                                   selection.width, selection.is_signed ? "" : "un"));
    }
    values.push_back(bits_of_number(sample, selection.width));
  }
  return values;
}

/// Adds the user's image as the only frame.
void add_image(const Unit& unit, Image image, TestVideo& video) {
  const SelectionSpec& selection = unit.spec.selection;
  const VideoSpec& core = unit.spec.video;
  if (is_real(image.format.type)) throw InputError("the image has floating-point samples, and a core has none");
  if (is_wide(image.format.type)) throw InputError("a bench takes an image of up to 16 bits");
  if (image.format.channels != core.channels) {
    throw InputError(
        fmt::format("the image has {} channels, and the core has {}", image.format.channels, core.channels));
  }
  CircuitSpec sized = unit.spec;
  std::tie(sized.video.frame_width, sized.video.frame_height) = std::pair{image.width, image.height};
  check_circuit(unit.footprint, sized);
  video.largest = {image.width, image.height};
  if (core.runtime_size) {
    video.largest = {std::max(image.width, core.frame_width), std::max(image.height, core.frame_height)};
  }
  image.format.alpha = false;  // The core filters alpha like any other channel.
  // If no value was given for the threshold port, the port gets a sixteenth of the range of the core's values or of the
  // image's samples, whichever range is smaller. Any threshold is limited to the image's maximum.
  const int image_bits = depth_of(image);
  const std::int64_t usual = (std::int64_t{1} << std::min(selection.width, image_bits)) / 16;
  const std::int64_t most = image.white != 0 ? image.white : (std::int64_t{1} << image_bits) - 1;
  std::optional<double> threshold = selection.switching.threshold;
  if (selection.switching.from_port && !threshold) threshold = usual;
  if (threshold) threshold = std::min(*threshold, static_cast<double>(most));
  const Values given = values_of(image, selection);
  const double least = selection.is_signed ? -std::ldexp(1, std::min(selection.width, 64) - 1) : 0;
  const Image filtered = filter(unit.network, image,
                                {.border = selection.border,
                                 .border_value = 1.0 * selection.border_value,
                                 .keep_bits = selection.style.precision.kept(),
                                 .compare_bits = selection.style.precision.compared(),
                                 .depth = selection.width,
                                 .threshold = threshold,
                                 .bayer = core.bayer,
                                 .replacement = selection.switching.replacement,
                                 .range = std::pair{least, least + std::ldexp(1, std::min(selection.width, 64)) - 1}});
  Script script(unit.spec, video);
  script.begin_frame({image.width, image.height},
                     bits_of_number(static_cast<std::int64_t>(threshold.value_or(0)), selection.width), false);
  for (int y = 0; y < image.height; ++y) script.give(given, y);
  script.expect(given, values_of(filtered, selection), image.height);
}

/// Draws a random frame, with the test case `corner` in the upper left window of the first filtered channel. `extreme`
/// is as for random_word().
///
/// If `flat` is not null, it points to a threshold, and the frame is flat instead. About a quarter of its values then
/// differ from the background by the threshold or by one more, so they only just stay or only just get replaced.
std::vector<Word> drawn(const Unit& unit, TestVideo::Frame size, const Case& corner, const Word* flat, bool extreme,
                        Random& random) {
  const SelectionSpec& selection = unit.spec.selection;
  const VideoSpec& core = unit.spec.video;
  const int pitch = core.pitch();
  const Window window = unit.footprint.window();
  const Word ground = as_kept(unit, corner.inputs[0]);
  std::vector<Word> words;
  for (int i = 0; i < size.width * size.height * core.channels; ++i) {
    const int x = i / core.channels % size.width / pitch;
    const int y = i / core.channels / size.width / pitch;
    const bool within = i % core.channels == (core.pass_channel == 0 ? 1 : 0) && x < window.width && y < window.height;
    const int input = within ? unit.footprint.input_at(x, y) : -1;
    words.push_back(flat != nullptr ? (random.below(4) == 0 ? near_threshold(ground, *flat, random) : ground)
                    : input >= 0    ? corner.inputs[input]
                                    : random_word(selection.width, extreme, random));
  }
  return words;
}

/// Returns the frame that the core must make of `words`, by evaluating the network on every window of every channel.
std::vector<Word> filtered(const Unit& unit, TestVideo::Frame size, std::vector<Word> words, const Word& threshold) {
  const SelectionSpec& selection = unit.spec.selection;
  const VideoSpec& core = unit.spec.video;
  const Word constant = bits_of(bits_of_number(selection.border_value, selection.width), selection.is_signed);
  const std::vector<Word> given = words;
  for (int i = 0; i < std::ssize(words); ++i) {
    const int pixel = i / core.channels;
    const std::vector<Word> inputs =
        inputs_around(unit.footprint, unit.spec, size, pixel % size.width, pixel / size.width, constant,
                      [&](int x, int y) { return given[(y * size.width + x) * core.channels + i % core.channels]; });
    const Word copied = selection.switching ? given[i] : as_kept(unit, given[i]);
    words[i] = inputs.empty() ? copied : switched(unit, given[i], output_for(unit, inputs), threshold);
  }
  return words;
}

/// Breaks a frame's lines to test `line_sync`. Of every three lines, the first is made short and the second long. In
/// `words`, a short line is filled with its last pixel, as the core must fill it. Counts the faults in `video`, and
/// returns the number of beats to send for each line.
std::vector<int> break_lines(const Unit& unit, TestVideo::Frame size, std::vector<Word>& words, TestVideo& video,
                             Random& random) {
  const SelectionSpec& selection = unit.spec.selection;
  const VideoSpec& core = unit.spec.video;
  const int whole = (size.width + selection.pixels - 1) / selection.pixels;
  const int line = size.width * core.channels;
  std::vector<int> beats(size.height, whole);
  for (int y = 0; y < size.height; ++y) {
    if (y % 3 == 0 && whole > 1) beats[y] = 1 + static_cast<int>(random.below(whole - 1));
    if (y % 3 == 1) beats[y] += 1 + static_cast<int>(random.below(3));
    if (beats[y] != whole) ++video.faults[beats[y] < whole ? 0 : 1].second;
    for (int i = beats[y] * selection.pixels * core.channels; i < line; ++i)
      words[y * line + i] = words[y * line + i - core.channels];
  }
  return beats;
}

/// Adds four small frames, or seven if the core has `bypass` or `line_sync`.
void add_small_frames(const Unit& unit, TestVideo& video) {
  // The numbers of the frames with a special purpose: extreme values, a flat frame for a threshold, a frame with bypass
  // high, a frame that lacks its last line, and a frame with broken lines. A frame whose option is off is ordinary.
  enum Turn { extreme = 2, flat, bypassed, cut_short, broken, turns };
  const SelectionSpec& selection = unit.spec.selection;
  const VideoSpec& core = unit.spec.video;
  const Window window = core.least_frame(unit.footprint.window());
  // The frames are about `width` pixels wide. Their width equals the user's frame width modulo the pixels in a beat, so
  // that their lines end in the same lane as the user's lines.
  const int width = 2 * window.width + 2 + selection.pixels;
  video.largest = {core.frame_width - std::max(core.frame_width - width, 0) / selection.pixels * selection.pixels,
                   std::min(core.frame_height, window.height + 3)};
  const std::vector<Case> cases = test_cases(unit, selection.width);
  const auto in_hardware = [&](Values words) {
    for (Word& word : words) word = bits_of(word, selection.is_signed);
    return words;
  };
  Script script(unit.spec, video);
  Random random(3);
  for (int frame = 0; frame < (core.bypass || core.line_sync ? turns : bypassed); ++frame) {
    TestVideo::Frame size = video.largest;
    if (core.runtime_size && frame % 2 == 1 && frame != cut_short)
      size = {std::min(window.width + frame / 2, size.width), window.height};
    const Case& corner = cases[frame % bypassed];
    if (frame < bypassed && !corner.note.empty())
      video.notes.push_back(fmt::format("Frame {}: {}", frame, corner.note));
    const Word threshold = test_threshold(unit, selection.width, frame);
    const bool is_flat = selection.switching && frame == flat;
    std::vector<Word> words = drawn(unit, size, corner, is_flat ? &threshold : nullptr, frame == extreme, random);
    const bool passes = core.bypass && frame == bypassed;
    const bool is_cut = core.line_sync && frame == cut_short && size.height > window.height;
    if (is_cut) ++video.faults[2].second;
    const std::vector<int> beats = core.line_sync && frame == broken ? break_lines(unit, size, words, video, random)
                                                                     : std::vector<int>(size.height - (is_cut ? 1 : 0));
    const Values given = in_hardware(words);
    script.begin_frame(size, threshold, passes);
    for (int y = 0; y < std::ssize(beats); ++y) script.give(given, y, beats[y]);
    const int below = reach_of(unit.footprint).down * core.pitch();
    script.expect(given, passes ? given : in_hardware(filtered(unit, size, words, threshold)),
                  is_cut ? size.height - 1 - below : size.height);
  }
}

}  // namespace

TestVideo test_video(const Unit& unit) {
  constexpr int word_bits = 1024;
  const SelectionSpec& selection = unit.spec.selection;
  const VideoSpec& core = unit.spec.video;
  const int bits = selection.pixels * core.channels * selection.width;
  TestVideo video{.port_bits = core.pad_bytes ? (bits + 7) / 8 * 8 : bits};
  video.slot_bits = (video.port_bits + 2 + 3) / 4 * 4;
  video.beats_per_word = std::max(word_bits / video.slot_bits, 1);
  if (core.line_sync) video.faults = {{"short_line", 0}, {"long_line", 0}, {"early_frame", 0}};
  unit.spec.image ? add_image(unit, *unit.spec.image, video) : add_small_frames(unit, video);
  return video;
}

}  // namespace axmed
