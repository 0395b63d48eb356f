# The filter's precompiled kernels. A small program plans them with the library's own code, and writes them as C++.
set(kernels "${PROJECT_BINARY_DIR}/generated/precompiled_kernels.inc")
if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
  message(WARNING "Without CMAKE_CROSSCOMPILING_EMULATOR, the filter's kernels cannot be written. Filters give the same "
                  "pixels, but the exact 3x3 and 5x5 take several times as long.")
  file(CONFIGURE OUTPUT "${kernels}" CONTENT "using Precompiled = std::tuple<>;\n")
  return()
endif()
add_executable(axmed_write_kernels cmake/write_kernels.cpp)
axmed_settings(axmed_write_kernels)
target_link_libraries(axmed_write_kernels PRIVATE axmed_base)
# The file is replaced only if it differs, because compiling it takes longer than most.
add_custom_command(
  OUTPUT "${kernels}.new"
  BYPRODUCTS "${kernels}"
  COMMAND axmed_write_kernels "${kernels}.new"
  COMMAND ${CMAKE_COMMAND} -E copy_if_different "${kernels}.new" "${kernels}"
  DEPENDS axmed_write_kernels
  COMMENT "Writing the filter's kernels"
  VERBATIM)
add_custom_target(axmed_kernels DEPENDS "${kernels}.new")
add_dependencies(axmed axmed_kernels)
