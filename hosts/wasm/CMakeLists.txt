# The plugin as a module, and the web page with lmconvert in it. packaging/wasm builds them.

# With the stack at the bottom of memory, an overflow traps and overwrites nothing. -O0 keeps Clang
# from running a wasm-opt that happens to be installed.
set(link_options -O0 LINKER:--stack-first,-z,stack-size=1048576
                 $<$<CONFIG:Release>:LINKER:--strip-all>)

# Clang 14 takes a signed number beside a signed vector for a change of sign.
target_compile_options(lmcodec_baseline PRIVATE -Wno-sign-conversion)
# The npm package has a limit on its size. The kernels take the time, and -O3 gains them nothing.
target_compile_options(lmcodec_common PRIVATE -Os)
target_compile_options(lmcodec_baseline PRIVATE -O2)

# A host calls the plugin through the table of functions, and puts its buffers in the module's heap.
target_sources(lmcodec PRIVATE no_imports.c)
set_property(TARGET lmcodec PROPERTY LINK_OPTIONS ${link_options}
             LINKER:--export=lm_plugin_entry,--export=malloc,--export=free,--export-table)

if(NOT TARGET lmhost)
  return()
endif()

# thread.c and library.c take the place of the system's.
add_library(Threads::Threads INTERFACE IMPORTED GLOBAL)
set_source_files_properties(../common/system/thread_posix.c ../common/system/library_posix.c
                            TARGET_DIRECTORY lmhost PROPERTIES HEADER_FILE_ONLY ON)
if(NOT TARGET lmcodec_exr_shim OR NOT TARGET lmcodec_mesh_shim)
  return()
endif()

file(GLOB lmconvert_sources CONFIGURE_DEPENDS ../lmconvert/*.c)
set_source_files_properties(../lmconvert/main.c PROPERTIES COMPILE_DEFINITIONS main=lmconvert_main)
add_executable(lmpage main.c picture.c mesh_picture.c thread.c library.c exceptions.c
                      ${lmconvert_sources})
target_include_directories(lmpage PRIVATE ../lmconvert)
# Here the plugin and the hosts share their names. Linked whole, any further clash is an error.
target_compile_definitions(lmhost PUBLIC fail=host_fail)
target_compile_definitions(lmpage PRIVATE list_formats=host_list_formats)
target_link_libraries(lmpage PRIVATE
    -Wl,--whole-archive $<TARGET_FILE:lmhost> $<TARGET_FILE:lmcodec_internals> -Wl,--no-whole-archive
    lmhost lmcodec_exr_shim lmcodec_mesh_shim wasi-emulated-signal wasi-emulated-getpid)
target_link_options(lmpage PRIVATE ${link_options} LINKER:--fatal-warnings)
lmcodec_warnings(lmpage)

set(web ${PROJECT_SOURCE_DIR}/hosts/web)
set(page ${PROJECT_BINARY_DIR}/lmcodec.html)
file(GLOB_RECURSE page_sources CONFIGURE_DEPENDS ${web}/*js ${web}/*.html ${web}/*.css)
add_custom_command(OUTPUT ${page} DEPENDS lmpage ${page_sources} VERBATIM
                   COMMAND node ${web}/converter/build.mjs $<TARGET_FILE:lmpage>
                           ${LMCODEC_LIBRARIES}/licences ${page})
add_custom_target(web_page DEPENDS ${page})
