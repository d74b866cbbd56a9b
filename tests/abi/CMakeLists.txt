find_package(Threads REQUIRED)

add_library(abi_harness STATIC harness.c session.c)
target_include_directories(abi_harness PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(abi_harness PUBLIC lmcodec_abi ${CMAKE_DL_LIBS} m)
add_dependencies(abi_harness lmcodec)

file(GLOB checks CONFIGURE_DEPENDS check_*.c)
add_executable(conformance conformance.c ${checks})
target_link_libraries(conformance PRIVATE abi_harness $<IF:$<BOOL:${WIN32}>,pthread,Threads::Threads>)
add_executable(digests digests.c)
target_link_libraries(digests PRIVATE abi_harness)
add_executable(mesh_conformance mesh_conformance.c)
target_link_libraries(mesh_conformance PRIVATE abi_harness)
set_target_properties(conformance digests mesh_conformance PROPERTIES
                      RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

set(plugin $<TARGET_FILE:lmcodec>)
if(CMAKE_CROSSCOMPILING AND NOT WIN32)
  set(preset --fast)
endif()
add_test(NAME abi_conformance COMMAND conformance ${plugin} ${preset})
add_test(NAME abi_mesh COMMAND mesh_conformance ${plugin} ${preset})
add_test(NAME abi_exports COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/exports.sh ${plugin} ${CMAKE_NM}
                                  ${CMAKE_OBJDUMP})

set(strict -Wall -Wextra -Wpadded -Werror -pedantic-errors -fsyntax-only
           ${PROJECT_SOURCE_DIR}/abi/lm_plugin.h)
add_test(NAME abi_header_c99 COMMAND ${CMAKE_C_COMPILER} -x c -std=c99 ${strict})
if(CMAKE_CXX_COMPILER)
  add_test(NAME abi_header_cxx11 COMMAND ${CMAKE_CXX_COMPILER} -x c++ -std=c++11 ${strict})
endif()

if(CMAKE_CROSSCOMPILING)
  set(LMCODEC_NATIVE_BUILD "" CACHE PATH "A build for this machine, whose results must be matched")
  if(LMCODEC_NATIVE_BUILD)
    add_test(NAME abi_same_as_native
             COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/same_as_native.sh ${LMCODEC_NATIVE_BUILD} ${plugin}
                     $<TARGET_FILE:digests> $<TARGET_FILE:example_host>
                     ${CMAKE_CROSSCOMPILING_EMULATOR})
  endif()
else()
  add_test(NAME abi_decimal_comma COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/with_decimal_comma.sh
                                          $<TARGET_FILE:conformance> ${plugin} process-modes)
  # Python cannot load a plugin that needs a sanitizer's runtime.
  if(TARGET example_host AND NOT CMAKE_C_FLAGS MATCHES "sanitize=")
    find_program(LMCODEC_PYTHON python3 HINTS /usr/bin REQUIRED)
    add_test(NAME abi_examples COMMAND ${LMCODEC_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/test_examples.py
                                       $<TARGET_FILE:example_host> ${plugin})
  endif()
endif()

get_property(tests DIRECTORY PROPERTY TESTS)
set_tests_properties(${tests} PROPERTIES LABELS abi)

if(CMAKE_C_FLAGS MATCHES "sanitize=thread")
  add_test(NAME abi_threads COMMAND conformance ${plugin} concurrent-tiles two-encoders cancel)
  set_tests_properties(abi_threads PROPERTIES LABELS threads)
endif()
