# One test program per code folder, and the benchmarks.
find_package(GTest REQUIRED)
find_package(benchmark REQUIRED)
include(GoogleTest)

file(GLOB support_sources CONFIGURE_DEPENDS tests/support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support PUBLIC tiltd_planner GTest::gmock)
set_source_files_properties(tests/support/paths.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
  COMPILE_DEFINITIONS "TILTD_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";TILTD_BUILD_DIR=\"${PROJECT_BINARY_DIR}\"")

foreach(folder planner vision firmware drivers daemon)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS tests/${folder}/*.cpp)
  if(NOT sources)
    continue()
  endif()
  add_executable(${folder}_tests ${sources})
  target_link_libraries(${folder}_tests PRIVATE test_support GTest::gmock_main)
  # The work under test is in the libraries; optimising assertions only slows the build.
  target_compile_options(${folder}_tests PRIVATE -Og)
  if(folder STREQUAL planner)
    target_link_libraries(planner_tests PRIVATE tiltd_planner)
  elseif(folder STREQUAL daemon)
    target_link_libraries(daemon_tests PRIVATE tiltd_daemon)
    add_dependencies(daemon_tests tiltd)
  else()
    target_link_libraries(${folder}_tests PRIVATE tiltd_vision tiltd_drivers)
  endif()
  gtest_discover_tests(${folder}_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
endforeach()

file(GLOB bench_sources CONFIGURE_DEPENDS tests/bench/*.cpp)
add_executable(tiltd_bench EXCLUDE_FROM_ALL ${bench_sources})
target_link_libraries(tiltd_bench PRIVATE tiltd_daemon test_support benchmark::benchmark)
add_dependencies(tiltd_bench tiltd)

tiltd_include_rules(tests)
