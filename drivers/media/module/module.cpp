// The media module's entry point.
#include "drivers/media/module/module.hpp"

#include "drivers/media/module/libav.hpp"

extern "C" __attribute__((visibility("default"))) const tiltd::Codecs* TiltdCodecs2() {
  static constexpr tiltd::Codecs kCodecs{
      tiltd::DecodeStill,     tiltd::EncodeStillPng, tiltd::EncodeStillJpeg, tiltd::OpenVideoFile,
      tiltd::CreateVideoFile, tiltd::PaintPicture,   tiltd::EncodePicturePdf};
  // Every failure also comes back as a code, which becomes a message of ours.
  av_log_set_level(AV_LOG_QUIET);
  return &kCodecs;
}
