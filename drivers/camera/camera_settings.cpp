// The keys of the `camera` section.
#include "drivers/camera/camera_settings.hpp"

#include "planner/base/fields.hpp"

namespace tiltd {

void ListFields(CameraSettings& settings, FieldList& fields) {
  constexpr int kLongestSide_px = 8000;
  constexpr int kLargestIidcValue = 4095;
  fields.AddChoice("kind", settings.kind, {"ieee1394", "v4l2", "file"},
                   "A FireWire camera, a USB or other V4L2 camera, or a video or image file.");
  fields.Add("device", settings.device,
             "The GUID, the device such as /dev/video0, or the file. Empty: the only camera.");
  fields.Add("width_px", settings.width_px, 16, kLongestSide_px, "Width of the picture.");
  fields.Add("height_px", settings.height_px, 16, kLongestSide_px, "Height of the picture.");
  fields.Add("left_px", settings.left_px, -1, kLongestSide_px,
             "IEEE 1394: the picture's place on the sensor. -1 centres it.");
  fields.Add("top_px", settings.top_px, -1, kLongestSide_px, "As left_px, from the top.");
  fields.Add("fps", settings.fps, 5, 1000, "Frames per second.");
  fields.Add("shutter_ms", settings.shutter_ms, 0.01, 200, "Exposure time, which stays fixed.");
  fields.Add("shutter_raw", settings.shutter_raw, -1, kLargestIidcValue,
             "IEEE 1394: the exposure in the camera's own counts. -1 uses shutter_ms instead.");
  fields.Add("gain", settings.gain, 0, 1, "Amplification, as a share of the camera's range.");
  fields.Add("colour", settings.colour, "Whether to deliver colour, where the camera has it.");
  fields.AddChoice("bayer", settings.bayer, {"auto", "none", "rggb", "gbrg", "grbg", "bggr"},
                   "The sensor's colour mosaic. Anything but auto overrides the camera's word.");
  fields.AddChoice("bits", settings.bits, {"8", "16"}, "Bits per pixel on the cable.");
  fields.Add("format7_mode", settings.format7_mode, 0, 7, "IEEE 1394: which Format7 mode to use.");
  fields.Add("max_age_ms", settings.max_age_ms, 10, 1000,
             "A frame that has waited longer is never used.");
}

}  // namespace tiltd
