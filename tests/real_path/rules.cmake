# The whole rig runs by the wall clock in these, so each has the machine to itself.
add_executable(real_path_tests ${CMAKE_CURRENT_LIST_DIR}/real_path_test.cpp)
target_link_libraries(real_path_tests PRIVATE tiltd_daemon_cli test_support GTest::gmock_main)
target_compile_options(real_path_tests PRIVATE -Og)
add_dependencies(real_path_tests tiltd stand_in_firewire)
gtest_discover_tests(real_path_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
  PROPERTIES RUN_SERIAL ON)
