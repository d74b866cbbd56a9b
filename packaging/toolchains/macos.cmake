# arm64 macOS through Clang and LLD, with the SDK of `packaging/libraries macos`. Nothing runs.
set(CMAKE_SYSTEM_NAME Darwin)
set(CMAKE_SYSTEM_PROCESSOR arm64)
set(CMAKE_C_COMPILER clang)
set(CMAKE_C_COMPILER_TARGET arm64-apple-macos11)
set(CMAKE_CXX_COMPILER NOTFOUND CACHE FILEPATH "C++ compiler")
set(CMAKE_EXE_LINKER_FLAGS_INIT -fuse-ld=lld)
set(CMAKE_MODULE_LINKER_FLAGS_INIT -fuse-ld=lld)
find_program(CMAKE_AR llvm-ar)
find_program(CMAKE_RANLIB llvm-ranlib)
find_program(CMAKE_INSTALL_NAME_TOOL NAMES llvm-install-name-tool llvm-install-name-tool-14)
set(LMCODEC_STATIC OFF CACHE BOOL "LLD cannot merge Mach-O objects")

# The hosts are compiled but not linked, so the headers of the libraries for Linux will do.
set(system linux)
include(${CMAKE_CURRENT_LIST_DIR}/target_only.cmake)
cmake_path(REPLACE_FILENAME LMCODEC_LIBRARIES macos OUTPUT_VARIABLE sdk)
set(CMAKE_OSX_SYSROOT ${sdk} CACHE PATH "macOS's headers and link stubs")
