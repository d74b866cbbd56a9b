find_package(PkgConfig REQUIRED)
pkg_check_modules(OSMESA REQUIRED IMPORTED_TARGET osmesa)

add_library(lm_gl STATIC ${CMAKE_CURRENT_LIST_DIR}/gl.c)
target_include_directories(lm_gl PUBLIC ${CMAKE_CURRENT_LIST_DIR})
target_link_libraries(lm_gl PUBLIC lmcodec_abi PRIVATE PkgConfig::OSMESA)
