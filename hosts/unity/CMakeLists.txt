# The installed package holds the plugin too, so that it is all that a project needs.
if(LMCODEC_INSTALL)
  set(package ${CMAKE_INSTALL_DATADIR}/lmcodec/unity/org.lmcodec.unity)
  install(DIRECTORY Editor Runtime DESTINATION ${package})
  install(FILES package.json ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${package})
  install(TARGETS lmcodec LIBRARY DESTINATION ${package}/Plugins)
endif()
