add_executable(example_host host.c)
target_link_libraries(example_host PRIVATE lmcodec_abi ${CMAKE_DL_LIBS})
set_target_properties(example_host PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
lmcodec_warnings(example_host)
