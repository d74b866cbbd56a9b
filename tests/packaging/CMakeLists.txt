find_program(LMCODEC_PYTHON python3 HINTS /usr/bin REQUIRED)

set(tests source)
if(TARGET lmconvert AND TARGET samples)
  list(APPEND tests package)
endif()
foreach(name ${tests})
  add_test(NAME packaging_${name}
           COMMAND ${LMCODEC_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
  set_tests_properties(packaging_${name} PROPERTIES LABELS packaging COST 100 ENVIRONMENT
                       "LMCODEC_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/hosts")
endforeach()
