/// Reads and writes the .cha format of the AxMED authors:
///
///     {n,1,columns,rows,2,2,size}([first,second]a,b,f)...(output)
///
/// The network has n inputs and columns * rows nodes. A node compares the signals a and b, and defines the signals
/// `first` and `second`. `first` is the minimum if f is 1, and the maximum if f is 2. The format has no field for the
/// rank, so axmed writes the rank in a comment above the header, which the authors' reader skips.
#include <fmt/format.h>

#include <charconv>

#include "formats/readers.hpp"

namespace axmed {
namespace {

constexpr int version = 1;

/// Returns the rank from a comment such as "# axmed version=1 rank=5", if there is one before the offset `header`.
std::optional<int> remembered_rank(const Source& source, std::size_t header, int inputs) {
  const std::string_view comments = std::string_view(source.text()).substr(0, header);
  for (std::size_t hash = comments.find('#'); hash != std::string_view::npos;) {
    const std::size_t end = comments.find('\n', hash);
    std::string line(comments.substr(hash, end - hash));
    std::erase_if(line, [](char c) { return white_space.find(c) != std::string_view::npos; });
    if (line.starts_with("#axmedversion=")) {
      const auto field = [&](std::string_view key) {
        int value = 0;
        const std::size_t at = line.find(key);
        if (at == std::string::npos ||
            std::from_chars(line.data() + at + key.size(), line.data() + line.size(), value).ec != std::errc()) {
          source.fail(hash, "expected a comment like '# axmed version=1 rank=5'");
        }
        return value;
      };
      if (field("version=") != version) {
        source.fail(hash, fmt::format("this axmed reads only version {} of the format; upgrade axmed", version));
      }
      return rank_at(source, hash, inputs, field("rank="));
    }
    hash = comments.find('#', end);
  }
  return std::nullopt;
}

class ChaReader {
 public:
  explicit ChaReader(const Source& source) : source_(source), in_(source) {}

  Network read(std::optional<int> rank) {
    const std::size_t start = in_.offset();
    const std::int64_t count = header();
    const std::optional<int> remembered = remembered_rank(source_, start, inputs_);
    for (int i = 0; i < count; ++i) {
      in_.expect('(', fmt::format("to start node {} of the {} that the header announces", i, count));
      if (is_digit(in_.peek())) {
        source_.fail(in_.offset(), fmt::format("the header announces {} nodes, but there are only {}", count, i));
      }
      node(i);
    }
    in_.expect('(', "before the output");
    if (in_.peek() == '[') {
      source_.fail(in_.offset(), fmt::format("there are more nodes than the {} that the header announces", count));
    }
    const Placed output = number("the output signal");
    if (output.value < 0 || output.value >= std::ssize(renamed_)) {
      source_.fail(output.offset,
                   fmt::format("the output is signal {}, which is out of range; signals run from 0 to {}", output.value,
                               renamed_.size() - 1));
    }
    in_.expect(')', "after the output");
    if (in_.peek() == '{') source_.fail(in_.offset(), "a second network starts here; pick one with `lines`");
    if (in_.peek() != '\0') in_.fail_expecting("nothing after the output");
    return {inputs_, std::move(nodes_), renamed_[output.value],
            rank_at(source_, start, inputs_, rank ? rank : remembered)};
  }

 private:
  Placed number(std::string_view what) {
    const std::size_t offset = in_.offset();
    return {in_.wrapped_integer(what), offset};
  }

  /// Reads a number of the header, which must be from `least` to `most`, and the comma after the number.
  Placed field(std::string_view what, std::int64_t least, std::int64_t most) {
    const Placed found = number(what);
    if (found.value < least || found.value > most) {
      const std::string range = least == most ? fmt::to_string(least) : fmt::format("from {} to {}", least, most);
      source_.fail(found.offset, fmt::format("{} must be {}, not {}", what, range, found.value));
    }
    in_.expect(',', fmt::format("after {}", what));
    return found;
  }

  /// Reads the header, and returns the number of nodes.
  std::int64_t header() {
    in_.expect('{', "to start the header");
    inputs_ = static_cast<int>(field("the number of inputs", 1, max_inputs).value);
    field("the number of outputs", 1, 1);
    const Placed columns = field("the number of columns", 0, max_nodes);
    const Placed rows = field("the number of rows", 0, max_nodes);
    if (columns.value * rows.value > max_nodes) {
      source_.fail(columns.offset, fmt::format("the header announces more than the limit of {} nodes", max_nodes));
    }
    field("the inputs of a node", 2, 2);
    field("the outputs of a node", 2, 2);
    in_.skip_while("+-.0123456789eE\n");  // The size is advisory, and often stale.
    in_.expect('}', "to end the header");
    for (int i = 0; i < inputs_; ++i) renamed_.push_back(i);
    return columns.value * rows.value;
  }

  /// Reads one operand of a node and the comma after it, and returns the operand as a signal of the Network.
  Signal source_of(int node) {
    const Placed read = number("a signal");
    if (read.value < 0) {
      source_.fail(read.offset, fmt::format("node {} reads signal {}; signals count from 0", node, read.value));
    }
    if (read.value >= std::ssize(renamed_)) {
      source_.fail(read.offset, fmt::format("node {} reads signal {}, which is not defined before it; nodes may only "
                                            "read earlier signals",
                                            node, read.value));
    }
    in_.expect(',', "after a signal");
    return renamed_[read.value];
  }

  void node(int index) {
    const Signal first = inputs_ + 2 * index;
    in_.expect('[', "before the node's signals");
    for (const Signal expected : {first, first + 1}) {
      const Placed label = number("the node's signal");
      if (label.value != expected) {
        source_.fail(label.offset, fmt::format("node {} must define signals {} and {}, not {}", index, first, first + 1,
                                               label.value));
      }
      in_.expect(expected == first ? ',' : ']', "after the node's signal");
    }
    nodes_.push_back({source_of(index), source_of(index)});
    const Placed function = number("a function code");
    if (function.value != 1 && function.value != 2) {
      source_.fail(function.offset, fmt::format("node {} has the unknown function code {}; 1 puts the minimum first, "
                                                "and 2 the maximum",
                                                index, function.value));
    }
    in_.expect(')', "to end the node");
    renamed_.push_back(function.value == 1 ? first : first + 1);
    renamed_.push_back(function.value == 1 ? first + 1 : first);
  }

  const Source& source_;
  Scanner in_;
  int inputs_ = 0;
  std::vector<Node> nodes_;
  /// For each signal of the file so far, the signal of the Network. In a Network, a node's minimum always comes first.
  std::vector<Signal> renamed_;
};

}  // namespace

Network read_cha(const Source& source, std::optional<int> rank) { return ChaReader(source).read(rank); }

std::string write_cha(const Network& net) {
  std::string text =
      fmt::format("# axmed version={} rank={}\n{{{},1,{},1,2,2,0}}", version, net.rank(), net.inputs(), net.size());
  for (int i = 0; i < net.size(); ++i) {
    text += fmt::format("([{},{}]{},{},1)", net.min_of(i), net.max_of(i), net.nodes()[i].a, net.nodes()[i].b);
  }
  return text + fmt::format("({})\n", net.output());
}

}  // namespace axmed
