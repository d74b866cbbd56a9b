# Someone else's project: it builds the example host, and compresses the maps in its maps/ folder.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES C)

if(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(lmcodec GIT_REPOSITORY ${REPOSITORY} GIT_TAG main)
  FetchContent_MakeAvailable(lmcodec)
else()
  find_package(lmcodec 1 REQUIRED)
endif()

add_executable(host host.c)
target_link_libraries(host PRIVATE lmcodec::abi ${CMAKE_DL_LIBS})
add_custom_target(blocks ALL COMMAND host $<TARGET_FILE:lmcodec::plugin> rgbm-bc3 blocks.bin
                  VERBATIM)

add_executable(linked linked.c)
target_link_libraries(linked PRIVATE lmcodec::static)

file(GLOB_RECURSE maps maps/*.exr)
if(maps)
  lmcodec_add_lightmaps(lightmaps ALL SOURCES ${maps} FORMAT rgbm-bc3 QUALITY fast MIPS SIDECAR
                        OPTIONS scale=8 OUTPUT_DIRECTORY baked OUTPUT_VARIABLE files)
  file(WRITE ${CMAKE_BINARY_DIR}/files.txt "${files}")
endif()
if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/room.gltf)
  lmcodec_add_lightmaps(scenes ALL SOURCES room.exr MESH room.gltf CONTAINER glb)
endif()
foreach(engine IN LISTS ENGINES)
  lmcodec_add_lightmaps(for_${engine} ALL SOURCES ${maps} ENGINE ${engine} PLATFORM android
                        QUALITY fast OUTPUT_DIRECTORY ${engine})
  lmcodec_add_lightmaps(for_any_${engine} ALL SOURCES ${maps} ENGINE ${engine} QUALITY fast
                        OUTPUT_DIRECTORY any-${engine})
endforeach()
