# Every path in the installed tree is relative, so the tree can be moved.
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/lmcodec)
set(data_folder ${CMAKE_INSTALL_DATADIR}/lmcodec)

install(TARGETS lmcodec_abi lmcodec ${archives} ${programs} EXPORT lmcodec
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}
        LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
if(modules)
  install(TARGETS ${modules} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
endif()
install(FILES ${PROJECT_SOURCE_DIR}/abi/lm_plugin.h TYPE INCLUDE)
foreach(program ${programs})
  install(FILES ${PROJECT_SOURCE_DIR}/hosts/${program}/${program}.1
          DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endforeach()

install(EXPORT lmcodec NAMESPACE lmcodec:: FILE lmcodecTargets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(lmcodecConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/lmcodecConfig.cmake cmake/lmcodecEngines.cmake cmake/lmcodecLightmaps.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/lmcodecConfigVersion.cmake
        DESTINATION ${package_folder})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/hosts/common/engine/tables/
        DESTINATION ${package_folder}/engines)

file(RELATIVE_PATH includedir_from_pkgconfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
set(plugin_file $<TARGET_FILE_NAME:lmcodec>)
list(TRANSFORM CMAKE_DL_LIBS PREPEND -l OUTPUT_VARIABLE loader_flags)
configure_file(cmake/lmcodec.pc.in lmcodec.pc.in @ONLY)
file(GENERATE OUTPUT lmcodec.pc INPUT ${CMAKE_CURRENT_BINARY_DIR}/lmcodec.pc.in)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/lmcodec.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(FILES ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC RENAME copyright)
if(EXISTS ${LMCODEC_LIBRARIES}/licences)
  install(DIRECTORY ${LMCODEC_LIBRARIES}/licences TYPE DOC)
endif()
include(cmake/docs.cmake)
install(FILES ${PROJECT_SOURCE_DIR}/hosts/examples/host.c DESTINATION ${data_folder}/examples)
install(PROGRAMS ${PROJECT_SOURCE_DIR}/hosts/examples/host.py DESTINATION ${data_folder}/examples)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/hosts/web DESTINATION ${data_folder}
        FILES_MATCHING REGEX "\\.(html|js|css)$" PATTERN __pycache__ EXCLUDE
        PATTERN converter EXCLUDE)
install(FILES ${PROJECT_BINARY_DIR}/wasm/lmcodec.html DESTINATION ${data_folder}/web OPTIONAL)
