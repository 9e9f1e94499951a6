cmake_minimum_required(VERSION 3.25)
project(tiltd VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Planner and closed-loop controller for tilt assembly on a coil rig")

option(TILTD_TESTS "Build the tests and benchmarks" OFF)
option(TILTD_SANITIZE "Build with ASan and UBSan" OFF)
option(TILTD_FUZZ "Build the libFuzzer targets (needs clang++)" OFF)
option(TILTD_LINT "Describe every source for clang-tidy, and build nothing" OFF)

include(GNUInstallDirs)
include(cmake/compiler.cmake)
include(cmake/libraries.cmake)
include(cmake/targets.cmake)
enable_testing()

add_subdirectory(firmware)
include(cmake/rooms.cmake)
set_source_files_properties(planner/base/version.cpp PROPERTIES
  COMPILE_DEFINITIONS TILTD_VERSION="${PROJECT_VERSION}" SKIP_UNITY_BUILD_INCLUSION ON)

add_executable(tiltd daemon/cli/main.cpp)
target_link_libraries(tiltd PRIVATE tiltd_daemon_cli)
install(TARGETS tiltd)

tiltd_include_rules(planner vision drivers daemon systemd)

if(TILTD_TESTS)
  include(tests/tests.cmake)
endif()
if(TILTD_FUZZ OR TILTD_LINT)
  include(tests/fuzz/fuzzers.cmake)
endif()
