/// Times one filter on one thread. It uses only released headers, so that releases.py can link it to an old library
/// too.
///
///     bench_frames WIDTH HEIGHT CHANNELS uint8|uint16|float|signed-float SIDE exact|approximate
///
/// For each word on standard input it prints the seconds for a frame of noise: `filter` or `copy`.
#include <chrono>
#include <cstring>
#include <iostream>
#include <random>
#include <string>

#include "axmed/catalog.hpp"
#include "axmed/image.hpp"

namespace {

using namespace axmed;

Image noise(int width, int height, int channels, const std::string& type) {
  const SampleType sample = type == "uint8"    ? SampleType::uint8
                            : type == "uint16" ? SampleType::uint16
                                               : SampleType::float32;
  Image image{width, height, {sample, channels}};
  image.data.resize(image.row_bytes() * height);
  std::minstd_rand random;
  for (std::size_t at = 0; at + 4 <= image.data.size(); at += 4) {
    const auto bits = static_cast<std::uint32_t>(2 * random());
    const float real = static_cast<float>(bits) * 0x1p-32F - (type == "signed-float" ? 0.5F : 0);
    std::memcpy(&image.data[at], sample == SampleType::float32 ? static_cast<const void*>(&real) : &bits, 4);
  }
  return image;
}

void serve(const std::vector<std::string>& words) {
  const Image in = noise(std::stoi(words.at(1)), std::stoi(words.at(2)), std::stoi(words.at(3)), words.at(4));
  std::vector<unsigned char> out(in.data.size());
  const Network textbook = generate_exact(Window{std::stoi(words.at(5)), std::stoi(words.at(5))});
  const auto known = catalog_matches(textbook, {.max_q = words.at(6) == "exact" ? 0 : 1, .model = CostModel::ops});
  const Network net = known.empty() ? textbook : known[0]->network;
  const Filter filter(net, in.format, {.threads = 1});
  const auto stride = static_cast<std::ptrdiff_t>(in.row_bytes());
  for (std::string task; std::cin >> task;) {
    std::chrono::steady_clock::time_point start;
    for (int run = 0; run < 2; ++run) {  // The first fills the caches.
      start = std::chrono::steady_clock::now();
      if (task == "filter") filter.apply(in.data.data(), stride, out.data(), stride, in.width, in.height);
      if (task == "copy") std::memcpy(out.data(), in.data.data(), out.size());
    }
    std::cout << std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() << std::endl;
  }
}

}  // namespace

int main(int argc, char** argv) {
  try {
    serve({argv, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
