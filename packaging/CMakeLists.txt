# The names below are the same after find_package and after FetchContent.
set_target_properties(lmcodec_abi PROPERTIES EXPORT_NAME abi)
set_target_properties(lmcodec PROPERTIES EXPORT_NAME plugin)
add_library(lmcodec::abi ALIAS lmcodec_abi)
add_library(lmcodec::plugin ALIAS lmcodec)
include(cmake/lmcodecLightmaps.cmake)

set(programs "")
foreach(program lmconvert lmktx lmedit)
  if(TARGET ${program})
    add_executable(lmcodec::${program} ALIAS ${program})
    list(APPEND programs ${program})
  endif()
endforeach()

set(modules "")
foreach(module lmcodec_exr_shim lmcodec_oiio_shim lmcodec_imageio)
  if(TARGET ${module})
    list(APPEND modules ${module})
  endif()
endforeach()

# The programs and what they load, without the tests.
add_custom_target(lmcodec_product)
add_dependencies(lmcodec_product lmcodec ${programs} ${modules})

if(LMCODEC_INSTALL)
  include(cmake/install.cmake)
endif()
if(LMCODEC_INSTALL AND PROJECT_IS_TOP_LEVEL)
  include(cmake/cpack.cmake)
endif()
