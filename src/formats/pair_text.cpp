/// Reads lists of pairs as people type them: in brackets, with colons, or a pair a line.
///
/// Title lines may stand above the pairs, and are skipped. Skipping a mistyped pair as a title would silently change
/// the network, and so would joining two networks into one. Much of this file serves to detect and refuse those two
/// cases.
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <set>
#include <utility>

#include "formats/readers.hpp"

namespace axmed {
namespace {

constexpr std::string_view openers = "[({";
constexpr std::string_view closers = "])}";
constexpr std::string_view separators = " \t,;|\"";
constexpr auto npos = std::string_view::npos;

bool is_one_of(char c, std::string_view characters) { return characters.find(c) != npos; }

/// Returns the position of the '#' that starts the line's comment, or npos. A spreadsheet's error value, such as #REF!,
/// may stand in place of a wire, and starts no comment.
std::size_t comment_sign(std::string_view line) {
  const std::size_t sign = line.find('#');
  for (const char* error : {"#REF!", "#N/A", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"}) {
    if (sign != npos && line.substr(sign).starts_with(error)) return npos;
  }
  return sign;
}

/// Parses a whole number, written as 2 or -2, or as programs write it: 2.0 or 2e+00. A number with exactly three
/// decimals is rejected, because in some countries 2.000 is two thousand.
std::optional<std::int64_t> whole_number(std::string_view word) {
  double value = 0;
  const auto [end, error] = std::from_chars(word.begin(), word.end(), value);
  const bool grouped = word.size() > 4 && word[word.size() - 4] == '.' && word.find_first_of("eE") == npos;
  if (error != std::errc() || end != word.end() || grouped || !(std::abs(value) < 0x1p53) || value != std::floor(value))
    return std::nullopt;
  return static_cast<std::int64_t>(value);
}

/// Returns whether the text at position `at` is a note beside a pair. A note must start a new column, which takes more
/// than a space, and that column must hold something other than numbers and the punctuation of pairs.
bool is_note(std::string_view line, std::size_t at) {
  const std::size_t gap = line.find_last_not_of(separators, at - 1) + 1;
  const std::string_view word = line.substr(at, line.find_first_of(",;\t|\"", at) - at);
  return line.substr(gap, at - gap).find_first_of(",;\t|") != npos &&
         word.find_first_not_of("0123456789-+.:eE[](){} ") != npos;
}

/// One line of the text, without its comment.
struct Line {
  std::size_t offset = 0;
  std::string_view text;
  std::size_t next = 0;  ///< The offset of the next line.

  Line(const Source& source, std::size_t start) : offset(start) {
    const std::string_view rest = std::string_view(source.text()).substr(start);
    text = rest.substr(0, rest.find('\n'));
    next = start + text.size() + 1;
    text = text.substr(0, std::min(comment_sign(text), text.find("//")));
  }

  [[nodiscard]] bool blank() const { return text.find_first_not_of(separators) == npos; }

  /// Returns whether a line that is not valid data was probably meant as pairs, and so is no title. Such a line starts
  /// like pairs, or is a pair with one damaged wire, such as "n/a,4" or "O 1". The line must not be blank.
  [[nodiscard]] bool resembles_pairs() const {
    const std::size_t first = text.find_first_not_of(separators);
    const std::string_view bare = text.substr(first, text.find_last_not_of(separators) + 1 - first);
    const std::string_view numbers = bare.substr(0, bare.find_first_not_of(" \t,;:|\"0123456789.eE+"));
    if (is_one_of(bare[0], openers) || (is_digit(bare[0]) && numbers.find_first_of(",;:\t") != npos)) return true;
    if (after_two_numbers()) return true;
    // Look for a cell that is a whole number and has other cells beside it. A cell of several words also counts if its
    // last word is a number that only a program would write, such as 2e+00, or a number after at most three characters
    // and a space.
    for (std::size_t at = 0, end = 0; at < bare.size(); at = bare.find_first_not_of(separators, end)) {
      end = std::min(bare.find_first_of(",;\t|\"", at), bare.size());
      const std::string_view cell = bare.substr(at, bare.find_last_not_of(' ', end - 1) + 1 - at);
      const std::string_view last = cell.substr(cell.rfind(' ') + 1);
      if (whole_number(last) &&
          (last == cell ? cell != bare : last.find_first_of("eE") != npos || cell.size() <= last.size() + 4))
        return true;
    }
    // Look for digits at the end of the line, after a separator of columns, or after a short word and a space.
    const std::size_t cut = bare.find_last_not_of("0123456789");
    if (cut == npos || cut + 1 == bare.size()) return false;
    return is_one_of(bare[cut], ",;\t\"") || (bare[cut] == ' ' && cut <= 3);
  }

  /// If the line starts with two whole numbers, returns the position of the text after them, or npos if no text
  /// follows. Otherwise returns nothing.
  [[nodiscard]] std::optional<std::size_t> after_two_numbers() const {
    std::size_t at = text.find_first_not_of(separators);
    for (int numbers = 0; numbers < 2; ++numbers) {
      const std::size_t end = text.find_first_of(separators, at);
      if (at == npos || !whole_number(text.substr(at, end - at))) return std::nullopt;
      at = text.find_first_not_of(separators, end);
    }
    return at;
  }

  /// Returns whether the line is two whole numbers, perhaps followed by a note.
  [[nodiscard]] bool is_row() const {
    const auto rest = after_two_numbers();
    return rest && (*rest == npos || is_note(text, *rest));
  }

  /// Returns the position at which the line's pairs start, or nothing if the line is not data. Data is a row, as in
  /// is_row(), or consists only of numbers and the punctuation of pairs. A list in brackets may follow an assignment,
  /// as in "net = [[0,1],[1,2]]".
  [[nodiscard]] std::optional<std::size_t> data() const {
    if (is_row()) return text.find_first_not_of(separators);
    const std::size_t assigned = text.rfind('=') + 1;
    const std::size_t first = text.find_first_not_of(separators, assigned);
    if (first == npos || text.find_first_not_of("0123456789-:[](){} \t,;|\"", first) != npos) return std::nullopt;
    if (is_one_of(text[first], openers)) return first;
    if (assigned > 0 || text.find_first_of("0123456789") == npos) return std::nullopt;
    return first;
  }
};

class PairTextReader {
 public:
  PairTextReader(const Source& source, const ReadOptions& options) : source_(source), options_(options) {}

  RawPairs read(Format format) {
    const std::size_t start = titles();
    if (format == Format::lines) {
      lines(start);
    } else {
      format == Format::brackets ? brackets(start) : colons(start);
      check_single_network();
    }
    return std::move(raw_);
  }

 private:
  /// A group of pairs that stand together: one outermost list in brackets, or one line of pairs with colons. A line
  /// that ends with a comma or a semicolon continues its run on the next line.
  struct Run {
    std::size_t first_pair;  ///< An index into raw_.pairs.
    std::size_t offset;
    bool after_blank_line;
  };

  /// Skips the titles, and returns the offset at which the pairs start. The first three titles are reported as
  /// assumptions.
  std::size_t titles() {
    for (std::size_t at = 0; at < source_.text().size();) {
      const Line line(source_, at);
      if (const auto first = line.data()) return at + *first;
      if (!line.blank() && !inputs_line(line)) {
        // A line that starts like pairs is a mistyped line of pairs, which must not pass as a title.
        const std::size_t first = line.text.find_first_not_of(separators);
        if (line.resembles_pairs()) return at + first;
        if (++titles_ <= 3) raw_.assumptions.push_back(fmt::format("{} is a title", source_.quote(at + first)));
      }
      at = line.next;
    }
    return source_.text().size();
  }

  /// If the line states the number of inputs, as "Inputs: 3" or "N = 3" do, records the number and returns true.
  bool inputs_line(const Line& line) {
    const std::size_t first = line.text.find_first_not_of(separators);
    const std::size_t end = line.text.find_first_of(":=,;\t ", first);
    std::string word(line.text.substr(first, end - first));
    for (char& c : word) c = static_cast<char>(c | 0x20);
    const std::size_t digits = line.text.find_first_not_of(":=,;\t \"", end);
    if ((word != "inputs" && word != "n") || digits == npos || !is_digit(line.text[digits])) return false;
    if (raw_.inputs) several(line.offset + first);
    raw_.inputs = {Scanner(source_, line.offset + digits).integer("the number of inputs"), line.offset + digits};
    return true;
  }

  /// Refuses the text because a second network seems to start at `offset`.
  [[noreturn]] void several(std::size_t offset) const {
    source_.fail(offset, "a second network seems to start here; say with `lines` FIRST-LAST which lines hold one");
  }

  /// Refuses the text because something other than a pair stands at `offset`.
  [[noreturn]] void stray(std::size_t offset) const {
    source_.fail(offset, fmt::format("expected a pair, but found {}; if the file holds several networks or other text, "
                                     "say with `lines` FIRST-LAST which lines hold one",
                                     source_.quote(offset)));
  }

  /// Reads a wire number, which may be split by a line break. See Scanner::wrapped_integer() for `not_before`.
  static Placed wire(Scanner& in, std::optional<char> not_before = std::nullopt) {
    const std::size_t offset = in.offset();
    return {in.wrapped_integer("a wire number", not_before), offset};
  }

  void start_run(std::size_t offset) {
    const std::string_view before = std::string_view(source_.text()).substr(0, offset);
    const std::string_view gap = before.substr(before.find_last_not_of(white_space) + 1);
    runs_.push_back({raw_.pairs.size(), offset, std::ranges::count(gap, '\n') > 1});
  }

  /// Reads pairs in brackets of any kind. A bracket that starts with a number holds a pair, and any other holds a list.
  void brackets(std::size_t start) {
    Scanner in(source_, start);
    // The closing brackets of the lists that are open, with the innermost last.
    std::string awaited;
    for (in.skip_while(",;"); in.peek() != '\0'; in.skip_while(",;")) {
      const char next = in.peek();
      const std::size_t offset = in.offset();
      if (!awaited.empty() && is_one_of(next, closers)) {
        in.expect(awaited.back(), "to close the bracket");
        awaited.pop_back();
        continue;
      }
      if (!is_one_of(next, openers)) stray(offset);
      if (awaited.empty()) start_run(offset);
      if (awaited.size() >= JsonValue::max_depth) {
        source_.fail(offset, fmt::format("brackets are nested deeper than the limit of {}", JsonValue::max_depth));
      }
      in.accept(next);
      const char closer = closers[openers.find(next)];
      if (!is_digit(in.peek()) && in.peek() != '-') {
        awaited.push_back(closer);
        continue;
      }
      const Placed low = wire(in);
      in.skip_while(",;:");
      raw_.add(source_, low, wire(in));
      in.expect(closer, "after the two wires of a pair");
    }
    if (!awaited.empty()) in.expect(awaited.back(), "to close the bracket");
  }

  /// Reads pairs such as 0:1,1:2.
  void colons(std::size_t start) {
    Scanner in(source_, start);
    for (bool continued = false; in.peek() != '\0';) {
      if (!is_digit(in.peek())) stray(in.offset());
      const std::size_t before = source_.text().find_last_not_of(" \t", in.offset() - 1);
      if (runs_.empty() || (!continued && source_.text()[before] == '\n')) start_run(in.offset());
      const Placed low = wire(in);
      in.expect(':', "between the two wires of a pair");
      raw_.add(source_, low, wire(in, ':'));
      continued = in.accept(',') || in.accept(';');
    }
  }

  /// Reads a pair a line.
  void lines(std::size_t start) {
    for (std::size_t at = start; at < source_.text().size();) {
      const Line line(source_, at);
      at = line.next;
      std::vector<Placed> wires;
      for (std::size_t i = line.text.find_first_not_of(separators); i != npos;) {
        if (wires.size() == 2 && is_note(line.text, i)) {
          if (!std::exchange(has_notes_, true)) {
            raw_.assumptions.push_back(
                fmt::format("text after a pair, such as {}, is a note", source_.quote(line.offset + i)));
          }
          break;
        }
        const std::size_t end = line.text.find_first_of(separators, i);
        const auto number = whole_number(line.text.substr(i, end - i));
        if (!number) stray(line.offset + i);
        if (wires.size() == 2) source_.fail(line.offset + i, "a line holds one pair, and this is a third number");
        wires.push_back({*number, line.offset + i});
        i = line.text.find_first_not_of(separators, end);
      }
      if (wires.size() == 1) {
        source_.fail(wires[0].offset, "a line holds one pair, and this has one number; write a size as 'Inputs: 3'");
      }
      if (!wires.empty()) raw_.add(source_, wires[0], wires[1]);
    }
    // The first line might be a header with the number of inputs and the number of pairs. If both numbers fit the rest
    // of the list, the text is ambiguous, and is refused.
    if (raw_.pairs.size() < 2 || raw_.inputs || options_.lines) return;
    std::int64_t highest = 0;
    for (const auto& [low, high] : std::span(raw_.pairs).subspan(1))
      highest = std::max({highest, low.value, high.value});
    const auto& [inputs, count] = raw_.pairs[0];
    if (inputs.value - 1 == highest && count.value == std::ssize(raw_.pairs) - 1) {
      source_.fail(inputs.offset,
                   "this line could be a pair, or the numbers of inputs and pairs; say with `lines` "
                   "FIRST-LAST which lines hold pairs");
    }
  }

  /// Refuses a text whose runs seem to be separate networks. Several runs are one network only if each run is a layer,
  /// in which no wire occurs twice, and blank lines separate either all of the runs or none of them. Lines that the
  /// user chose are always read as one network.
  void check_single_network() const {
    if (runs_.size() < 2 || options_.lines) return;
    const auto later = std::span(runs_).subspan(1);
    const auto gap = std::ranges::find_if(later, &Run::after_blank_line);
    if (gap != later.end() && !std::ranges::all_of(later, &Run::after_blank_line)) several(gap->offset);
    for (std::size_t i = 0; i < runs_.size(); ++i) {
      std::set<std::int64_t> seen;
      const std::size_t end = i + 1 < runs_.size() ? runs_[i + 1].first_pair : raw_.pairs.size();
      for (std::size_t pair = runs_[i].first_pair; pair < end; ++pair) {
        const auto& [low, high] = raw_.pairs[pair];
        if (seen.contains(low.value) || seen.contains(high.value)) several(runs_[std::max<std::size_t>(i, 1)].offset);
        seen.insert({low.value, high.value});
      }
    }
  }

  const Source& source_;
  const ReadOptions& options_;
  RawPairs raw_;
  std::vector<Run> runs_;
  int titles_ = 0;  ///< The number of title lines so far.
  bool has_notes_ = false;
};

}  // namespace

std::optional<Format> pair_text_format(const Source& source) {
  std::optional<Format> format;
  for (std::size_t at = 0; at < source.text().size();) {
    const Line line(source, at);
    at = line.next;
    // A line that has only brackets sets the format, but a line with digits must follow before any other text does.
    const auto first = line.data();
    if (!first) {
      if (!line.blank()) format.reset();
      continue;
    }
    const std::string_view data = line.text.substr(*first);
    if (!format)
      format = is_one_of(data[0], openers)                ? Format::brackets
               : data.find(':') != npos && !line.is_row() ? Format::colons
                                                          : Format::lines;
    if (std::ranges::any_of(data, is_digit)) return format;
  }
  return std::nullopt;
}

RawPairs read_pair_text(const Source& source, Format format, const ReadOptions& options) {
  return PairTextReader(source, options).read(format);
}

}  // namespace axmed
