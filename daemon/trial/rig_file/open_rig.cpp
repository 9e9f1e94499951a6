#include "daemon/trial/rig_file/open_rig.hpp"

#include "drivers/mega/firmware_image.hpp"
#include "drivers/rig/wall_clock_rig.hpp"
#include "drivers/virtual_rig/paced_world.hpp"
#include "drivers/virtual_rig/simulated_rig.hpp"

namespace tiltd {

RigSession OpenRig(const RigSettings& settings, const Plan& plan, std::uint64_t seed) {
  if (!settings.is_virtual()) {
    return RigSession(std::make_unique<WallClockRig>(
        settings.mega, [camera = settings.camera] { return OpenCamera(camera); }));
  }
  const WorldSetup setup{settings.mega, settings.virtual_rig.settings(), seed,
                         settings.workspace.tile_mm};
  if (settings.virtual_rig.settings().clock == VirtualClock::kWall)
    return RigSession(MakePacedRig(setup, plan));
  return RigSession(std::make_unique<SimulatedRig>(setup, plan));
}

VisionSettings VisionFor(const RigSettings& settings) {
  VisionSettings vision = settings.vision;
  const OpticsSettings& optics = settings.virtual_rig.settings().optics;
  if (settings.is_virtual() && !vision.orientation && optics.turn_deg == 0 && !optics.mirror) {
    vision.orientation = Orientation{};
  }
  return vision;
}

CameraFormat CameraFormatOf(const RigSettings& settings) {
  const CameraSettings& real = settings.camera;
  if (!settings.is_virtual()) return {real.width_px, real.height_px, real.fps};
  const VirtualSettings& world = settings.virtual_rig.settings();
  return {world.optics.width_px, world.optics.height_px, world.fps};
}

void ServeVirtualMega(const RigSettings& settings, const std::string& link, bool has_firmware,
                      const std::function<void(const std::string&)>& on_ready,
                      const std::atomic<bool>& stop) {
  const VirtualSettings& world = settings.virtual_rig.settings();
  Electronics electronics(WithTrueCoils(settings.mega, world), world.electronics,
                          {.bootloader = true, .image = has_firmware ? FirmwareImage() : ""});
  MegaTerminal terminal(electronics, link);
  on_ready(terminal.device());
  while (!stop) terminal.Serve();
}

VirtualSection::VirtualSection() : settings_(std::make_unique<VirtualSettings>()) {}

VirtualSection::VirtualSection(const VirtualSection& other)
    : settings_(std::make_unique<VirtualSettings>(other.settings())) {}

VirtualSection& VirtualSection::operator=(const VirtualSection& other) {
  if (this != &other) settings() = other.settings();
  return *this;
}

VirtualSection::~VirtualSection() = default;

std::vector<std::string_view> VirtualSection::FaultNames() { return tiltd::FaultNames(); }

void VirtualSection::ApplyFault(std::string_view name) { tiltd::ApplyFault(settings(), name); }

void VirtualSection::Check() const { CheckVirtualSettings(settings()); }

void ListFields(VirtualSection& section, FieldList& fields) {
  ListFields(section.settings(), fields);
}

}  // namespace tiltd
