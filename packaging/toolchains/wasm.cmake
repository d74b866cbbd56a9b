# WebAssembly with 128-bit SIMD, through Clang and wasi-libc. For the WASI SDK, set the variables
# WASI_CC and WASI_SYSROOT in the environment.
list(APPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR})
set(CMAKE_SYSTEM_NAME WASI)
set(CMAKE_SYSTEM_PROCESSOR wasm32)
set(CMAKE_C_COMPILER clang)
if(DEFINED ENV{WASI_CC})
  set(CMAKE_C_COMPILER $ENV{WASI_CC})
  set(CMAKE_SYSROOT $ENV{WASI_SYSROOT})
endif()
set(CMAKE_C_COMPILER_TARGET wasm32-wasi)
set(CMAKE_CXX_COMPILER ${CMAKE_C_COMPILER}++)
set(CMAKE_CXX_COMPILER_TARGET wasm32-wasi)
# Every browser that has the first has the others.
add_compile_options(-msimd128 -mnontrapping-fptoint -msign-ext)

# What the hosts and their libraries expect of POSIX.
add_compile_definitions(_WASI_EMULATED_SIGNAL _WASI_EMULATED_GETPID)
set(CMAKE_C_STANDARD_INCLUDE_DIRECTORIES ${CMAKE_CURRENT_LIST_DIR}/wasi-include)
set(CMAKE_CXX_STANDARD_INCLUDE_DIRECTORIES ${CMAKE_C_STANDARD_INCLUDE_DIRECTORIES})

set(system wasm)
include(${CMAKE_CURRENT_LIST_DIR}/target_only.cmake)
