if(NOT TARGET lmhost)
  return()
endif()

add_library(lmcodec_blender_bridge MODULE bridge.c)
target_link_libraries(lmcodec_blender_bridge PRIVATE lmhost)
set_target_properties(lmcodec_blender_bridge PROPERTIES
                      PREFIX "" OUTPUT_NAME lmcodec_bridge
                      LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  # Blender has its own libpng and others, which must not mix with static ones of ours.
  target_link_options(lmcodec_blender_bridge PRIVATE LINKER:--exclude-libs,ALL)
endif()
lmcodec_warnings(lmcodec_blender_bridge)

# Blender's name for this system.
string(TOLOWER ${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR} platform)
string(REGEX REPLACE "^darwin" macos platform ${platform})
string(REGEX REPLACE "(x86_64|amd64)$" x64 platform ${platform})
string(REGEX REPLACE "aarch64$" arm64 platform ${platform})
set(platforms "\"${platform}\"")

set(LMCODEC_BLENDER_LINUX "" CACHE STRING
    "The plugin and the bridge for x86-64 Linux, which make the add-on's zip serve that too")
if(LMCODEC_BLENDER_LINUX)
  string(APPEND platforms ", \"linux-x64\"")
endif()
configure_file(blender_manifest.toml.in blender_manifest.toml @ONLY)

if(EXISTS ${LMCODEC_LIBRARIES}/licences)
  set(add_licences COMMAND ${CMAKE_COMMAND} -E copy_directory ${LMCODEC_LIBRARIES}/licences
                           lmcodec_blender/licences)
endif()

# The zip holds the plugin too, so that it is all that an artist installs. Its one folder suits
# both an extension and an older Blender's add-on.
file(GLOB files CONFIGURE_DEPENDS lmcodec_blender/*.py)
list(APPEND files ${CMAKE_CURRENT_BINARY_DIR}/blender_manifest.toml ${PROJECT_SOURCE_DIR}/LICENSE
     ${LMCODEC_BLENDER_LINUX})
set(zip ${PROJECT_BINARY_DIR}/lmcodec-blender.zip)
add_custom_command(
  OUTPUT ${zip}
  COMMAND ${CMAKE_COMMAND} -E rm -rf lmcodec_blender
  COMMAND ${CMAKE_COMMAND} -E make_directory lmcodec_blender
  COMMAND ${CMAKE_COMMAND} -E copy ${files} $<TARGET_FILE:lmcodec>
          $<TARGET_FILE:lmcodec_blender_bridge> lmcodec_blender
  ${add_licences}
  COMMAND ${CMAKE_COMMAND} -E tar cf ${zip} --format=zip lmcodec_blender
  DEPENDS ${files} lmcodec lmcodec_blender_bridge
  COMMENT "Packing the Blender add-on"
  VERBATIM)
add_custom_target(lmcodec_blender ALL DEPENDS ${zip})
if(LMCODEC_INSTALL)
  install(FILES ${zip} DESTINATION ${CMAKE_INSTALL_DATADIR}/lmcodec)
endif()
