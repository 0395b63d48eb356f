cmake_minimum_required(VERSION 3.25)
project(consumer CXX)

if(AXMED_GIT)
  include(FetchContent)
  FetchContent_Declare(axmed GIT_REPOSITORY "${AXMED_GIT}" GIT_TAG main
                       SOURCE_DIR "${CMAKE_BINARY_DIR}/axmed" BINARY_DIR "${CMAKE_BINARY_DIR}/axmed/build")
  FetchContent_MakeAvailable(axmed)
else()
  find_package(axmed 0.1 REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE axmed::axmed)
