# libFuzzer targets. They need a build of their own, with everything instrumented: see docs/fuzzing.md.
if(NOT CMAKE_C_FLAGS MATCHES "fuzzer-no-link" OR NOT TARGET lmktx_commands)
  return()
endif()

# It lets mutated AVIFs past their checksum.
target_compile_definitions(lmhost PRIVATE FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION)

set(LMCODEC_NATIVE_BUILD "" CACHE PATH "An ordinary build, whose lmconvert writes the seeds")
find_program(LMCODEC_PYTHON python3 HINTS /usr/bin REQUIRED)

add_test(NAME fuzz_seeds COMMAND ${LMCODEC_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/seeds.py seeds)
set_tests_properties(fuzz_seeds PROPERTIES FIXTURES_SETUP seeds LABELS fuzz ENVIRONMENT
                     "LMCODEC_BUILD=${LMCODEC_NATIVE_BUILD};PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/hosts")

add_custom_target(fuzzers)
# A run of fuzz_blocks decodes many blocks, so it gets fewer.
set(names blocks containers images meshes requests texts)
set(run_counts 1000 5000 5000 5000 5000 5000)
foreach(name runs IN ZIP_LISTS names run_counts)
  add_executable(fuzz_${name} ${name}.c harness.c)
  target_link_libraries(fuzz_${name} PRIVATE lmktx_commands)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  add_dependencies(fuzz_${name} lmcodec)
  add_dependencies(fuzzers fuzz_${name})
  add_test(NAME fuzz_${name} COMMAND fuzz_${name} -seed=1 -runs=${runs} -timeout=20 seeds/${name})
  set_tests_properties(fuzz_${name} PROPERTIES FIXTURES_REQUIRED seeds LABELS fuzz)
endforeach()
add_dependencies(fuzz_meshes lmcodec_mesh_shim)
# The module needs the sanitizers' C++ runtime from the program.
set_target_properties(fuzz_meshes PROPERTIES LINKER_LANGUAGE CXX)
