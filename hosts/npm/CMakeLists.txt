# npm_package makes lmcodec-VERSION.tgz in the build folder. It needs `npm ci` in the checkout.
find_program(LMCODEC_NODE node)
find_program(LMCODEC_NPM npm)
if(LMCODEC_NODE AND LMCODEC_NPM AND PROJECT_IS_TOP_LEVEL)
  set(package ${CMAKE_CURRENT_BINARY_DIR}/package)
  add_custom_target(npm_package
      COMMAND ${CMAKE_COMMAND} -E env LMCODEC_BUILD_DIR=${PROJECT_BINARY_DIR}
              ${LMCODEC_NODE} ${CMAKE_CURRENT_SOURCE_DIR}/build.js ${package}
      COMMAND ${LMCODEC_NPM} pack ${package} --loglevel=warn
      WORKING_DIRECTORY ${PROJECT_BINARY_DIR} VERBATIM)
endif()
