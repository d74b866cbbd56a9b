find_package(PkgConfig)
find_package(Threads)
if(PkgConfig_FOUND)
  pkg_check_modules(HOST_LIBRARIES IMPORTED_TARGET libpng libwebp libwebpmux libjpeg libzstd
                    libcjson zlib libdeflate)
  pkg_check_modules(OPENEXR OpenEXR>=3.1)
endif()
# Only its C library: the C++ ones take long to load.
find_library(OPENEXR_CORE_LIBRARY OpenEXRCore HINTS ${OPENEXR_LIBRARY_DIRS})
if(NOT HOST_LIBRARIES_FOUND OR NOT OPENEXR_FOUND OR NOT OPENEXR_CORE_LIBRARY)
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
target_compile_options(lmhost PRIVATE -ffp-contract=off -fno-math-errno)
target_link_libraries(lmhost PUBLIC lmcodec_abi PkgConfig::HOST_LIBRARIES Threads::Threads
                                    ${CMAKE_DL_LIBS} m)
target_include_directories(lmhost SYSTEM PRIVATE ${OPENEXR_INCLUDE_DIRS})
target_link_libraries(lmhost PRIVATE ${OPENEXR_CORE_LIBRARY})
lmcodec_warnings(lmhost)

add_subdirectory(engine)
add_subdirectory(image/oiio)
