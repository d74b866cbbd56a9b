# 64-bit ARM Linux. Tests run under qemu-user.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_C_COMPILER aarch64-linux-gnu-gcc)
find_program(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)

set(system arm64)
set(tree /usr/aarch64-linux-gnu)
set(CMAKE_FIND_ROOT_PATH ${tree})
include(${CMAKE_CURRENT_LIST_DIR}/target_only.cmake)

# Without the libraries, only the plugin is built.
if(EXISTS ${LMCODEC_LIBRARIES}/stamps/sysroot)
  set(tree ${LMCODEC_LIBRARIES})
  set(CMAKE_SYSROOT ${tree})
  set(ENV{PKG_CONFIG_SYSROOT_DIR} ${tree})
  set(ENV{PKG_CONFIG_LIBDIR} ${tree}/usr/lib/aarch64-linux-gnu/pkgconfig)
endif()
set(CMAKE_CROSSCOMPILING_EMULATOR qemu-aarch64 -cpu cortex-a72 -L ${tree})
