# drivers_tests holds the stand-in for libdc1394 itself. This copy is for preloading into tiltd.
add_library(stand_in_dc1394 MODULE ${CMAKE_CURRENT_LIST_DIR}/stand_in_dc1394.cpp)
target_link_libraries(stand_in_dc1394 PRIVATE PkgConfig::dc1394)
set_target_properties(stand_in_dc1394 PROPERTIES PREFIX "")
if(TARGET daemon_tests)
  add_dependencies(daemon_tests stand_in_dc1394)
endif()
