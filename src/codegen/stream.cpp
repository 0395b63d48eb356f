/// A whole video filter on AXI4-Stream: raster control, line buffers, replicated borders, the network, and a skid
/// buffer. One registered signal, `advance`, moves the whole pipeline, so no path runs from one port to another.
#include <fmt/format.h>

#include "codegen/columns.hpp"
#include "codegen/unit.hpp"

namespace axmed {
namespace {

class StreamWriter {
 public:
  explicit StreamWriter(const Unit& unit)
      : unit_(unit),
        params_(unit.params),
        window_(unit.network.sliding()->window),
        right_((window_.width - 1) / 2),
        below_((window_.height - 1) / 2),
        gap_(params_.line_gap && window_.width > 1) {}

  std::string write() {
    ports();
    raster();
    line_buffers();
    gap_ ? sliding_datapath() : split_datapath();
    skid_buffer();
    const std::string pace =
        gap_ ? fmt::format("It takes a pixel a clock, and pauses for {} clocks in each line", window_.width - 1)
             : "It takes a pixel a clock";
    const std::string timing = fmt::format(
        "{}. After a frame it pauses for {} line{}, while the last lines come out. Latency: those lines and {} clocks. "
        "Borders are replicated. A frame starts at tuser and has the size that the parameters give, which must be at "
        "least {}x{}; an early tuser abandons the frame under way, and pixels outside a frame are dropped.",
        pace, below_, below_ == 1 ? "" : "s", clocks_, window_.width, window_.height);
    return unit_.header("//", timing) + code_.take() + modules_;
  }

 private:
  void ports() {
    code_.line(R"(/* verilator lint_off DECLFILENAME */
module {} #(
  parameter WIDTH = {},
  parameter FRAME_WIDTH = {},
  parameter FRAME_HEIGHT = {}
) (
  input  wire aclk,
  input  wire aresetn,
  input  wire [WIDTH-1:0] s_axis_tdata,
  input  wire s_axis_tvalid,
  output wire s_axis_tready,
  input  wire s_axis_tuser,
  input  wire s_axis_tlast,
  output reg  [WIDTH-1:0] m_axis_tdata,
  output reg  m_axis_tvalid,
  input  wire m_axis_tready,
  output reg  m_axis_tuser,
  output reg  m_axis_tlast
);
/* verilator lint_on DECLFILENAME */
  localparam integer ROWS = {};  // Of the window.
  localparam integer BELOW = {};  // Rows of the window below its centre.
  localparam integer LAST_X = FRAME_WIDTH - 1;
  localparam integer LAST_Y = FRAME_HEIGHT - 1;
  localparam integer FINAL_Y = LAST_Y + BELOW;
  localparam integer X_BITS = LAST_X > 0 ? $clog2(LAST_X + 1) : 1;
  localparam integer Y_BITS = FINAL_Y > 0 ? $clog2(FINAL_Y + 1) : 1;

  reg  spare_valid;
  wire advance = !spare_valid;
  wire unused = s_axis_tlast;  // Lines are counted.
)",
               params_.name, params_.width, params_.frame_width, params_.frame_height, window_.height, below_);
  }

  void raster() {
    code_.line("  // The raster. After the last line, BELOW more are made from the line buffers alone.");
    code_.line("  reg  receiving, flushing;\n  reg  [X_BITS-1:0] next_x;\n  reg  [Y_BITS-1:0] next_y;");
    if (gap_) code_.line("  reg  [5:0] repeats;  // How often the column at a border is still to be repeated.");
    code_.line(R"(  wire open = advance{};
  assign s_axis_tready = aresetn && open && !flushing;
  wire start = !flushing && s_axis_tvalid && s_axis_tuser;
  wire step = open && (flushing || start || (receiving && s_axis_tvalid));
  wire [X_BITS-1:0] x = start ? {{X_BITS{{1'b0}}}} : next_x;
  wire [Y_BITS-1:0] y = start ? {{Y_BITS{{1'b0}}}} : next_y;
  wire line_ends = x == LAST_X[X_BITS-1:0];
  wire input_ends = line_ends && y == LAST_Y[Y_BITS-1:0];
  wire frame_ends = line_ends && y == FINAL_Y[Y_BITS-1:0];

  reg  a_valid, a_flush;
  reg  [WIDTH-1:0] a_pixel;
  reg  [X_BITS-1:0] a_x;
  reg  [Y_BITS-1:0] a_y;
  always @(posedge aclk) begin
    if (advance) a_valid <= step;
    if (step) begin
      {{a_pixel, a_x, a_y, a_flush}} <= {{s_axis_tdata, x, y, flushing}};
      next_x <= line_ends ? {{X_BITS{{1'b0}}}} : x + 1'b1;
      next_y <= line_ends ? y + 1'b1 : y;
      receiving <= !flushing && !input_ends;
      flushing <= (flushing || input_ends) && !frame_ends;
    end
    if (!aresetn) {{a_valid, receiving, flushing}} <= 3'b000;
  end
)",
               gap_ ? " && repeats == 6'd0" : "");
    if (!gap_) return;
    code_.line(R"(  reg  a_repeat, b_repeat;
  always @(posedge aclk) begin
    if (step) repeats <= x == {{X_BITS{{1'b0}}}} ? 6'd{} : line_ends ? 6'd{} : 6'd0;
    else if (advance && !open) repeats <= repeats - 1'b1;
    if (advance) {{a_repeat, b_repeat}} <= {{!open, a_repeat}};
    if (!aresetn) {{repeats, a_repeat, b_repeat}} <= 8'd0;
  end
)",
               window_.width / 2, right_);
  }

  void line_buffers() {
    code_.line(R"(  reg  b_valid, b_shown, b_first_line;
  reg  [WIDTH-1:0] b_pixel;
  reg  [X_BITS-1:0] b_x;
  always @(posedge aclk) begin
    if (advance) begin
      {{b_valid, b_pixel, b_x}} <= {{a_valid, a_pixel, a_x}};
      b_shown <= {};
      b_first_line <= a_y == BELOW[Y_BITS-1:0];
    end
    if (!aresetn) b_valid <= 1'b0;
  end

  reg  [ROWS*WIDTH-1:0] column;  // The top row is in the low bits.)",
               below_ > 0 ? "a_y >= BELOW[Y_BITS-1:0]" : "1'b1");
    if (window_.height == 1) {
      return code_.line(
          "  wire unused_flush = a_flush;\n  always @(posedge aclk) if (advance && b_valid) column <= b_pixel;\n");
    }
    code_.line(R"(
  // The line buffers are one memory, in which each word shifts up a row for each line. The first line fills every
  // row, and the last is shifted in again: that replicates the upper and lower borders.
  reg  [(ROWS-1)*WIDTH-1:0] lines [0:LAST_X];
  reg  [(ROWS-1)*WIDTH-1:0] fetched;
  reg  b_top, b_flush;
  // In a frame one pixel wide, the word needed has not been written back yet.
  wire [(ROWS-1)*WIDTH-1:0] above = LAST_X > 0 ? fetched : column[ROWS*WIDTH-1:WIDTH];
  wire [WIDTH-1:0] newest = b_flush ? above[(ROWS-2)*WIDTH +: WIDTH] : b_pixel;
  wire [ROWS*WIDTH-1:0] gathered = b_top ? {{ROWS{{b_pixel}}}} : {{newest, above}};
  always @(posedge aclk) begin
    if (advance) fetched <= lines[a_x];
    if (advance) {{b_top, b_flush}} <= {{a_y == {{Y_BITS{{1'b0}}}}, a_flush}};
    if (advance && b_valid) lines[b_x] <= gathered[ROWS*WIDTH-1:WIDTH];
    if (advance && b_valid) column <= gathered;
  end
)");
  }

  /// Appends a datapath module, and instantiates it.
  void instance(const Schedule& circuit, std::string_view part, std::string_view enable, std::string_view in,
                std::string_view out) {
    ExportParams params = params_;
    params.name = fmt::format("{}_{}", params_.name, part);
    params.clock_enable = true;
    modules_ += "\n" + emit_verilog_module(circuit, params);
    code_.line("  {} #(.WIDTH(WIDTH)) {}_nodes (.clk(aclk), .ce({}), .in_data({}), .out_data({}));", params.name, part,
               enable, in, out);
    clocks_ += circuit.latency;
  }

  /// Declares `name` as `flags`, a concatenation, delayed by as many enabled clocks as a datapath takes.
  void flag_line(std::string_view name, int bits, std::string_view flags, int length, std::string_view enable) {
    if (length == 0) return code_.line("  wire [{}:0] {} = {};", bits - 1, name, flags);
    const int top = bits * length - 1;
    code_.line("  reg  [{}:0] {}_line;\n  always @(posedge aclk)", top, name);
    code_.line("    if (!aresetn) {}_line <= {}'d0;", name, top + 1);
    code_.line("    else if ({}) {}_line <= {};", enable, name,
               length == 1 ? std::string(flags) : fmt::format("{{{}_line[{}:0], {}}}", name, top - bits, flags));
    code_.line("  wire [{}:0] {} = {}_line[{} -: {}];", bits - 1, name, name, top, bits);
  }

  void split_datapath() {
    const ColumnSplit split = split_at_columns(*unit_.network.sliding(), params_.pipeline);
    code_.line(R"(  // Work that is done once for each column.
  localparam integer RIGHT = {};  // Columns of the window to the right of its centre.
  localparam integer COLUMN = {}*WIDTH;
  reg  c_valid, c_opens, c_follows, c_last, c_first_line;
  always @(posedge aclk) begin
    if (advance) begin
      c_valid <= b_valid && b_shown;
      c_opens <= b_x == RIGHT[X_BITS-1:0];
      c_follows <= {};
      c_last <= b_x == LAST_X[X_BITS-1:0];
      c_first_line <= b_first_line;
    end
    if (!aresetn) c_valid <= 1'b0;
  end
  wire [COLUMN-1:0] prepared;)",
               right_, split.column.outputs.size(), right_ > 0 ? "b_x >= RIGHT[X_BITS-1:0]" : "1'b1");
    instance(split.column, "column", "advance", "column", "prepared");
    flag_line("d_flags", 5, "{c_valid, c_opens, c_follows, c_last, c_first_line}", split.column.latency, "advance");
    code_.line("  wire d_valid, d_opens, d_follows, d_last, d_first_line;");
    code_.line("  assign {{d_valid, d_opens, d_follows, d_last, d_first_line}} = d_flags;\n");
    window_registers();
    code_.line("  wire [WIDTH-1:0] result;");
    instance(split.window, "window", "advance", "window", "result");
    flag_line("result_flags", 3, "{w_valid, w_first, w_last}", split.window.latency, "advance");
    code_.line("  wire result_valid = advance && result_flags[2];\n");
    clocks_ += 1 + right_;
  }

  void window_registers() {
    const int width = window_.width;
    code_.line(
        "  // The window, with its newest column in the low bits. It opens with the first column of a line repeated "
        "to");
    code_.line("  // the left, and closes by repeating the last while the next line's first columns gather beside it.");
    code_.line("  reg  [{}*COLUMN-1:0] window;\n  reg  w_valid, w_first, w_last;\n  wire takes = d_valid && d_follows;",
               width);
    std::string opened = fmt::format("{{{}{{prepared}}}}", width);
    std::string shifted = width == 1 ? "prepared" : fmt::format("{{window[{}*COLUMN-1:0], prepared}}", width - 1);
    if (right_ > 0) {
      code_.line("  reg  [RIGHT*COLUMN-1:0] early;\n  reg  [RIGHT-1:0] closing;\n  always @(posedge aclk) begin");
      code_.line("    if (advance && d_valid) early <= {};",
                 right_ == 1 ? "prepared" : "{early[(RIGHT-1)*COLUMN-1:0], prepared}");
      code_.line("    if (advance) closing <= {};",
                 right_ == 1 ? "d_valid && d_last" : "{closing[RIGHT-2:0], d_valid && d_last}");
      code_.line("    if (!aresetn) closing <= {{RIGHT{{1'b0}}}};\n  end");
      opened = fmt::format("{{{{{}{{early[RIGHT*COLUMN-1 -: COLUMN]}}}}, early, prepared}}", width / 2);
      shifted = fmt::format("{{window[{}*COLUMN-1:0], takes ? prepared : window[COLUMN-1:0]}}", width - 1);
    }
    code_.line(R"(  wire moves = takes{};
  always @(posedge aclk) begin
    if (advance && moves) window <= d_valid && d_opens ? {} : {};
    if (advance) {{w_valid, w_first, w_last}} <= {{moves, d_valid && d_opens && d_first_line, {}}};
    if (!aresetn) w_valid <= 1'b0;
  end
)",
               right_ > 0 ? " || |closing" : "", opened, shifted, right_ > 0 ? "closing[RIGHT-1]" : "d_last");
  }

  void sliding_datapath() {
    code_.line(
        R"(  // The network remembers earlier columns, so within a line it moves only when one arrives. Between lines it runs
  // freely, and empties.
  localparam integer FULL = {};  // The columns before the first whole window.
  localparam integer CLOSED = LAST_X + FULL;
  reg  c_valid, c_first_line;
  reg  [X_BITS:0] pushed;
  wire arrives = (b_valid || b_repeat) && b_shown;
  wire closed = pushed == CLOSED[X_BITS:0];
  wire push = advance && (c_valid || closed);
  always @(posedge aclk) begin
    if (advance) {{c_valid, c_first_line}} <= {{arrives, b_first_line}};
    if (advance && arrives) pushed <= b_valid && b_x == {{X_BITS{{1'b0}}}} ? {{(X_BITS+1){{1'b0}}}} : pushed + 1'b1;
    if (!aresetn) {{c_valid, pushed}} <= {{1'b0, CLOSED[X_BITS:0]}};
  end
  wire w_valid = c_valid && pushed >= FULL[X_BITS:0];
  wire w_first = c_first_line && pushed == FULL[X_BITS:0];
  wire [WIDTH-1:0] result;)",
        window_.width - 1);
    instance(unit_.circuit, "window", "push", "column", "result");
    flag_line("result_flags", 3, "{w_valid, w_first, closed}", unit_.circuit.latency, "push");
    code_.line("  wire result_valid = push && result_flags[2];\n");
    clocks_ += window_.width - 1;
  }

  void skid_buffer() {
    code_.append(R"(  // The spare register takes the one result that is on its way when the receiver stalls.
  reg  [WIDTH+1:0] spare;
  wire free = !m_axis_tvalid || m_axis_tready;
  always @(posedge aclk) begin
    if (advance) spare <= {result_flags[1:0], result};
    if (free) {m_axis_tuser, m_axis_tlast, m_axis_tdata} <= spare_valid ? spare : {result_flags[1:0], result};
    if (free) m_axis_tvalid <= spare_valid || result_valid;
    spare_valid <= !free && (spare_valid || result_valid);
    if (!aresetn) {m_axis_tvalid, spare_valid} <= 2'b00;
  end
endmodule
)");
  }

  const Unit& unit_;
  const ExportParams& params_;
  Window window_;
  int right_;
  int below_;
  bool gap_;
  int clocks_ = 4;  ///< Of latency: three stages up to the column, and the output's.
  Code code_;
  std::string modules_;
};

}  // namespace

std::string emit_stream(const Unit& unit) { return StreamWriter(unit).write(); }

}  // namespace axmed
