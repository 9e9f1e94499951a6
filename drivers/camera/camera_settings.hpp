// The `camera` section of the rig file.
#pragma once

#include <string>

namespace tiltd {

class FieldList;

enum class CameraKind { kIeee1394, kV4l2, kFile };

// The colours of the top left 2x2 pixels of a sensor's mosaic, row by row.
enum class BayerPattern { kAuto, kNone, kRggb, kGbrg, kGrbg, kBggr };

enum class PixelDepth { k8Bits, k16Bits };

struct CameraSettings {
  CameraKind kind = CameraKind::kIeee1394;
  std::string device;
  int width_px = 640;
  int height_px = 480;
  int left_px = -1;
  int top_px = -1;
  double fps = 60;
  double shutter_ms = 8;
  int shutter_raw = -1;
  double gain = 0;
  bool colour = false;
  BayerPattern bayer = BayerPattern::kAuto;
  PixelDepth bits = PixelDepth::k8Bits;
  int format7_mode = 0;
  double max_age_ms = 100;
};

void ListFields(CameraSettings& settings, FieldList& fields);

}  // namespace tiltd
