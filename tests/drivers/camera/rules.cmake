# drivers_tests holds the stand-in FireWire bus itself. This copy is for preloading into tiltd.
file(GLOB firewire_sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/firewire/*.cpp)
add_library(stand_in_firewire MODULE ${firewire_sources})
set_target_properties(stand_in_firewire PROPERTIES PREFIX "")
if(TARGET daemon_tests)
  add_dependencies(daemon_tests stand_in_firewire)
endif()
