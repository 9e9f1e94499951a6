cmake_minimum_required(VERSION 3.25)
project(tiltd VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Planner and closed-loop controller for tilt assembly on a coil rig")

option(TILTD_TESTS "Build the tests and benchmarks" OFF)
option(TILTD_SANITIZE "Build with ASan and UBSan" OFF)
option(TILTD_FUZZ "Build the libFuzzer targets (needs clang++)" OFF)
option(TILTD_LINT "Describe every source, in large units, for clang-tidy" OFF)

include(GNUInstallDirs)
include(cmake/compiler.cmake)
include(cmake/libraries.cmake)
include(cmake/folders.cmake)
enable_testing()

# Each folder is one target, and links only the folders that it may use.
add_subdirectory(firmware)

tiltd_folder(planner)
target_link_libraries(tiltd_planner
  PUBLIC fmt::fmt
  PRIVATE yaml-cpp PkgConfig::png PkgConfig::dxflib PkgConfig::clipper PkgConfig::pugixml)

tiltd_folder(vision)
target_link_libraries(tiltd_vision PUBLIC tiltd_planner opencv::imgproc)

tiltd_folder(drivers EXCLUDE drivers/media/module/)
target_link_libraries(tiltd_drivers
  PUBLIC tiltd_planner tiltd_protocol opencv::imgproc Boost::headers spdlog::spdlog
         PkgConfig::simavr PkgConfig::serialport PkgConfig::dc1394 Threads::Threads ${CMAKE_DL_LIBS})

tiltd_folder(daemon EXCLUDE daemon/main.cpp)
target_link_libraries(tiltd_daemon
  PUBLIC tiltd_vision tiltd_drivers nlohmann_json::nlohmann_json CLI11::CLI11
         PkgConfig::httplib PkgConfig::systemd gif)
set_source_files_properties(daemon/cli/version.cpp PROPERTIES
  COMPILE_DEFINITIONS TILTD_VERSION="${PROJECT_VERSION}" SKIP_UNITY_BUILD_INCLUSION ON)

add_executable(tiltd daemon/main.cpp)
target_link_libraries(tiltd PRIVATE tiltd_daemon)
install(TARGETS tiltd)

tiltd_include_rules(planner vision drivers daemon systemd)

if(TILTD_TESTS)
  include(tests/tests.cmake)
endif()
if(TILTD_FUZZ OR TILTD_LINT)
  include(tests/fuzz/fuzzers.cmake)
endif()
