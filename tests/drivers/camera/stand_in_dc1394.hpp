// A stand-in for libdc1394 with one kind of camera on its bus, and the real library's traps.
#pragma once

#include <dc1394/dc1394.h>

#include <cstdint>
#include <functional>
#include <limits>
#include <map>
#include <vector>

namespace tiltd {

struct StandInBus {
  // What a test sets.
  std::vector<std::uint64_t> guids = {0x00b09d0100a01234};
  bool has_format7 = true;
  bool has_absolute_control = true;
  bool is_1394b = false;
  std::vector<dc1394color_coding_t> codings = {DC1394_COLOR_CODING_MONO8,
                                               DC1394_COLOR_CODING_MONO16};
  dc1394color_filter_t filter{};
  std::uint32_t data_depth = 12;
  bool has_bandwidth = true;
  bool has_cycle_timer = true;
  bool unplugged = false;
  std::int64_t frames_to_send = std::numeric_limits<std::int64_t>::max();
  // A pixel of a frame; the frames count from 0.
  std::function<unsigned(int x, int y, std::int64_t frame)> level = [](int, int, std::int64_t) {
    return 128U;
  };

  // What the camera is doing. A crashed program has left it sending, and waiting for a trigger.
  bool sending = true;
  bool awaits_trigger = true;
  dc1394speed_t speed = DC1394_ISO_SPEED_100;
  dc1394video_mode_t mode = DC1394_VIDEO_MODE_640x480_MONO8;
  dc1394color_coding_t coding = DC1394_COLOR_CODING_MONO8;
  int left = 0;
  int top = 0;
  int width = 640;
  int height = 480;
  std::uint32_t packet_bytes = 0;
  double fps = 15;
  std::map<dc1394feature_t, bool> manual;
  std::map<dc1394feature_t, double> values;
  double started_s = 0;  // Frame n begins n periods after this, by CLOCK_MONOTONIC.
  int open_handles = 0;
};

// Where the stand-in is preloaded into another program, a file named "silence" or "no-bandwidth"
// in the folder $STAND_IN_ORDERS brings that about.
StandInBus& TheStandInBus();

}  // namespace tiltd
