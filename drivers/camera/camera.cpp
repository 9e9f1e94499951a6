// Opens the kind of camera that the rig file names.
#include "drivers/camera/camera.hpp"

#include "drivers/camera/file_camera.hpp"
#include "drivers/camera/ieee1394/ieee1394_camera.hpp"
#include "drivers/camera/v4l2/v4l2_camera.hpp"

namespace tiltd {

std::unique_ptr<Camera> OpenCamera(const CameraSettings& settings) {
  if (settings.kind == CameraKind::kIeee1394) return OpenIeee1394Camera(settings);
  if (settings.kind == CameraKind::kV4l2) return OpenV4l2Camera(settings, SystemIoctl);
  return OpenFileCamera(settings);
}

}  // namespace tiltd
