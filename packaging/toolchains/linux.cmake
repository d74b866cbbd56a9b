# This machine, with the static libraries of `packaging/libraries linux`: for the Blender add-on.
set(system linux)
include(${CMAKE_CURRENT_LIST_DIR}/target_only.cmake)
