find_package(benchmark REQUIRED)
include(../cmake/opencv.cmake)

# One candidate for the filter is a kernel that the compiler makes from the exported C.
file(GLOB compiled_network "${PROJECT_SOURCE_DIR}/catalog/m25/m25-85cas-exact-*.cha")
list(GET compiled_network 0 compiled_network)
add_custom_command(
  OUTPUT compiled25.h
  COMMAND axmed_cli export "${compiled_network}" -o compiled25.h
  DEPENDS axmed_cli
  VERBATIM)
add_custom_target(bench_kernels DEPENDS compiled25.h)

foreach(name IN ITEMS analysis filter)
  add_executable(bench_${name} ${name}.cpp)
  axmed_internal(bench_${name})
  target_link_libraries(bench_${name} PRIVATE axmed benchmark::benchmark)
endforeach()
target_compile_definitions(bench_analysis PRIVATE AXMED_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
add_dependencies(bench_filter bench_kernels)
target_compile_definitions(bench_filter PRIVATE COMPILED_NETWORK="${compiled_network}")
target_include_directories(bench_filter SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(bench_filter PRIVATE axmed_opencv hwy::hwy)
