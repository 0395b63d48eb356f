# Only tests and benchmarks use OpenCV, and only two of its libraries; its own CMake package would need them all.
if(NOT TARGET axmed_opencv)
  find_path(OPENCV_INCLUDE_DIR opencv2/imgproc.hpp PATH_SUFFIXES opencv4 REQUIRED)
  find_library(OPENCV_CORE opencv_core REQUIRED)
  find_library(OPENCV_IMGPROC opencv_imgproc REQUIRED)
  add_library(axmed_opencv INTERFACE)
  target_include_directories(axmed_opencv SYSTEM INTERFACE ${OPENCV_INCLUDE_DIR})
  target_link_libraries(axmed_opencv INTERFACE ${OPENCV_CORE} ${OPENCV_IMGPROC})
endif()
