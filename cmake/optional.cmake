# The libraries that axmed can do without. 'axmed doctor' shows which of them a build has.

find_package(BuDDy QUIET)
set(AXMED_HAS_BUDDY FALSE)
if(BuDDy_FOUND)
  set(AXMED_HAS_BUDDY TRUE)
  target_compile_definitions(axmed PRIVATE AXMED_HAS_BUDDY)
  target_link_libraries(axmed PRIVATE BuDDy::BuDDy)
else()
  message(STATUS "BuDDy is missing, so axmed is built without the engine 'paper'. Nothing else needs BuDDy.")
endif()

# The filter's fast kernel needs asmjit, which changes its names from release to release. So the kernel is tried first.
find_package(asmjit QUIET)
set(AXMED_HAS_JIT FALSE)
if(asmjit_FOUND AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  block(PROPAGATE AXMED_HAS_JIT)
    set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
    try_compile(AXMED_HAS_JIT SOURCES "${PROJECT_SOURCE_DIR}/src/image/filter/jit.cpp" NO_CACHE CXX_STANDARD 20
                CMAKE_FLAGS "-DINCLUDE_DIRECTORIES=${PROJECT_SOURCE_DIR}/src;${PROJECT_SOURCE_DIR}/include"
                COMPILE_DEFINITIONS -DAXMED_HAS_JIT LINK_LIBRARIES asmjit::asmjit)
  endblock()
endif()
if(AXMED_HAS_JIT)
  set_source_files_properties(src/image/filter/jit.cpp PROPERTIES COMPILE_DEFINITIONS AXMED_HAS_JIT)
  target_link_libraries(axmed PRIVATE asmjit::asmjit)
else()
  set(level STATUS)
  if(asmjit_FOUND)
    set(level WARNING)
  endif()
  message(${level} "axmed is built without the JIT, which needs x86-64 and an asmjit older than 1.17. Filters give the "
                   "same pixels, but those other than the exact 3x3 and 5x5 take up to seven times as long.")
endif()
