/// The format `sync`: the video core with de, hsync and vsync, in Verilog.
#include "codegen/hardware.hpp"

namespace axmed {

extern const FormatInfo sync_format{.name = "sync",
                                    .kind = FormatInfo::core,
                                    .language = &verilog_language,
                                    .plain_timing = true,
                                    .write = write_verilog_core,
                                    .bench = verilog_core_bench};

}  // namespace axmed
