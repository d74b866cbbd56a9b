# lmcodec_static: the plugin's objects merged into one, in which only lm_plugin_entry is global. So
# none of our names can clash with an engine's.
if(MSVC OR WASI OR NOT (APPLE OR CMAKE_OBJCOPY))
  message(STATUS "Not building the static library: this toolchain cannot merge objects")
  return()
endif()

get_target_property(objects lmcodec SOURCES)
set(merged ${CMAKE_CURRENT_BINARY_DIR}/lmcodec-$<CONFIG>${CMAKE_C_OUTPUT_EXTENSION})

separate_arguments(target_flags NATIVE_COMMAND "${CMAKE_C_COMPILER_ARG1} ${CMAKE_C_FLAGS}")
# They would bring their runtime libraries along.
list(FILTER target_flags EXCLUDE REGEX "sanitize|coverage")
if(CMAKE_C_COMPILER_TARGET)
  list(APPEND target_flags ${CMAKE_C_COMPILE_OPTIONS_TARGET}${CMAKE_C_COMPILER_TARGET})
endif()
if(APPLE)
  # Apple's linker makes hidden names local as it merges.
  foreach(architecture ${CMAKE_OSX_ARCHITECTURES})
    list(APPEND target_flags -arch ${architecture})
  endforeach()
  if(CMAKE_OSX_SYSROOT)
    list(APPEND target_flags -isysroot ${CMAKE_OSX_SYSROOT})
  endif()
  set(make_local "")
else()
  # .drectve would make a Windows program export the entry.
  set(make_local COMMAND ${CMAKE_OBJCOPY} --keep-global-symbol=lm_plugin_entry
                         --remove-section=.drectve ${merged})
endif()

add_custom_command(
  OUTPUT ${merged}
  COMMAND ${CMAKE_C_COMPILER} ${target_flags} -r -nostdlib -o ${merged} ${objects}
  ${make_local}
  DEPENDS ${objects}
  COMMENT "Merging the plugin's objects"
  COMMAND_EXPAND_LISTS VERBATIM)

add_library(lmcodec_static STATIC ${merged})
add_dependencies(lmcodec_static lmcodec)
target_link_libraries(lmcodec_static INTERFACE lmcodec_abi $<$<BOOL:${UNIX}>:m>)
set_target_properties(lmcodec_static PROPERTIES
                      LINKER_LANGUAGE C OUTPUT_NAME lmcodec_static EXPORT_NAME static
                      ARCHIVE_OUTPUT_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY})
add_library(lmcodec::static ALIAS lmcodec_static)
list(APPEND archives lmcodec_static)
