/// `axmed convert`: writes a network in another format, optionally placed on a window or a footprint.
#include "command.hpp"

namespace axmed::cli {
namespace {

Exit on_convert(Invocation& given) {
  given.deliver(given.shaped(given.network()));
  return Exit::done;
}

}  // namespace

extern const Command convert_command{options::convert, "convert", "Write a network in another format",
                                     "echo '0:1,1:2,0:1' | axmed convert - -o median3.cha", on_convert};

}  // namespace axmed::cli
