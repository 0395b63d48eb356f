/// Implements the class Footprint, including its text form, and the checks on windows and footprints.
#include "network/footprint.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <functional>

#include "axmed/words.hpp"

namespace axmed {
namespace {

constexpr int largest_radius = 1000;

/// Builds the footprint "disc:R" or "cross:R" in a square of side 2R + 1, where `radius_text` is R.
Footprint shape_of(std::string_view radius_text, bool is_disc) {
  int radius = -1;
  const char* const end = radius_text.data() + radius_text.size();
  if (std::from_chars(radius_text.data(), end, radius).ptr != end || radius < 0 || radius > largest_radius)
    throw InputError(
        fmt::format("a radius is a whole number from 0 to {}, not '{}'", largest_radius, printable(radius_text)));
  const int side = 2 * radius + 1;
  std::vector<int> places;
  for (int place = 0; place < side * side; ++place) {
    const int x = place % side - radius;
    const int y = place / side - radius;
    if (is_disc ? x * x + y * y <= radius * radius : x == 0 || y == 0) places.push_back(place);
  }
  return {{side, side}, std::move(places)};
}

}  // namespace

Footprint::Footprint(Window window, std::vector<int> places) : window_(window), places_(std::move(places)) {
  const std::int64_t area = std::int64_t{window.width} * window.height;
  if (places_.empty()) throw InputError("a footprint needs at least one place");
  if (window.width < 1 || places_.front() < 0 || places_.back() >= area ||
      std::ranges::adjacent_find(places_, std::greater_equal()) != places_.end())
    throw InputError(
        fmt::format("a footprint's places must ascend within its {}x{} window", window.width, window.height));
  // A footprint without gaps is stored as an empty list, so that it compares equal to its plain window.
  if (std::ssize(places_) == area) places_.clear();
}

Footprint Footprint::parse(std::string_view text) {
  if (text.starts_with("disc:") || text.starts_with("cross:"))
    return shape_of(text.substr(text.find(':') + 1), text[0] == 'd');
  if (text.empty() || text.find_first_not_of("01/") != std::string_view::npos)
    throw InputError(
        fmt::format("expected disc:R, cross:R, or rows of 0 and 1 as in 010/111/010, not '{}'", printable(text)));
  Window window{static_cast<int>(std::min(text.find('/'), text.size())), 0};
  std::vector<int> places;
  for (std::size_t at = 0; at <= text.size(); at += window.width + 1, ++window.height) {
    const std::string_view row = text.substr(at, text.find('/', at) - at);
    if (std::ssize(row) != window.width)
      throw InputError(fmt::format("row {} of the footprint has {} places, and the first has {}", window.height + 1,
                                   row.size(), window.width));
    for (int x = 0; x < window.width; ++x) {
      if (row[x] == '1') places.push_back(window.height * window.width + x);
    }
  }
  return {window, std::move(places)};
}

Footprint Footprint::with_centre(Centre centre) const {
  const auto [width, height] = window_;
  if (centre.column < 0 || centre.column >= width || centre.row < 0 || centre.row >= height)
    throw InputError(fmt::format("the `centre` {},{} is outside the {}x{} window; columns and rows count from 0",
                                 centre.column, centre.row, width, height));
  Footprint moved = *this;
  moved.centre_ = centre;
  if (2 * centre.column + 1 == width && 2 * centre.row + 1 == height) moved.centre_.reset();
  return moved;
}

int Footprint::input_at(int column, int row) const {
  const int place = row * window_.width + column;
  if (!has_gaps()) return place;
  const auto found = std::ranges::lower_bound(places_, place);
  return found != places_.end() && *found == place ? static_cast<int>(found - places_.begin()) : -1;
}

std::string Footprint::text() const {
  if (!has_gaps()) return fmt::format("{}x{}", window_.width, window_.height);
  std::string rows(window_.width, '0');
  for (int row = 1; row < window_.height; ++row) rows += "/" + std::string(window_.width, '0');
  for (const int place : places_) rows[place + place / window_.width] = '1';
  return rows;
}

void check_window(Window window) {
  const auto [width, height] = window;
  if (std::min(width, height) < 1 || std::max(width, height) > max_inputs || width * height > max_inputs) {
    throw InputError(fmt::format("a window has 1 to {} pixels, which {}x{} has not", max_inputs, width, height));
  }
}

void check_footprint(const Footprint& footprint) {
  const auto [width, height] = footprint.window();
  if (!footprint.has_gaps()) return check_window(footprint.window());
  if (std::max({width, height, footprint.size()}) > max_inputs)
    throw InputError(
        fmt::format("a network's footprint has up to {0} places, and sides of up to {0}; this has {1} in {2}x{3}",
                    max_inputs, footprint.size(), width, height));
}

std::string name_of(const Footprint& footprint) {
  const auto [column, row] = footprint.centre();
  return (footprint.has_gaps() ? "footprint " + footprint.text() : footprint.text() + " window") +
         (footprint.is_off_centre() ? fmt::format(" with its centre at {},{}", column, row) : "");
}

std::vector<int> rows_in(const Footprint& footprint, int column) {
  std::vector<int> rows;
  for (int row = 0; row < footprint.window().height; ++row) {
    if (footprint.input_at(column, row) >= 0) rows.push_back(row);
  }
  return rows;
}

std::optional<int> centre_of(const Footprint& footprint) {
  const int input = footprint.input_at(footprint.centre().column, footprint.centre().row);
  return has_centre(footprint) && input >= 0 ? std::optional(input) : std::nullopt;
}

std::optional<Footprint> footprint_asked(std::optional<Window> window, const std::optional<Footprint>& footprint) {
  if (!footprint) return window;
  const Window own = footprint->window();
  if (window.value_or(own) != own)
    throw InputError(fmt::format("the `footprint` is {}x{}, and the `window` is not", own.width, own.height));
  return footprint;
}

}  // namespace axmed
