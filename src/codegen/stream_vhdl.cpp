/// The format `stream-vhdl`: the video core on AXI4-Stream, in VHDL.
#include "codegen/hardware.hpp"

namespace axmed {

extern const FormatInfo stream_vhdl_format{.name = "stream-vhdl",
                                           .kind = FormatInfo::core,
                                           .language = &vhdl_language,
                                           .write = write_hardware,
                                           .bench = vhdl_core_bench};

}  // namespace axmed
