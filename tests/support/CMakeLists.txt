# The path tracer is optimised in every build type, since tests wait for it.
add_library(lm_scene STATIC room.c path_tracer.c scene.c conventions.c)
target_include_directories(lm_scene PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_options(lm_scene PRIVATE -O2 -ffp-contract=off -fno-math-errno)
target_link_libraries(lm_scene PUBLIC m)
lmcodec_warnings(lm_scene)

if(LMCODEC_TESTS)
  include(gl.cmake)
endif()

if(CMAKE_CROSSCOMPILING OR NOT LMCODEC_OpenEXRCore_LIBRARY)
  return()
endif()

add_executable(lmbake lmbake.c bakery_files.c)
target_link_libraries(lmbake PRIVATE lm_scene ${LMCODEC_OpenEXRCore_LIBRARY})
target_include_directories(lmbake SYSTEM PRIVATE ${OPENEXR_INCLUDE_DIRS})
lmcodec_warnings(lmbake)

set(LMCODEC_SAMPLES ${PROJECT_BINARY_DIR}/samples CACHE INTERNAL "The folder of the sample bakes")
file(MAKE_DIRECTORY ${LMCODEC_SAMPLES}/directional)
add_custom_target(samples ALL)

function(lmcodec_bake_sample name)
  set(files ${ARGN})
  list(FILTER files INCLUDE REGEX "\\.(exr|hdr)$")
  list(TRANSFORM files PREPEND ${LMCODEC_SAMPLES}/)
  add_custom_command(OUTPUT ${files} COMMAND lmbake ${ARGN} DEPENDS lmbake
                     WORKING_DIRECTORY ${LMCODEC_SAMPLES} COMMENT "Baking the ${name} sample")
  add_custom_target(sample_${name} DEPENDS ${files})
  add_dependencies(samples sample_${name})
endfunction()

lmcodec_bake_sample(day --light room.exr --sh room-sh.exr)
lmcodec_bake_sample(night --night --light room-night.exr)
lmcodec_bake_sample(world --world --size 128 --sh room-world-sh.exr --normals room-normals.exr)

function(lmcodec_bake_conventions name)
  lmcodec_bake_sample(${name} --size 192 --height 128 ${ARGN}
    --godot-packed directional/${name}-packed.exr --godot-signed directional/${name}-signed.exr
    --bakery-sh directional/${name}_L0.hdr --bakery-monosh directional/${name}-mono_L0.hdr
    --sh directional/${name}-sh.exr --normals directional/${name}-normals.exr)
endfunction()

lmcodec_bake_conventions(clean)
lmcodec_bake_conventions(noisy --noisy --paths 12)
