cmake_minimum_required(VERSION 3.21)
project(lmcodec VERSION 1.1.0 DESCRIPTION "Lightmap compressor" LANGUAGES C)

if(CMAKE_C_COMPILER_ID STREQUAL "MSVC")
  message(FATAL_ERROR
          "cl.exe cannot build lmcodec, whose kernels use the vector extensions of GCC and Clang. "
          "In the Visual Studio Installer add \"C++ Clang tools for Windows\". Then delete this "
          "build folder, and configure with -T ClangCL, or with -G Ninja "
          "-DCMAKE_C_COMPILER=clang-cl -DCMAKE_CXX_COMPILER=clang-cl. "
          "Your own code can stay with cl.exe: it needs only lm_plugin.h and lmcodec.dll.")
endif()

option(LMCODEC_HOSTS "Build the hosts whose libraries are installed" ${PROJECT_IS_TOP_LEVEL})
option(LMCODEC_INSTALL "Generate the install rules" ${PROJECT_IS_TOP_LEVEL})
option(LMCODEC_STATIC "Build the plugin as a static library too" ON)
option(LMCODEC_TESTS "Build the tests and the benchmark" OFF)
option(LMCODEC_AVX "On x86-64, build the AVX2 and AVX-512 kernels too" ON)
option(LMCODEC_WERROR "Treat warnings in the product's source as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(GNUInstallDirs)
set(CMAKE_C_STANDARD 11)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
if(MSVC)
  # The hosts' and the plugin's calls are standard C.
  add_compile_definitions(_CRT_SECURE_NO_WARNINGS)
endif()

# C++ serves only the shims, so the plugin builds without it.
include(CheckLanguage)
check_language(CXX)
if(CMAKE_CXX_COMPILER)
  enable_language(CXX)
endif()

# target_compile_options for GCC's flags. clang-cl would ignore them, or take them for others.
function(lmcodec_compile_options target scope)
  set(flags ${ARGN})
  if(MSVC)
    list(TRANSFORM flags PREPEND /clang:)
  endif()
  target_compile_options(${target} ${scope} ${flags})
endfunction()

function(lmcodec_warnings target)
  lmcodec_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion)
  if(LMCODEC_WERROR)
    lmcodec_compile_options(${target} PRIVATE -Werror)
  endif()
endfunction()

add_library(lmcodec_abi INTERFACE)
target_include_directories(lmcodec_abi INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/abi>)

function(lmcodec_add_folders)
  foreach(folder ${ARGN})
    add_subdirectory(${folder})
  endforeach()
endfunction()

add_subdirectory(plugin)
if(LMCODEC_HOSTS)
  lmcodec_add_folders(hosts/common hosts/avif hosts/lmconvert hosts/lmktx hosts/oiio hosts/lmedit
                      hosts/blender hosts/examples hosts/npm hosts/godot hosts/unity)
endif()
if(WASI)
  add_subdirectory(hosts/wasm)
endif()
if(LMCODEC_TESTS AND WASI)
  enable_testing()
  add_subdirectory(tests/wasm)
elseif(LMCODEC_TESTS AND CMAKE_CROSSCOMPILING)
  enable_testing()
  lmcodec_add_folders(tests/abi tests/system tests/ports)
elseif(LMCODEC_TESTS)
  enable_testing()
  lmcodec_add_folders(tests/support tests/unit tests/abi tests/hosts tests/bench tests/fuzz
                      tests/system tests/compat tests/figures tests/packaging tests/editors
                      tests/engines)
elseif(TARGET lmhost AND PROJECT_IS_TOP_LEVEL)
  # packaging/run compresses its sample.
  add_subdirectory(tests/support EXCLUDE_FROM_ALL)
endif()
add_subdirectory(packaging)
