find_package(PkgConfig)
find_package(Threads)
if(PkgConfig_FOUND)
  pkg_check_modules(HOST_LIBRARIES IMPORTED_TARGET libpng libwebp libwebpmux libjpeg libzstd
                    libcjson zlib libdeflate)
  pkg_check_modules(OPENEXR OpenEXR>=3.1)
endif()

function(lmcodec_find_exr_library name)
  set(versioned ${OPENEXR_LIBRARIES})
  list(FILTER versioned INCLUDE REGEX "^${name}-")
  find_library(LMCODEC_${name}_LIBRARY NAMES ${versioned} ${name} HINTS ${OPENEXR_LIBRARY_DIRS})
endfunction()

# Only its C library: the C++ ones take long to load.
lmcodec_find_exr_library(OpenEXRCore)
if(NOT HOST_LIBRARIES_FOUND OR NOT OPENEXR_FOUND OR NOT LMCODEC_OpenEXRCore_LIBRARY)
  message(STATUS "Not building the hosts: they need libpng, libwebp, libjpeg, libzstd, "
                 "libdeflate, cJSON and OpenEXR")
  return()
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(lmhost STATIC ${sources})
target_include_directories(lmhost PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(lmhost PUBLIC _GNU_SOURCE _FILE_OFFSET_BITS=64
                                         LMCODEC_RELEASE="${PROJECT_VERSION}")
file(RELATIVE_PATH libdir_from_bindir ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
target_compile_definitions(lmhost PRIVATE LMCODEC_LIBDIR_FROM_BINDIR="${libdir_from_bindir}")
# Mips must give the same blocks on every CPU, and fused multiply-adds round differently.
lmcodec_compile_options(lmhost PRIVATE -ffp-contract=off -fno-math-errno)
# OpenEXR comes before zlib, which it needs.
target_link_libraries(lmhost PRIVATE ${LMCODEC_OpenEXRCore_LIBRARY})
target_link_libraries(lmhost PUBLIC lmcodec_abi PkgConfig::HOST_LIBRARIES Threads::Threads
                                    ${CMAKE_DL_LIBS} $<$<BOOL:${UNIX}>:m>)
target_include_directories(lmhost SYSTEM PRIVATE ${OPENEXR_INCLUDE_DIRS})
lmcodec_warnings(lmhost)
if(MINGW)
  # Its isnan and isfinite draw this warning for every double.
  target_compile_options(lmhost PUBLIC -Wno-float-conversion)
  # See system/console_windows.c.
  target_link_options(lmhost INTERFACE LINKER:--wrap=__mingw_vfprintf)
endif()
if(WIN32)
  # cJSON's header would export its functions from our programs.
  if(LMCODEC_LIBRARIES)
    target_compile_definitions(lmhost PUBLIC CJSON_HIDE_SYMBOLS)
  endif()
  # The stack that Linux gives.
  target_link_options(lmhost INTERFACE $<IF:$<BOOL:${MINGW}>,LINKER:--stack=,LINKER:/STACK:>8388608)
  target_link_libraries(lmhost PRIVATE shell32)
endif()

find_path(STB_INCLUDE_DIR stb_image.h PATH_SUFFIXES stb)
if(STB_INCLUDE_DIR)
  target_include_directories(lmhost SYSTEM PRIVATE ${STB_INCLUDE_DIR})
  target_compile_definitions(lmhost PRIVATE LMCODEC_HAS_STB)
else()
  message(STATUS "Without stb_image.h, reading TGA takes OpenImageIO")
endif()

add_subdirectory(engine)
add_subdirectory(image/oiio)
add_subdirectory(image/openexr)
add_subdirectory(scene/readers)
