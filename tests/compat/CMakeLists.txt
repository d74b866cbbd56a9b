# The conformance test and the example host, as programs that were written against version 1.
find_package(Threads REQUIRED)
file(GLOB conformance_sources CONFIGURE_DEPENDS ../abi/check_*.c)
add_executable(v1_conformance ../abi/conformance.c ../abi/harness.c ../abi/session.c
                              ${conformance_sources})
add_executable(v1_example ${PROJECT_SOURCE_DIR}/hosts/examples/host.c)
foreach(host v1_conformance v1_example)
  target_include_directories(${host} PRIVATE ${PROJECT_SOURCE_DIR}/abi/v1)
  target_link_libraries(${host} PRIVATE Threads::Threads ${CMAKE_DL_LIBS} m)
  set_target_properties(${host} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endforeach()
add_test(NAME compat_v1_conformance COMMAND v1_conformance $<TARGET_FILE:lmcodec>)
add_test(NAME compat_v1_example COMMAND v1_example $<TARGET_FILE:lmcodec> rgbm-bc3 blocks.bin)

# The mesh extension's, against the release that brought it.
add_executable(v1_1_mesh ../abi/mesh_conformance.c ../abi/harness.c ../abi/session.c)
target_include_directories(v1_1_mesh PRIVATE ${PROJECT_SOURCE_DIR}/abi/v1.1)
target_link_libraries(v1_1_mesh PRIVATE Threads::Threads ${CMAKE_DL_LIBS} m)
set_target_properties(v1_1_mesh PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
add_test(NAME compat_v1_1_mesh COMMAND v1_1_mesh $<TARGET_FILE:lmcodec> --fast)

find_program(LMCODEC_PYTHON python3 HINTS /usr/bin REQUIRED)
set(python ${CMAKE_COMMAND} -E env PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/hosts
           LMCODEC_BUILD=${PROJECT_BINARY_DIR} CC=${CMAKE_C_COMPILER} ${LMCODEC_PYTHON} -B)
set(scripts header)
if(TARGET lmconvert AND TARGET lmktx AND TARGET lmbake)
  list(APPEND scripts files interface)
  add_custom_target(freeze COMMAND ${python} ${CMAKE_CURRENT_SOURCE_DIR}/freeze.py VERBATIM)
  add_dependencies(freeze lmcodec lmconvert lmktx lmbake)
endif()
foreach(name ${scripts})
  add_test(NAME compat_${name} COMMAND ${python} ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
endforeach()

get_property(tests DIRECTORY PROPERTY TESTS)
set_tests_properties(${tests} PROPERTIES LABELS compat)
