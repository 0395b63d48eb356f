/// The table of architectures. Each row is defined in the architecture's file in this folder.
#include "circuits/architecture.hpp"

namespace axmed {

const Table<ArchitectureInfo>& architectures() {
  static const Table<ArchitectureInfo> table{
      AXMED_ROW(ArchitectureInfo, nodes_architecture),       AXMED_ROW(ArchitectureInfo, bitplane_architecture),
      AXMED_ROW(ArchitectureInfo, majority_architecture),    AXMED_ROW(ArchitectureInfo, radix_architecture),
      AXMED_ROW(ArchitectureInfo, sorted_list_architecture),
  };
  return table;
}

const ArchitectureInfo* default_architecture() { return architectures().front(); }

}  // namespace axmed
