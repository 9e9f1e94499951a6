// A camera as the FireWire bus sees it: a configuration ROM, and the registers of IIDC 1.31.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <vector>

namespace tiltd {

inline constexpr int kIidcSensorWidth_px = 780;
inline constexpr int kIidcSensorHeight_px = 582;
inline constexpr double kFirewireCyclesPerSecond = 8000;

// The numbers are the standard's.
enum class IidcCoding { kMono8 = 0, kMono16 = 5, kRaw8 = 9, kRaw16 = 10 };
enum class IidcFilter { kRggb, kGbrg, kGrbg, kBggr };
enum class IidcFeatureId {
  kBrightness = 0,
  kWhiteBalance = 3,
  kShutter = 7,
  kGain = 8,
  kTrigger = 12,
  kFrameRate = 15
};

// How a camera turns down a region that its inquiry registers allow.
enum class IidcRefusal { kErrorFlag, kFailedWrite, kKeepsOldSize };

struct IidcModel {
  std::uint64_t guid = 0x00b09d0100a01234;
  bool has_format7 = true;
  bool has_absolute_control = true;
  bool has_manual_control = true;
  bool is_1394b = false;
  bool ignores_features_that_are_off = false;
  bool boots_without_packet_size = false;
  std::vector<IidcCoding> codings = {IidcCoding::kMono8, IidcCoding::kMono16};
  std::optional<IidcFilter> filter;  // Without one, its register does not answer.
  std::uint32_t data_depth = 12;
  int narrowest_px = 0;
  IidcRefusal refusal = IidcRefusal::kErrorFlag;
  // A pixel of the sensor; the frames count from 0.
  std::function<unsigned(int x, int y, std::int64_t frame)> level = [](int, int, std::int64_t) {
    return 128U;
  };
};

struct IidcFeature {
  bool on = false;
  bool automatic = true;
  bool absolute = false;
  std::uint32_t raw = 0;
  float value = 0;  // In seconds, decibels or frames per second.
};

struct IidcRegion {
  int left = 0;
  int top = 0;
  int width = 0;
  int height = 0;

  bool operator==(const IidcRegion&) const = default;
};

struct IidcState {
  bool sending = false;
  std::uint32_t format = 0;
  std::uint32_t mode = 1;
  std::uint32_t rate = 3;  // Of a fixed mode: 1.875 frames/s, doubled this often.
  std::uint32_t iso_data = 0;
  IidcRegion region{0, 0, kIidcSensorWidth_px, kIidcSensorHeight_px};
  IidcCoding coding = IidcCoding::kMono8;
  std::uint32_t packet_bytes = 0;
  bool error_flag_1 = false;
  std::map<IidcFeatureId, IidcFeature> features;
};

class IidcCamera {
 public:
  // As a program that crashed has left it: sending, and waiting for a trigger.
  explicit IidcCamera(IidcModel made_as = {});
  void PowerUp();

  [[nodiscard]] std::vector<std::uint32_t> Rom() const;
  // By offset in the node's register space. No value, or false, is an error response.
  [[nodiscard]] std::optional<std::uint32_t> Read(std::uint32_t offset) const;
  bool Write(std::uint32_t offset, std::uint32_t value);

  [[nodiscard]] bool IsStreaming() const;
  [[nodiscard]] int Channel() const;
  [[nodiscard]] int SpeedMbps() const;
  [[nodiscard]] std::uint32_t PacketBytes() const;
  [[nodiscard]] std::uint32_t PacketsPerFrame() const;
  [[nodiscard]] double FramesPerSecond() const;
  // Rows without gaps, and 16 bits big-endian.
  void Expose(std::int64_t frame, std::uint8_t* bytes) const;

  IidcModel model;
  IidcState state;

 private:
  [[nodiscard]] IidcRegion Picture() const;
  [[nodiscard]] std::uint32_t PixelBytes() const;
  [[nodiscard]] std::uint32_t FrameBytes() const;
  [[nodiscard]] std::uint32_t LargestPacket() const;
  [[nodiscard]] bool IsFormat7Valid() const;
  [[nodiscard]] std::optional<std::uint32_t> ReadCommand(std::uint32_t offset) const;
  [[nodiscard]] std::optional<std::uint32_t> ReadFeature(std::uint32_t offset) const;
  [[nodiscard]] std::optional<std::uint32_t> ReadFormat7(std::uint32_t offset) const;
  bool WriteCommand(std::uint32_t offset, std::uint32_t value);
  bool WriteFeature(IidcFeatureId id, std::uint32_t value);
  bool WriteFormat7(std::uint32_t offset, std::uint32_t value);
};

}  // namespace tiltd
