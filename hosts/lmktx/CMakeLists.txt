find_path(TINYEXR_INCLUDE_DIR tinyexr.h)
find_library(TINYEXR_LIBRARY tinyexr)
if(NOT TARGET lmhost OR NOT TINYEXR_INCLUDE_DIR OR NOT TINYEXR_LIBRARY)
  message(STATUS "Not building lmktx: it needs tinyexr and the hosts' libraries")
  return()
endif()

# All but main, so that the fuzzers can link it.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/main\\.c$")
add_library(lmktx_commands STATIC ${sources})
target_include_directories(lmktx_commands PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(lmktx_commands SYSTEM PUBLIC ${TINYEXR_INCLUDE_DIR})
target_link_libraries(lmktx_commands PUBLIC ${TINYEXR_LIBRARY} lmhost)
lmcodec_warnings(lmktx_commands)

add_executable(lmktx main.c)
target_link_libraries(lmktx PRIVATE lmktx_commands)
add_dependencies(lmktx lmcodec)
lmcodec_warnings(lmktx)

# A static tinyexr needs the C++ library, and vcpkg's needs miniz too.
if(TINYEXR_LIBRARY MATCHES "\\.(a|lib)$")
  set_target_properties(lmktx PROPERTIES LINKER_LANGUAGE CXX)
  find_library(MINIZ_LIBRARY miniz)
  if(MINIZ_LIBRARY)
    target_link_libraries(lmktx_commands PUBLIC ${MINIZ_LIBRARY})
  endif()
endif()
