/// The Python test beside this one checks the codecs against other programs' files.
#include "support/files.hpp"

#include <cstring>

#include "helpers/helpers.hpp"
#include "image/io/codecs.hpp"

namespace axmed::test {
namespace {

using namespace std::string_literals;

Image noise(PixelFormat format) {
  Image image{37, 21, format};
  Random random(1);
  image.data.resize(image.row_bytes() * image.height);
  for (unsigned char& byte : image.data) byte = static_cast<unsigned char>(random.next());
  return image;
}

std::string refusal(const std::string& bytes, const std::string& name) {
  return error_of([&] { static_cast<void>(decode_image(bytes, name, std::nullopt)); });
}

TEST(ImageFiles, LosslessFormatsKeepEveryBitOrRefuse) {
  const ScratchFolder folder;
  int kept = 0;
  using enum SampleType;
  for (const SampleType type : {uint8, uint16, float32, int8, int16, float64, int32, uint32, int64, uint64}) {
    for (int channels = 1; channels <= 4; ++channels) {
      const Image image = noise({type, channels, channels % 2 == 0});
      for (const std::string name : {"a.TIF", "a.png", "a.pnm", "a.bmp"}) {
        const bool holds = name == "a.bmp"
                               ? type == uint8 && channels != 2
                               : name == "a.TIF" || (type <= uint16 && (name == "a.png" || !image.format.alpha));
        if (!holds) {
          EXPECT_THROW(write_image(image, folder / name), InputError);
          continue;
        }
        write_image(image, folder / name);
        const Image read = read_image(folder / name);
        EXPECT_EQ(read.format, image.format);
        EXPECT_EQ(read.data, image.data) << name;
        ++kept;
      }
    }
  }
  EXPECT_EQ(kept, 55);
}

TEST(ImageFiles, TiffKeepsOtherChannelsAndPackedSamples) {
  using enum ChannelLayout::Colours;
  for (const ChannelLayout layout : {ChannelLayout{grey, 4, 3}, {rgb, 2}, {inks, 1}, {lab, 2, 1}, {signed_lab, 2}}) {
    Image image = noise({SampleType::uint16, 5, true});
    image.metadata.channels = layout;
    image.metadata.packed = layout.colours != signed_lab;
    image.white = image.metadata.packed ? 2047 : 0;
    for (std::size_t i = 1; image.metadata.packed && i < image.data.size(); i += 2) image.data[i] %= 8;
    const Image read = decode_image(encode_tiff(image), "a.tif", std::nullopt);
    const ChannelLayout found = read.metadata.channels.value_or(ChannelLayout());
    EXPECT_EQ(std::tie(read.data, read.white, read.format), std::tie(image.data, image.white, image.format));
    EXPECT_EQ(std::tie(found.colours, found.extras, found.after_alpha),
              std::tie(layout.colours, layout.extras, layout.after_alpha));
    image.metadata.channels = {layout.colours, 5};
    EXPECT_THROW(check_image(image), InputError);
  }
}

TEST(ImageFiles, PgmHasItsHighByteFirstAndKeepsItsMaximum) {
  const std::string bytes = "P5\n2 1\n4095\n\x01\x02\x0f\xff";
  const Image image = decode_pnm(bytes);
  std::array<std::uint16_t, 2> samples{};
  std::memcpy(samples.data(), image.data.data(), 4);
  EXPECT_EQ(samples[0], 0x0102);
  EXPECT_EQ(encode_pnm(image), bytes);
  EXPECT_EQ(decode_pnm("P2 # plain\n2 1 4095 258 4095\n").data, image.data);
  EXPECT_EQ(decode_pnm("P4 3 1\n\xa0").data, (std::vector<unsigned char>{0, 255, 0}));
  EXPECT_EQ(decode_pnm("P1 3 1\n101").data, (std::vector<unsigned char>{0, 255, 0}));
}

TEST(ImageFiles, EveryTruncationIsAnError) {
  const Image image = noise({});
  for (const std::string& bytes :
       {encode_png(image), encode_jpeg(image), encode_pnm(image), encode_tiff(image), encode_bmp(image)}) {
    EXPECT_EQ(decode_image(bytes, "a", std::nullopt).width, image.width);
    // A TIFF file ends with the four bytes that say that no page follows.
    for (std::size_t length = 0; length + (bytes[0] == 'I' ? 4 : 0) < bytes.size(); ++length) {
      ASSERT_TRUE(refusal(bytes.substr(0, length), "a").starts_with("a: ")) << bytes.substr(1, 3) << " " << length;
    }
  }
}

TEST(ImageFiles, BadFilesAreRefusedByName) {
  EXPECT_TRUE(contains(refusal("", "a.png"), "a.png: the file is empty"));
  EXPECT_TRUE(contains(refusal("text", "a.png"), "not a PNG"));
  EXPECT_TRUE(contains(refusal(encode_jpeg(noise({})), "a.png"), "the name says PNG, but the content is JPEG"));
  EXPECT_TRUE(contains(refusal("P5 100000 100000 255\n", "a.pgm"), "limit"));
  EXPECT_TRUE(contains(refusal("P5 16000 16000 255\nabc", "a.pgm"), "cut short"));
  EXPECT_TRUE(contains(refusal("P5 1 1 9\n\x0b"s, "a.pgm"), "above the maximum"));
  EXPECT_TRUE(contains(refusal("P5 1 1 255\naP5 1 1 255\nb", "a.pgm"), "several images"));
}

}  // namespace
}  // namespace axmed::test
