include(${CMAKE_CURRENT_SOURCE_DIR}/gl.cmake)
