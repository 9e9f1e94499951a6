# One test program per code folder, and the benchmarks.
find_package(GTest REQUIRED)
find_package(benchmark REQUIRED)
include(GoogleTest)

file(GLOB support_sources CONFIGURE_DEPENDS tests/support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support PUBLIC tiltd_planner_files GTest::gmock)
set_source_files_properties(tests/support/paths.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
  COMPILE_DEFINITIONS "TILTD_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";TILTD_BUILD_DIR=\"${PROJECT_BINARY_DIR}\"")

foreach(folder planner vision firmware drivers daemon)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS tests/${folder}/*.cpp)
  add_executable(${folder}_tests ${sources})
  target_link_libraries(${folder}_tests PRIVATE test_support GTest::gmock_main)
  # The work under test is in the libraries; optimising assertions only slows the build.
  target_compile_options(${folder}_tests PRIVATE -Og)
  file(GLOB_RECURSE headers tests/${folder}/*.hpp)
  tiltd_link_included_rooms(${folder}_tests ${sources} ${headers})
  gtest_discover_tests(${folder}_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
endforeach()
add_dependencies(daemon_tests tiltd)

# These use the built program as a user would. Debian's libraries are for the system's interpreter.
file(GLOB_RECURSE python_tests CONFIGURE_DEPENDS tests/daemon/*_test.py tests/systemd/*_test.py
     tests/cmake/*_test.py)
foreach(python_test IN LISTS python_tests)
  cmake_path(GET python_test STEM name)
  add_test(NAME Lab.${name} COMMAND /usr/bin/python3 -B ${python_test} -v)
  set_tests_properties(Lab.${name} PROPERTIES
    ENVIRONMENT "TILTD_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/support")
endforeach()
set_tests_properties(Lab.installed_test PROPERTIES LABELS installed)

file(GLOB bench_sources CONFIGURE_DEPENDS tests/bench/*.cpp)
add_executable(tiltd_bench EXCLUDE_FROM_ALL ${bench_sources})
target_link_libraries(tiltd_bench PRIVATE tiltd_daemon_cli test_support benchmark::benchmark)
add_dependencies(tiltd_bench tiltd)

tiltd_include_rules(tests)
