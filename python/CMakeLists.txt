# The package is put together in the build folder, under python/axmed.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 REQUIRED)

file(GLOB core_sources CONFIGURE_DEPENDS core/*.cpp)
pybind11_add_module(axmed_python NO_EXTRAS ${core_sources})
axmed_settings(axmed_python)
axmed_unity(axmed_python ${core_sources})
set(package "${CMAKE_CURRENT_BINARY_DIR}/axmed")
set_target_properties(axmed_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY "${package}")
target_compile_definitions(axmed_python PRIVATE AXMED_VERSION="${PROJECT_VERSION}")
target_compile_options(axmed_python PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(axmed_python PRIVATE axmed)
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  # Debian's asmjit is compiled for programs, not for shared objects. That is harmless once its symbols are hidden, but for
  # its one use of stderr, which therefore goes to a copy of ours.
  target_link_options(axmed_python PRIVATE LINKER:--as-needed,--exclude-libs,ALL,--wrap=stderr)
  target_compile_definitions(axmed_python PRIVATE AXMED_WRAPS_STDERR)
endif()

file(GLOB python_files CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/axmed" axmed/*.py axmed/*.pyi axmed/py.typed)
list(REMOVE_ITEM python_files _commands.py)
foreach(file IN LISTS python_files)
  configure_file("axmed/${file}" "${package}/${file}" COPYONLY)
endforeach()

# _commands.py gets its keywords from the option table, through the module that was just linked.
set(script "${CMAKE_CURRENT_SOURCE_DIR}/write_commands.py" "${CMAKE_CURRENT_SOURCE_DIR}/axmed/_commands.py")
set_property(TARGET axmed_python APPEND PROPERTY LINK_DEPENDS ${script})
add_custom_command(TARGET axmed_python POST_BUILD COMMAND Python::Interpreter -B ${script} "${package}"
                   BYPRODUCTS "${package}/_commands.py" VERBATIM)
