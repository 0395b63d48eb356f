# A compiler from conda-forge has its own C library, so it must not be given the system's libraries, which CMake would
# otherwise prefer to the environment's.
string(FIND "${CMAKE_CXX_COMPILER}" "$ENV{CONDA_PREFIX}/" place)
if(NOT "$ENV{CONDA_PREFIX}" STREQUAL "" AND place EQUAL 0)
  set(AXMED_CONDA_PREFIX "$ENV{CONDA_PREFIX}" CACHE PATH "The conda environment that has the compiler")
endif()
if(AXMED_CONDA_PREFIX)
  list(PREPEND CMAKE_PREFIX_PATH "${AXMED_CONDA_PREFIX}")
  list(APPEND CMAKE_IGNORE_PREFIX_PATH / /usr /usr/local)
  set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
endif()
