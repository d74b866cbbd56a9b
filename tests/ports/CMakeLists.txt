# The hosts on other systems. The Python tests share tests/hosts/hostlib.py.
if(NOT TARGET lmhost)
  return()
endif()
find_program(LMCODEC_PYTHON python3 HINTS /usr/bin REQUIRED)

function(add_port_test name script)
  add_test(NAME ${name} COMMAND ${LMCODEC_PYTHON} -B ${script} ${ARGN})
  string(JOIN "|" emulator ${CMAKE_CROSSCOMPILING_EMULATOR})
  set(environment
      LMCODEC_BUILD=${PROJECT_BINARY_DIR}
      LMCODEC_NATIVE_BUILD=${LMCODEC_NATIVE_BUILD}
      LMCODEC_SAMPLES=${LMCODEC_NATIVE_BUILD}/samples
      LMCODEC_EMULATOR=${emulator}
      PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/hosts)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" LABELS ports)
endfunction()

set(here ${CMAKE_CURRENT_SOURCE_DIR})
if(APPLE)
  # The libraries are not built for macOS, so the programs are not linked.
  file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/hosts/blender/*.c
       ${PROJECT_SOURCE_DIR}/hosts/lmconvert/*.c ${PROJECT_SOURCE_DIR}/hosts/lmktx/*.c
       ${PROJECT_SOURCE_DIR}/hosts/lmktx/exr/*.c ${PROJECT_SOURCE_DIR}/hosts/oiio/*.c
       ${PROJECT_SOURCE_DIR}/tests/support/*.c)
  list(FILTER sources EXCLUDE REGEX "/gl\\.c$")
  add_library(host_sources OBJECT ${sources})
  target_include_directories(host_sources PRIVATE ${PROJECT_SOURCE_DIR}/hosts/lmktx)
  target_include_directories(host_sources SYSTEM PRIVATE ${OPENEXR_INCLUDE_DIRS})
  target_link_libraries(host_sources PRIVATE lmhost)
  lmcodec_warnings(host_sources)
  add_port_test(macos ${here}/test_macos.py)
  return()
endif()

add_port_test(ports_same_bytes ${here}/test_same_bytes.py)
add_port_test(hosts_lmconvert_without_oiio ${here}/../hosts/test_lmconvert_without_oiio.py)
if(NOT WIN32)
  return()
endif()

foreach(suite lmconvert_inputs lmconvert_inputs_textures lmconvert_typing lmconvert_faults
              lmconvert_textures lmktx container_files mesh_readers)
  add_port_test(hosts_${suite} ${here}/../hosts/test_${suite}.py)
endforeach()

foreach(helper hold_open call_bridge)
  add_executable(${helper} ${helper}.c)
  set_target_properties(${helper} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endforeach()
add_port_test(windows_habits ${here}/test_windows.py)
add_port_test(windows_package ${here}/test_windows_package.py)
