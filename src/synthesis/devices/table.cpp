/// The table of devices. Each row is defined in the device's file in this folder.
#include "synthesis/device.hpp"

namespace axmed {

const Table<DeviceInfo>& devices() {
  static const Table<DeviceInfo> table{
      AXMED_ROW(DeviceInfo, cells_device), AXMED_ROW(DeviceInfo, ice40_device), AXMED_ROW(DeviceInfo, xilinx_device),
      AXMED_ROW(DeviceInfo, ecp5_device),  AXMED_ROW(DeviceInfo, gowin_device),
  };
  return table;
}

template <>
const Spellings<Device>& spellings() {
  static const auto names = spellings_of<Device>(devices());
  return names;
}

}  // namespace axmed
