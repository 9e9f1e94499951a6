# These use the built program as a user would. Debian's Selenium is for the system's interpreter.
file(GLOB lab_tests CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*_test.py)
foreach(lab_test IN LISTS lab_tests)
  cmake_path(GET lab_test STEM lab_name)
  add_test(NAME Lab.${lab_name} COMMAND /usr/bin/python3 -B ${lab_test} -v)
  set_tests_properties(Lab.${lab_name} PROPERTIES ENVIRONMENT TILTD_BUILD=${PROJECT_BINARY_DIR})
endforeach()
set_tests_properties(Lab.installed_test PROPERTIES LABELS installed)
