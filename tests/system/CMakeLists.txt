# The parts of hosts/common that differ between systems. They need no library, so every cross build
# has them.
find_package(Threads REQUIRED)

set(common ${PROJECT_SOURCE_DIR}/hosts/common)
file(GLOB sources CONFIGURE_DEPENDS ${common}/loader/plugin_loader.c ${common}/system/*.c)
add_executable(system_test system_test.c ${sources})
target_include_directories(system_test PRIVATE ${common})
target_compile_definitions(system_test PRIVATE _GNU_SOURCE _FILE_OFFSET_BITS=64)
target_link_libraries(system_test PRIVATE lmcodec_abi Threads::Threads ${CMAKE_DL_LIBS})
lmcodec_warnings(system_test)
add_dependencies(system_test lmcodec)

foreach(part loader threads files)
  add_test(NAME system_${part} COMMAND system_test ${part} $<TARGET_FILE:lmcodec>)
  set_tests_properties(system_${part} PROPERTIES LABELS system FIXTURES_REQUIRED system_folder)
endforeach()
set_property(TEST system_threads APPEND PROPERTY LABELS threads)

add_test(NAME system_clean COMMAND ${CMAKE_COMMAND} -E rm -rf scratch)
set_tests_properties(system_clean PROPERTIES FIXTURES_SETUP system_folder)
