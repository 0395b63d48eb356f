/// Builds a tree of JsonValue from the events of nlohmann's SAX parser, and implements the accessors that check a
/// value's type and range.
#include "support/json_value.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <set>
#include <sstream>

#include "axmed/error.hpp"

namespace axmed {

/// Receives the SAX parser's events, and builds the tree. The public members after build() are the callbacks that the
/// parser requires. The events carry no positions, so the position of `stream_` is used to tell how far the parser has
/// read.
class JsonBuilder {
 public:
  explicit JsonBuilder(const Source& source) : source_(source), stream_(source.text()) {}

  JsonValue build() {
    nlohmann::json::sax_parse(stream_, this, nlohmann::json::input_format_t::json, true, true);
    return std::move(open_.front().items_.front());
  }

  bool null() { return add(Kind::other) != nullptr; }
  bool boolean(bool /*value*/) { return null(); }
  bool binary(nlohmann::json::binary_t& /*value*/) { return null(); }
  bool number_integer(std::int64_t value) { return number_float(static_cast<double>(value), {}); }
  bool number_unsigned(std::uint64_t value) { return number_float(static_cast<double>(value), {}); }
  bool number_float(double value, const std::string& /*text*/) {
    add(Kind::number)->number_ = value;
    return true;
  }
  bool string(std::string& value) {
    add(Kind::string)->text_ = std::move(value);
    return true;
  }
  bool key(std::string& name) { return string(name); }
  bool start_array(std::size_t /*size*/) { return open(Kind::array); }
  bool start_object(std::size_t /*size*/) { return open(Kind::object); }
  bool end_array() {
    open_[open_.size() - 2].items_.back() = std::move(open_.back());
    open_.pop_back();
    return true;
  }
  bool end_object() {
    std::set<std::string_view> keys;
    for (std::size_t i = 0; i < open_.back().items_.size(); i += 2) {
      const JsonValue& name = open_.back().items_[i];
      if (!keys.insert(name.text_).second) name.fail(fmt::format("the key \"{}\" stands twice", printable(name.text_)));
    }
    return end_array();
  }

  /// Throws InputError with the error's place, and with the cause from the parser's message without that message's
  /// prefix.
  bool parse_error(std::size_t position, const std::string& /*token*/, const nlohmann::json::exception& error) {
    const std::size_t offset = position == 0 ? 0 : position - 1;
    const std::string_view message = error.what();
    if (message.find("; expected end of input") != std::string_view::npos) {
      source_.fail(offset,
                   "more text follows the JSON value; if the file holds several networks, pick one with `lines`");
    }
    const std::size_t dash = message.find(" - ");
    const std::size_t cause = dash != std::string_view::npos ? dash + 3 : message.find("] ") + 2;
    source_.fail(offset, fmt::format("not valid JSON: {}", printable(message.substr(cause, 120))));
  }

 private:
  using Kind = JsonValue::Kind;

  /// Appends a value to the innermost open array or object. The value's offset is that of the first character after the
  /// previous token that is not white space, a separator or a closing bracket.
  JsonValue* add(Kind kind) {
    const std::size_t start = source_.text().find_first_not_of(" \t\n,:]}", read_);
    if (++values_ > JsonValue::max_values) {
      throw LimitError(
          fmt::format("{}: more than the limit of {} JSON values", source_.place(start), JsonValue::max_values));
    }
    read_ = static_cast<std::size_t>(stream_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in));
    JsonValue& value = open_.back().items_.emplace_back();
    value.source_ = &source_;
    value.offset_ = start;
    value.kind_ = kind;
    return &value;
  }

  /// Starts an array or an object. add() leaves a placeholder in the parent, which end_array() replaces with the
  /// finished value.
  bool open(Kind kind) {
    JsonValue value = *add(kind);
    if (open_.size() > JsonValue::max_depth) {
      value.fail(fmt::format("brackets are nested deeper than the limit of {}", JsonValue::max_depth));
    }
    open_.push_back(std::move(value));
    return true;
  }

  const Source& source_;
  std::istringstream stream_;
  std::size_t read_ = 0;  ///< The stream's position at the previous call of add().
  int values_ = 0;        ///< The number of values so far, keys included.
  /// The arrays and objects that are not yet closed, outermost first. Element 0 is a dummy that receives the root.
  std::vector<JsonValue> open_ = std::vector<JsonValue>(1);
};

std::string json_string(std::string_view text) {
  return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

JsonValue JsonValue::parse(const Source& source) { return JsonBuilder(source).build(); }

const JsonValue* JsonValue::find(std::string_view key) const {
  if (kind_ != Kind::object) fail(fmt::format("expected an object with the key \"{}\"", key));
  for (std::size_t i = 0; i < items_.size(); i += 2) {
    if (items_[i].text_ == key) return &items_[i + 1];
  }
  return nullptr;
}

const JsonValue& JsonValue::at(std::string_view key) const {
  const JsonValue* value = find(key);
  if (value == nullptr) fail(fmt::format("the key \"{}\" is missing", key));
  return *value;
}

const std::vector<JsonValue>& JsonValue::array(std::string_view what) const {
  if (kind_ != Kind::array) fail(fmt::format("{} must be a list, not {}", what, source_->quote(offset_)));
  return items_;
}

const std::string& JsonValue::string(std::string_view what) const {
  if (kind_ != Kind::string) fail(fmt::format("{} must be a string, not {}", what, source_->quote(offset_)));
  return text_;
}

double JsonValue::number(std::string_view what) const {
  if (kind_ != Kind::number) fail(fmt::format("{} must be a number, not {}", what, source_->quote(offset_)));
  return number_;
}

std::int64_t JsonValue::integer(std::string_view what) const {
  if (number(what) != std::floor(number_)) fail(fmt::format("{} must be a whole number, not {}", what, number_));
  if (std::abs(number_) > 0x1p53) fail(fmt::format("the number is too large for {}", what));
  return static_cast<std::int64_t>(number_);
}

int JsonValue::integer(std::string_view what, int least, int most) const {
  const std::int64_t value = integer(what);
  if (value < least || value > most) {
    fail(fmt::format("{} is {}, which is out of range; it must be from {} to {}", what, value, least, most));
  }
  return static_cast<int>(value);
}

std::optional<int> JsonValue::optional_integer(std::string_view key, int least, int most) const {
  const JsonValue* value = find(key);
  if (value == nullptr) return std::nullopt;
  return value->integer(fmt::format("\"{}\"", key), least, most);
}

void JsonValue::expect_format(std::string_view format, int newest_version) const {
  const JsonValue& name = at("format");
  if (name.string("\"format\"") != format) {
    name.fail(fmt::format(R"(the format is "{}", not "{}")", printable(name.text_), format));
  }
  const JsonValue& version = at("version");
  if (version.integer("\"version\"", 1, 1 << 30) > newest_version) {
    version.fail(fmt::format("this is version {} of the format, and this axmed reads up to version {}; upgrade axmed",
                             version.number_, newest_version));
  }
}

}  // namespace axmed
