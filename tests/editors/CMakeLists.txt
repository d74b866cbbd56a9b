# lmedit and the Blender add-on. The Python tests share tests/hosts/hostlib.py.
if(NOT TARGET lmhost)
  return()
endif()

find_program(LMCODEC_PYTHON python3 HINTS /usr/bin REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

function(add_editor_test name label)
  add_test(NAME ${name} COMMAND ${ARGN})
  set(environment
      LMCODEC_BUILD=${PROJECT_BINARY_DIR}
      LMCODEC_SAMPLES=${PROJECT_BINARY_DIR}/samples
      PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/hosts
      PYTHONDONTWRITEBYTECODE=1)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" SKIP_RETURN_CODE 77
                                          LABELS ${label})
endfunction()

add_editor_test(blender_export gui ${LMCODEC_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/test_blender.py)
if(NOT TARGET lmedit)
  return()
endif()

add_library(lmedit_fixture STATIC fixture.c)
target_link_libraries(lmedit_fixture PUBLIC lmedit_core PkgConfig::CMOCKA)
add_dependencies(lmedit_fixture lmcodec)
foreach(part model view)
  add_executable(lmedit_${part} test_${part}.c)
  target_link_libraries(lmedit_${part} PRIVATE lmedit_fixture)
  add_editor_test(lmedit_${part} hosts lmedit_${part})
endforeach()

pkg_check_modules(GTK REQUIRED IMPORTED_TARGET gtk4)
add_executable(desktop_peer desktop_peer.c)
target_link_libraries(desktop_peer PRIVATE PkgConfig::GTK)
add_editor_test(lmedit_window gui ${LMCODEC_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/test_window.py)
