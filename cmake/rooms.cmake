# The rooms of the code, lowest first. A room is a folder and a target. It may include the rooms
# that it USES, and those that they use; check_layers.cmake refuses any other include.

tiltd_room(planner/base LIBRARIES fmt::fmt nlohmann_json::nlohmann_json yaml-cpp)
tiltd_room(planner/model USES planner/base)
tiltd_room(planner/drawing USES planner/base)
tiltd_room(planner/files USES planner/model planner/drawing
           LIBRARIES PkgConfig::png PkgConfig::jpeg PkgConfig::dxflib PkgConfig::clipper
                     PkgConfig::pugixml)
tiltd_room(planner/physics USES planner/files LIBRARIES PkgConfig::box2d Threads::Threads)
tiltd_room(planner/search USES planner/model)
tiltd_room(planner/analysis USES planner/model)
tiltd_room(planner/cuts USES planner/analysis)
tiltd_room(planner/factory USES planner/cuts planner/physics)

tiltd_room(firmware/protocol)
tiltd_room(firmware/core USES firmware/protocol)
tiltd_room(firmware/avr USES firmware/core BUILT_ELSEWHERE)

tiltd_room(vision USES planner/model LIBRARIES opencv::imgproc)

tiltd_room(drivers/basics USES planner/base LIBRARIES opencv::core spdlog::spdlog Threads::Threads)
tiltd_room(drivers/field USES drivers/basics)
tiltd_room(drivers/media USES drivers/basics planner/drawing
           LIBRARIES opencv::imgproc ${CMAKE_DL_LIBS})
tiltd_room(drivers/media/module USES drivers/media BUILT_ELSEWHERE)
tiltd_room(drivers/camera USES drivers/media LIBRARIES PkgConfig::dc1394)
tiltd_room(drivers/mega USES drivers/basics firmware/protocol
           LIBRARIES Boost::headers PkgConfig::serialport tiltd_firmware_image)
tiltd_room(drivers/rig USES drivers/mega drivers/camera planner/model)
# The controller must get only pixels and serial bytes from it.
tiltd_room(drivers/virtual_rig USES drivers/rig drivers/field planner/physics
           LIBRARIES PkgConfig::simavr ONLY_FOR daemon/trial/rig_file/open_rig.cpp)

tiltd_room(daemon/trial/log USES planner/files drivers/basics)
tiltd_room(daemon/trial/control
           USES daemon/trial/log planner/search planner/physics vision drivers/field drivers/mega)
tiltd_room(daemon/trial/rig_file
           USES daemon/trial/control drivers/rig drivers/virtual_rig)
tiltd_room(daemon/trial/loop USES daemon/trial/rig_file)
tiltd_room(daemon/results/pictures USES planner/files drivers/media LIBRARIES gif)
tiltd_room(daemon/results/prediction USES daemon/results/pictures planner/physics)
tiltd_room(daemon/results/replay USES daemon/results/pictures daemon/trial/rig_file)
tiltd_room(daemon/results/report USES daemon/results/pictures daemon/trial/rig_file)
tiltd_room(daemon/commissioning USES daemon/trial/rig_file)
tiltd_room(daemon/field USES daemon/trial/loop daemon/commissioning firmware/core)
tiltd_room(daemon/service USES daemon/trial/loop daemon/results/replay daemon/results/report
           daemon/field
           LIBRARIES Boost::headers PkgConfig::systemd)
tiltd_room(daemon/cli
           USES daemon/service daemon/commissioning daemon/results/prediction planner/factory
                daemon/field
           LIBRARIES CLI11::CLI11)
