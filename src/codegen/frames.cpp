#include "codegen/frames.hpp"

#include <algorithm>
#include <bit>

#include "codegen/stimulus.hpp"
#include "image/io/samples.hpp"

namespace axmed {
namespace {

/// Gathers values, as the hardware sees their bits, into beats and words.
class Packer {
 public:
  Packer(const TestVideo& video, int values_per_beat, std::vector<std::string>& words)
      : video_(video), values_per_beat_(values_per_beat), words_(words) {}

  void add(const std::string& bits) {
    beat_.insert(0, bits);
    if (++values_ % values_per_beat_ != 0) return;
    const std::size_t place = beats_++ % video_.beats_per_word;
    const std::size_t digits = video_.slot_bits / 4;
    if (place == 0) words_.emplace_back(digits * video_.beats_per_word, '0');
    beat_.insert(0, video_.slot_bits - beat_.size(), '0');
    words_.back().replace(words_.back().size() - (place + 1) * digits, digits, hexadecimal(beat_));
    beat_.clear();
  }

 private:
  const TestVideo& video_;
  int values_per_beat_;
  std::vector<std::string>& words_;
  std::string beat_;
  std::size_t values_ = 0;
  std::size_t beats_ = 0;
};

/// In two's complement.
std::string bits_of_number(std::int64_t number, int width) {
  std::string bits(width, '0');
  for (int i = 0; i < width; ++i) bits[width - 1 - i] = ((number >> std::min(i, 63)) & 1) != 0 ? '1' : '0';
  return bits;
}

void pack_image(const Image& image, const ExportParams& params, Packer& packer) {
  const std::int64_t bound = std::int64_t{1} << std::min(params.width - (params.is_signed ? 1 : 0), 16);
  for (std::size_t at = 0; at < image.data.size(); at += image.format.sample_bytes()) {
    const std::int64_t sample = with_sample(image.format.type, [&]<class Sample>(Sample) {
      return static_cast<std::int64_t>(sample_at<Sample>(&image.data[at], 0));
    });
    if (sample >= bound || sample < (params.is_signed ? -bound : 0)) {
      throw InputError(fmt::format("the image has the value {}, which the core's {} {}signed bits cannot hold", sample,
                                   params.width, params.is_signed ? "" : "un"));
    }
    packer.add(bits_of_number(sample, params.width));
  }
}

void add_image(const Unit& unit, Image image, TestVideo& video, Packer& given, Packer& expected) {
  const ExportParams& params = unit.params;
  if (is_real(image.format.type)) throw InputError("the image has floating-point samples, and a core has none");
  if (image.format.channels != params.channels) {
    throw InputError(
        fmt::format("the image has {} channels, and the core has {}", image.format.channels, params.channels));
  }
  CircuitSpec sized = unit.spec;
  if (sized.video) std::tie(sized.video->frame_width, sized.video->frame_height) = std::pair{image.width, image.height};
  check_circuit(unit.footprint, sized);
  video.frames = {video.largest = {image.width, image.height}};
  if (params.runtime_size) {
    video.largest = {std::max(image.width, params.frame_width), std::max(image.height, params.frame_height)};
  }
  image.format.alpha = false;  // To the core it is one more channel.
  // For a port, a sixteenth of the range, as far as the image's samples hold it.
  const int image_bits = image.white != 0 ? static_cast<int>(std::bit_width(static_cast<unsigned>(image.white)))
                                          : 8 * static_cast<int>(image.format.sample_bytes());
  const std::int64_t usual = (std::int64_t{1} << std::min(params.width, image_bits)) / 16;
  const std::int64_t most = image.white != 0 ? image.white : (std::int64_t{1} << image_bits) - 1;
  std::optional<double> threshold = params.runtime_threshold ? usual : params.threshold;
  if (threshold) threshold = std::min(*threshold, static_cast<double>(most));
  video.thresholds = {bits_of_number(usual, params.width)};
  pack_image(image, params, given);
  pack_image(filter(unit.network, image,
                    {.border = params.border,
                     .border_value = 1.0 * params.border_value,
                     .keep_bits = params.keep_bits,
                     .compare_bits = params.compare_bits,
                     .depth = params.width,
                     .threshold = threshold,
                     .bayer = params.bayer}),
             params, expected);
}

void add_small_frames(const Unit& unit, TestVideo& video, Packer& given, Packer& expected) {
  constexpr int frames = 4;
  const ExportParams& params = unit.params;
  const Footprint& footprint = unit.footprint;
  const int pitch = params.bayer ? 2 : 1;
  const Window window{pitch * footprint.window().width, pitch * footprint.window().height};
  const auto whole_beats = [&](int pixels) { return (pixels + params.pixels - 1) / params.pixels * params.pixels; };
  video.largest = {std::min(params.frame_width, whole_beats(2 * window.width + 2 + params.pixels)),
                   std::min(params.frame_height, window.height + 3)};
  const Word constant = bits_of(bits_of_number(params.border_value, params.width), params.is_signed);
  const std::vector<Case> cases = test_cases(unit, params.width);
  Random random(3);
  for (int frame = 0; frame < frames; ++frame) {
    const bool least = params.runtime_size && frame % 2 == 1;
    const TestVideo::Frame size = least ? TestVideo::Frame{whole_beats(window.width), window.height} : video.largest;
    video.frames.push_back(size);
    // Each frame has a test case, and so the first frames a worst-case witness, in its upper left corner.
    if (!cases[frame].note.empty()) video.notes.push_back(fmt::format("Frame {}: {}", frame, cases[frame].note));
    const Word& threshold = video.thresholds.emplace_back(test_threshold(unit, params.width, frame));
    // Under a threshold, the last frame is flat but for pixels that only just stand out, or only just do not.
    const bool flat = unit.spec.selection.threshold && frame + 1 == frames;
    const Word ground = as_kept(unit, cases[frame].inputs[0]);
    std::vector<std::vector<Word>> planes(params.channels);
    for (int i = 0; i < size.width * size.height * params.channels; ++i) {
      const int x = i / params.channels % size.width;
      const int y = i / params.channels / size.width;
      const bool corner = i % params.channels == 0 && x < window.width && y < window.height;
      const int input = corner ? footprint.input_at(x / pitch, y / pitch) : -1;
      const Word& word = planes[i % params.channels].emplace_back(
          flat         ? (random.below(4) == 0 ? near_threshold(ground, threshold, random) : ground)
          : input >= 0 ? cases[frame].inputs[input]
                       : random_word(params.width, frame == 2, random));
      given.add(bits_of(word, params.is_signed));
    }
    for (int i = 0; i < size.width * size.height; ++i) {
      for (const std::vector<Word>& plane : planes) {
        const std::vector<Word> inputs =
            inputs_around(footprint, unit.spec, size, i % size.width, i / size.width, constant,
                          [&](int x, int y) { return plane[y * size.width + x]; });
        const Word copied = unit.spec.selection.threshold ? plane[i] : as_kept(unit, plane[i]);
        expected.add(bits_of(inputs.empty() ? copied : switched(unit, plane[i], output_for(unit, inputs), threshold),
                             params.is_signed));
      }
    }
  }
}

}  // namespace

TestVideo test_video(const Unit& unit) {
  constexpr int word_bits = 1024;
  const ExportParams& params = unit.params;
  const int values = params.pixels * params.channels;
  TestVideo video{.port_bits = params.pad_bytes ? (values * params.width + 7) / 8 * 8 : values * params.width};
  video.slot_bits = (video.port_bits + 3) / 4 * 4;
  video.beats_per_word = std::max(word_bits / video.slot_bits, 1);
  Packer given(video, values, video.given);
  Packer expected(video, values, video.expected);
  params.image ? add_image(unit, *params.image, video, given, expected)
               : add_small_frames(unit, video, given, expected);
  for (const auto [width, height] : video.frames) video.beats += width / params.pixels * height;
  return video;
}

}  // namespace axmed
