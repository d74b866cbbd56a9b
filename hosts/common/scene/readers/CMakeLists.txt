find_path(LMCODEC_TINYGLTF_INCLUDE_DIR tiny_gltf.h)
find_path(LMCODEC_TINYOBJLOADER_INCLUDE_DIR tiny_obj_loader.h)
if(NOT CMAKE_CXX_COMPILER OR NOT LMCODEC_TINYGLTF_INCLUDE_DIR
   OR NOT LMCODEC_TINYOBJLOADER_INCLUDE_DIR)
  message(STATUS "Not building the mesh module, which reads the files of --mesh: it needs "
                 "tinygltf and tinyobjloader")
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
if(WASI)
  add_library(lmcodec_mesh_shim STATIC ${sources})
else()
  add_library(lmcodec_mesh_shim MODULE ${sources})
endif()
target_include_directories(lmcodec_mesh_shim PRIVATE ../..)
target_link_libraries(lmcodec_mesh_shim PRIVATE lmcodec_abi)
# The host opens the files, and decodes no texture of the scene.
target_compile_definitions(lmcodec_mesh_shim PRIVATE TINYGLTF_NO_FS TINYGLTF_NO_STB_IMAGE
                                                     TINYGLTF_NO_STB_IMAGE_WRITE)
foreach(name tinygltf tinyobjloader)
  string(TOUPPER ${name} upper)
  target_include_directories(lmcodec_mesh_shim SYSTEM PRIVATE ${LMCODEC_${upper}_INCLUDE_DIR})
  find_library(LMCODEC_${upper}_LIBRARY ${name})
  if(LMCODEC_${upper}_LIBRARY)
    target_link_libraries(lmcodec_mesh_shim PRIVATE ${LMCODEC_${upper}_LIBRARY})
  else()
    target_compile_definitions(lmcodec_mesh_shim PRIVATE LMCODEC_COMPILES_${upper})
  endif()
endforeach()
if(NOT MSVC)
  # It compiles in half the time, and most of it is never called.
  set_source_files_properties(libraries.cpp PROPERTIES COMPILE_OPTIONS -O1)
endif()
set_target_properties(lmcodec_mesh_shim PROPERTIES PREFIX "" OUTPUT_NAME lmcodec-mesh)
# A mesh must give the same blocks on every CPU.
lmcodec_compile_options(lmcodec_mesh_shim PRIVATE -ffp-contract=off)
lmcodec_warnings(lmcodec_mesh_shim)
