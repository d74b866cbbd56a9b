find_library(SQUISH_LIBRARY squish)
if(NOT TARGET lmhost OR NOT SQUISH_LIBRARY OR NOT CMAKE_CXX_COMPILER OR NOT UNIX)
  message(STATUS "Not building the benchmark: it needs the hosts and libsquish")
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.c *.cpp)
add_executable(lmbench ${sources})
target_link_libraries(lmbench PRIVATE lmhost lm_scene ${SQUISH_LIBRARY})
add_dependencies(lmbench lmcodec)
lmcodec_warnings(lmbench)

add_library(test_peer MODULE squish_peer.cpp)
target_link_libraries(test_peer PRIVATE ${SQUISH_LIBRARY})
set_target_properties(test_peer PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

add_test(NAME bench COMMAND ${LMCODEC_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_bench.py)
set_tests_properties(bench PROPERTIES LABELS bench ENVIRONMENT
                     "LMCODEC_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/hosts")
