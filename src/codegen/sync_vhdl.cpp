/// The format `sync-vhdl`: the video core with de, hsync and vsync, in VHDL.
#include "codegen/hardware.hpp"

namespace axmed {

extern const FormatInfo sync_vhdl_format{.name = "sync-vhdl",
                                         .kind = FormatInfo::core,
                                         .language = &vhdl_language,
                                         .plain_timing = true,
                                         .write = write_hardware,
                                         .bench = vhdl_core_bench};

}  // namespace axmed
