# Each test_*.py and test_*.c here is one test. Exit code 77 skips it.
if(NOT TARGET lmhost)
  return()
endif()

# Debian's Python modules belong to the system's interpreter, whichever is first on the PATH.
find_program(LMCODEC_PYTHON python3 HINTS /usr/bin REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

set(environment
    LMCODEC_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}
    LMCODEC_LIB=${CMAKE_LIBRARY_OUTPUT_DIRECTORY}
    LMCODEC_BUILD=${PROJECT_BINARY_DIR}
    LMCODEC_SOURCE=${PROJECT_SOURCE_DIR}
    LMCODEC_SAMPLES=${PROJECT_BINARY_DIR}/samples
    PYTHONDONTWRITEBYTECODE=1)

file(GLOB tests CONFIGURE_DEPENDS test_*.py test_*.c)
foreach(file ${tests})
  cmake_path(GET file STEM stem)
  string(REPLACE test_ hosts_ name ${stem})
  if(file MATCHES "\\.py$")
    add_test(NAME ${name} COMMAND ${LMCODEC_PYTHON} ${file})
  else()
    add_executable(${name} ${file})
    target_link_libraries(${name} PRIVATE lmhost PkgConfig::CMOCKA)
    add_dependencies(${name} lmcodec)
    add_test(NAME ${name} COMMAND ${name})
    set_property(TEST ${name} PROPERTY LABELS library)
  endif()
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" SKIP_RETURN_CODE 77)
  set_property(TEST ${name} APPEND PROPERTY LABELS hosts)
endforeach()
set_property(TEST hosts_pipeline APPEND PROPERTY LABELS threads)
