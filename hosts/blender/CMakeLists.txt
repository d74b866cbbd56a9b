if(NOT TARGET lmhost)
  return()
endif()

add_library(lmcodec_blender_bridge MODULE bridge.c)
target_link_libraries(lmcodec_blender_bridge PRIVATE lmhost)
set_target_properties(lmcodec_blender_bridge PROPERTIES
                      PREFIX "" OUTPUT_NAME lmcodec_bridge
                      LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
lmcodec_warnings(lmcodec_blender_bridge)

# The zip holds the plugin too, so that it is all that an artist installs.
file(GLOB scripts CONFIGURE_DEPENDS lmcodec_blender/*.py)
set(zip ${PROJECT_BINARY_DIR}/lmcodec-blender.zip)
add_custom_command(
  OUTPUT ${zip}
  COMMAND ${CMAKE_COMMAND} -E rm -rf lmcodec_blender
  COMMAND ${CMAKE_COMMAND} -E make_directory lmcodec_blender
  COMMAND ${CMAKE_COMMAND} -E copy ${scripts} ${PROJECT_SOURCE_DIR}/LICENSE $<TARGET_FILE:lmcodec>
          $<TARGET_FILE:lmcodec_blender_bridge> lmcodec_blender
  COMMAND ${CMAKE_COMMAND} -E tar cf ${zip} --format=zip lmcodec_blender
  DEPENDS ${scripts} lmcodec lmcodec_blender_bridge
  COMMENT "Packing the Blender add-on"
  VERBATIM)
add_custom_target(lmcodec_blender ALL DEPENDS ${zip})
if(LMCODEC_INSTALL)
  install(FILES ${zip} DESTINATION ${CMAKE_INSTALL_DATADIR}/lmcodec)
endif()
