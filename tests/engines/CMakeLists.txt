# Our files in the real engines. Each test_*.py is one test, and shares tests/hosts/hostlib.py.
if(NOT TARGET lmconvert)
  return()
endif()

file(GLOB tests CONFIGURE_DEPENDS test_*.py)
foreach(file ${tests})
  cmake_path(GET file STEM stem)
  string(REPLACE test_ engines_ name ${stem})
  add_test(NAME ${name} COMMAND ${LMCODEC_PYTHON} -B ${file})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 LABELS engines ENVIRONMENT
      "LMCODEC_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/hosts")
endforeach()
