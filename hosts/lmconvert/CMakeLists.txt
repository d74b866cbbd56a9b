if(NOT TARGET lmhost)
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(lmconvert ${sources})
target_link_libraries(lmconvert PRIVATE lmhost)
add_dependencies(lmconvert lmcodec)
lmcodec_warnings(lmconvert)
