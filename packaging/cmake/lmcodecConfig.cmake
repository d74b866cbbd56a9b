include("${CMAKE_CURRENT_LIST_DIR}/lmcodecTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/lmcodecLightmaps.cmake")
