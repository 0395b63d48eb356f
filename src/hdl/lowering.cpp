/// Several of Yosys's passes replace an x by whichever value suits them: opt_expr, opt_mem, pmuxtree, and the standard
/// mappings of a division and of a variable index. So every undefined value becomes the output of an $anyseq cell
/// before those passes run. They must treat that cell as an input, and a proof then holds for every value that it could
/// have. The cell's attribute "reg" says what made the value undefined.
#include "hdl/lowering.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

namespace axmed::check {
namespace {

/// Techmap rules for the cells whose results can be undefined. The script reads the rules as "undefined.v".
constexpr std::string_view undefined_results = R"((* techmap_celltype = "$div $mod" *)
module division #(parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1, _TECHMAP_CELLTYPE_ = "")
    (input [A_WIDTH-1:0] A, input [B_WIDTH-1:0] B, output [Y_WIDTH-1:0] Y);
  wire [Y_WIDTH-1:0] any, result;
  (* \reg = "there can be a division by zero" *) \$anyseq #(.WIDTH(Y_WIDTH)) _TECHMAP_REPLACE_(.Y(any));
  if (A_SIGNED) assign result = _TECHMAP_CELLTYPE_ == "$div" ? $signed(A) / $signed(B) : $signed(A) % $signed(B);
  else assign result = _TECHMAP_CELLTYPE_ == "$div" ? A / B : A % B;
  assign Y = B ? result : any;
endmodule

(* techmap_celltype = "$shiftx" *)
module variable_index #(parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1)
    (input [A_WIDTH-1:0] A, input [B_WIDTH-1:0] B, output [Y_WIDTH-1:0] Y);
  wire [Y_WIDTH-1:0] any, result, in_range;
  (* \reg = "an index can be out of range" *) \$anyseq #(.WIDTH(Y_WIDTH)) _TECHMAP_REPLACE_(.Y(any));
  \$shift #(.A_SIGNED(0), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH))
      bits(.A(A), .B(B), .Y(result)), mask(.A({A_WIDTH{1'b1}}), .B(B), .Y(in_range));
  genvar i;
  for (i = 0; i < Y_WIDTH; i = i + 1) assign Y[i] = in_range[i] ? result[i] : any[i];
endmodule

(* techmap_celltype = "$mux" *)
module guarded_choice #(parameter WIDTH = 1) (input [WIDTH-1:0] A, B, input S, output [WIDTH-1:0] Y);
  wire [WIDTH-1:0] any;
  \$anyseq #(.WIDTH(WIDTH)) _TECHMAP_REPLACE_(.Y(any));
  assign Y = S ? B : any;
endmodule

// A newer Yosys gives a latch a reset if one of its values is a constant.
(* techmap_celltype = "$adlatch" *)
module plain_latch #(parameter WIDTH = 1, EN_POLARITY = 1, ARST_POLARITY = 1, ARST_VALUE = 0)
    (input EN, ARST, input [WIDTH-1:0] D, output [WIDTH-1:0] Q);
  wire resets = ARST_POLARITY ? ARST : !ARST, opens = EN_POLARITY ? EN : !EN;
  wire [WIDTH-1:0] data = resets ? ARST_VALUE : D;
  \$dlatch #(.WIDTH(WIDTH), .EN_POLARITY(1'b1)) _TECHMAP_REPLACE_(.EN(resets | opens), .D(data), .Q(Q));
endmodule

// setundef leaves a z as it is, and pmuxtree would drop a default that is all z. Behind a buffer, the default stays.
(* techmap_celltype = "$pmux" *)
module kept_default #(parameter WIDTH = 1, S_WIDTH = 1)
    (input [WIDTH-1:0] A, input [WIDTH*S_WIDTH-1:0] B, input [S_WIDTH-1:0] S, output [WIDTH-1:0] Y);
  \$pmux #(.WIDTH(WIDTH), .S_WIDTH(S_WIDTH)) _TECHMAP_REPLACE_(.A(+A), .B(B), .S(S), .Y(Y));
endmodule
)";

/// Refuses a design in which an assignment conflicts with a constant or an input, and makes undriven bits unknown. The
/// netlist cannot show these faults, since Yosys joins the two sides of an assignment into one net and forgets which
/// side was the driver. `warnings` is the output of Yosys's pass `check`, which runs before the nets are joined.
void apply_drivers(const std::string& warnings, GateDesign& design) {
  std::istringstream lines(warnings);
  for (std::string line; std::getline(lines, line);) {
    const bool is_undriven = line.ends_with(" is used but has no driver.");
    const std::size_t start = line.find(".\\");
    if (start == std::string::npos || (!is_undriven && line.find("conflicting drivers") == std::string::npos)) continue;
    const std::size_t end = line.find_first_of(" :", start);
    const std::string name = line.substr(start + 2, end - start - 2);
    const std::size_t index = line.substr(end).starts_with(" [") ? std::stoul(line.substr(end + 2)) : 0;
    const auto net = std::ranges::find(design.nets, name, &Net::name);
    if (net == design.nets.end() || index >= net->bits.size()) continue;
    const Bit bit = net->bits[index];
    Gate& gate = design.gates[bit];
    if (gate.kind == Gate::constant || (gate.kind == Gate::input && is_undriven))
      design.fail(name + " is in an assignment that conflicts with another driver");
    if (!is_undriven || gate.kind == Gate::unknown || gate.kind == Gate::foreign) continue;
    gate = {Gate::unknown};
    design.hazards[bit] = fmt::format("nothing drives {}, as if an assignment were the wrong way round", name);
  }
}

}  // namespace

std::string lowering_script(const Workspace& work, const std::string& reading) {
  work.scratch.put("undefined.v", undefined_results);
  // A signal that the user calls an input must stay even if nothing reads it, since that is the fault to report.
  std::string keeping;
  for (const std::string& name : work.interface.input_ports) {
    const std::string whole = name.substr(0, name.find_first_of("[("));
    if (is_plain(whole, ".")) keeping += fmt::format("setattr -set keep 1 w:{0} w:{0}?*]; ", whole);
  }
  // GHDL has resolved a VHDL design's drivers already, and refuses a signal that has several.
  const std::string_view checking_drivers =
      work.is_vhdl ? ""
                   : "insbuf; logger -nowarn conflicting.drivers|has.no.driver|logic.loop; tee -q -o drivers check; ";
  return fmt::format(
      "logger -werror Driver-driver; {}; tee -o elaborated log; proc -norom -noopt; "
      // Record source locations and register names first. Flattening adds the locations of instances to `src`, and
      // gives a register the names of all the wires that are connected to it.
      "attrmap -rename src axmed_place; setattr -set axmed_register 1 t:*dff* %co:+[Q] w:* %i; flatten; "
      "{}setattr -set axmed_source 1 w:*; {}chtype -set axmed_block a:axmed_block; opt_clean; "
      // The pass `memory` would also optimise, and assume that no address is out of range.
      "memory_collect; memory_map; setattr -set axmed_register 1 c:$memory* t:$dff %i %co:+[Q] w:* %i; "
      "techmap -max_iter 1 -map undefined.v t:$mux a:reg %i t:$div t:$mod t:$shiftx t:$adlatch; "
      "setundef -anyseq; opt_clean; opt_expr -keepdc; opt_clean; "
      "async2sync t:$adff t:$aldff t:$dffsr t:$adffe; dffunmap; "
      // Items that are claimed to be parallel become the OR of all that match, as they do in synthesis.
      "techmap t:$pmux a:parallel_case %i; techmap -max_iter 1 -map undefined.v t:$pmux; pmuxtree; opt_clean; "
      // No opt_clean follows, because it would remove wires that are the words that the proof needs.
      "techmap; write_json gates.json",
      reading, keeping, checking_drivers);
}

GateDesign lowered_design(const Workspace& work) {
  GateDesign design = read_gates(work.scratch.get("gates.json"), work.params.files[0].string());
  for (auto* places : {&design.hazards, &design.blocking}) {
    for (auto& [bit, text] : *places) text = work.in_users_words(text);
  }
  if (!work.is_vhdl) apply_drivers(work.scratch.get("drivers"), design);
  return design;
}

}  // namespace axmed::check
