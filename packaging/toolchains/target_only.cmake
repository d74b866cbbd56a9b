# Takes libraries from what packaging/libraries made for `system`, and none of this machine's own.
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE ONLY)

if(NOT "$ENV{LMCODEC_CACHE_DIR}" STREQUAL "")
  set(cache $ENV{LMCODEC_CACHE_DIR})
elseif(NOT "$ENV{XDG_CACHE_HOME}" STREQUAL "")
  set(cache $ENV{XDG_CACHE_HOME}/lmcodec)
else()
  set(cache $ENV{HOME}/.cache/lmcodec)
endif()
set(LMCODEC_LIBRARIES ${cache}/${system} CACHE PATH "The result of packaging/libraries")
list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES LMCODEC_LIBRARIES)

list(PREPEND CMAKE_FIND_ROOT_PATH ${LMCODEC_LIBRARIES})
set(ENV{PKG_CONFIG_LIBDIR} ${LMCODEC_LIBRARIES}/lib/pkgconfig)
set(ENV{PKG_CONFIG_PATH} "")
