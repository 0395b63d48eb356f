/// The format `stream`: the video core on AXI4-Stream, in Verilog.
#include "codegen/hardware.hpp"

namespace axmed {

extern const FormatInfo stream_format{.name = "stream",
                                      .kind = FormatInfo::core,
                                      .language = &verilog_language,
                                      .write = write_verilog_core,
                                      .bench = verilog_core_bench};

}  // namespace axmed
