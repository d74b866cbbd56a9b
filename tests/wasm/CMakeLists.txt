# The WebAssembly builds against this machine's. Each test_*.py is one test.
set(LMCODEC_NATIVE_BUILD "" CACHE PATH "A build for this machine, whose results must be matched")
find_program(LMCODEC_PYTHON python3 HINTS /usr/bin REQUIRED)
set(environment LMCODEC_BUILD=${LMCODEC_NATIVE_BUILD}
                PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/hosts:${PROJECT_SOURCE_DIR}/tests/engines)

add_executable(digests ../abi/digests.c ../abi/harness.c ../abi/session.c)
target_include_directories(digests PRIVATE .)
target_compile_definitions(digests PRIVATE fail=harness_fail)
target_link_libraries(digests PRIVATE lmcodec_abi $<TARGET_FILE:lmcodec_internals>)
target_link_options(digests PRIVATE -O0 LINKER:--stack-first,-z,stack-size=1048576)

file(GLOB tests CONFIGURE_DEPENDS test_*.py)
foreach(file ${tests})
  cmake_path(GET file STEM stem)
  string(REPLACE test_ wasm_ name ${stem})
  add_test(NAME ${name} COMMAND ${LMCODEC_PYTHON} -B ${file})
  set_tests_properties(${name} PROPERTIES LABELS wasm ENVIRONMENT "${environment}")
endforeach()
