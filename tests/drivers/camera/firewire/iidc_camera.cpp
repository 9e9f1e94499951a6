// Offsets and bits are those of IIDC 1.31, as libdc1394's offsets.h and control.c read them.
#include "tests/drivers/camera/firewire/iidc_camera.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace tiltd {
namespace {

constexpr std::uint32_t kIidcRom = 0x400;
constexpr std::uint32_t kIidcCommands = 0xf00000;
constexpr std::uint32_t kIidcFormat7 = 0xf08000;
constexpr std::uint32_t kIidcAbsolutes = 0xf09000;  // Per feature: least, most, value and a gap.
constexpr std::uint32_t kIidcAbsoluteBytes = 16;
constexpr std::uint32_t kIidcUnitWidth_px = 4;
constexpr std::uint32_t kIidcUnitHeight_px = 2;
constexpr std::uint32_t kIidcUnitPacketBytes = 4;

// The standard counts bits from the top.
constexpr std::uint32_t IidcBit(int number, bool set = true) {
  return set ? 0x80000000U >> number : 0;
}
constexpr std::uint32_t IidcPair(std::uint32_t high, std::uint32_t low) { return high << 16 | low; }

struct IidcRange {
  std::uint32_t least_raw = 0;
  std::uint32_t most_raw = 255;
  float least = 0;
  float most = 100;
};

IidcRange IidcRangeOf(IidcFeatureId id) {
  if (id == IidcFeatureId::kShutter) return {1, 3843, 1e-4F, 0.1F};
  if (id == IidcFeatureId::kGain) return {100, 700, 0, 24};
  if (id == IidcFeatureId::kFrameRate) return {1, 1000, 1, 1000};
  return {};
}

}  // namespace

IidcCamera::IidcCamera(IidcModel made_as) : model(std::move(made_as)) {
  PowerUp();
  state.sending = true;
  state.features[IidcFeatureId::kTrigger].on = true;
}

void IidcCamera::PowerUp() {
  using enum IidcFeatureId;
  state = {.packet_bytes = model.boots_without_packet_size ? 0U : 1024U};
  for (const IidcFeatureId id : {kBrightness, kWhiteBalance, kShutter, kGain, kTrigger}) {
    state.features[id] = {.raw = IidcRangeOf(id).most_raw, .value = IidcRangeOf(id).most};
  }
  state.features[kFrameRate] = {.raw = 15, .value = 15};
}

std::vector<std::uint32_t> IidcCamera::Rom() const {
  const auto high = static_cast<std::uint32_t>(model.guid >> 32);
  const auto low = static_cast<std::uint32_t>(model.guid);
  // clang-format off
  return {0x04040000, 0x31333934, 0x2000a002, high, low,          // Bus information.
          2 << 16, 0x03000000 | high >> 8, 0xd1000001,            // Root directory.
          3 << 16, 0x1200a02d, 0x13000102, 0xd4000001,            // An IIDC 1.3x unit.
          4 << 16, 0x40000000 | kIidcCommands / 4, 0x81000003, 0x82000007, 0x38000010,
          4 << 16, 0, 0, 0x4e6f626f, 0x64790000,                  // "Nobody"
          4 << 16, 0, 0, 0x5374616e, 0x642d696e};                 // "Stand-in"
  // clang-format on
}

std::optional<std::uint32_t> IidcCamera::Read(std::uint32_t offset) const {
  if (offset >= kIidcAbsolutes) {
    const auto id = static_cast<IidcFeatureId>((offset - kIidcAbsolutes) / kIidcAbsoluteBytes);
    if (!model.has_absolute_control || !state.features.contains(id)) return std::nullopt;
    const std::uint32_t field = offset % kIidcAbsoluteBytes;
    if (field == 8) return std::bit_cast<std::uint32_t>(state.features.at(id).value);
    return std::bit_cast<std::uint32_t>(field == 0 ? IidcRangeOf(id).least : IidcRangeOf(id).most);
  }
  if (offset >= kIidcFormat7) return ReadFormat7(offset - kIidcFormat7);
  if (offset >= kIidcCommands) return ReadCommand(offset - kIidcCommands);
  const std::vector<std::uint32_t> rom = Rom();
  if (offset < kIidcRom || (offset - kIidcRom) / 4 >= rom.size()) return std::nullopt;
  return rom[(offset - kIidcRom) / 4];
}

std::optional<std::uint32_t> IidcCamera::ReadCommand(std::uint32_t offset) const {
  switch (offset) {
    case 0x100:  // V_FORMAT_INQ
      return IidcBit(0) | IidcBit(7, model.has_format7);
    case 0x180:  // V_MODE_INQ_0: 320x240 YUV and 640x480 mono.
      return IidcBit(1) | IidcBit(5);
    case 0x19c:  // V_MODE_INQ_7
      return IidcBit(0, model.has_format7);
    case 0x204:  // V_RATE_INQ_0_1 and _0_5: 15, 30 and 60 frames/s.
    case 0x214:
      return IidcBit(3) | IidcBit(4) | IidcBit(5);
    case 0x2e0:  // V_CSR_INQ_7_0
      return kIidcFormat7 / 4;
    case 0x400:  // BASIC_FUNC_INQ
      return IidcBit(8, model.is_1394b);
    case 0x404: {  // FEATURE_HI_INQ
      std::uint32_t present = 0;
      for (const auto& [id, feature] : state.features) present |= IidcBit(static_cast<int>(id));
      return present;
    }
    case 0x600:
      return state.rate << 29;
    case 0x604:
      return state.mode << 29;
    case 0x608:
      return state.format << 29;
    case 0x60c:
      return state.iso_data;
    case 0x614:
      return IidcBit(0, state.sending);
    case 0x630:
      return (PixelBytes() == 2 ? model.data_depth : 8) << 24;
    default:
      return ReadFeature(offset);
  }
}

std::optional<std::uint32_t> IidcCamera::ReadFeature(std::uint32_t offset) const {
  const std::uint32_t index = offset % 0x100 / 4;
  const auto found = state.features.find(static_cast<IidcFeatureId>(index));
  if (found == state.features.end()) return std::nullopt;
  const auto& [id, feature] = *found;
  switch (offset / 0x100) {
    case 5:  // Present, absolute, readable, switchable, automatic, manual, and the range.
      return IidcBit(0) | IidcBit(1, model.has_absolute_control) | IidcBit(4) | IidcBit(5) |
             IidcBit(6) | IidcBit(7, model.has_manual_control) | IidcRangeOf(id).least_raw << 12 |
             IidcRangeOf(id).most_raw;
    case 7:
      return (kIidcAbsolutes + index * kIidcAbsoluteBytes) / 4;
    case 8:
      return IidcBit(0) | IidcBit(1, feature.absolute) | IidcBit(6, feature.on) |
             IidcBit(7, feature.automatic) | feature.raw;
    default:
      return std::nullopt;
  }
}

std::optional<std::uint32_t> IidcCamera::ReadFormat7(std::uint32_t offset) const {
  const IidcRegion& region = state.region;
  switch (offset) {
    case 0x00:
      return IidcPair(kIidcSensorWidth_px, kIidcSensorHeight_px);
    case 0x04:
      return IidcPair(kIidcUnitWidth_px, kIidcUnitHeight_px);
    case 0x08:
      return IidcPair(region.left, region.top);
    case 0x0c:
      return IidcPair(region.width, region.height);
    case 0x10:
      return static_cast<std::uint32_t>(state.coding) << 24;
    case 0x14: {
      std::uint32_t offered = 0;
      for (const IidcCoding coding : model.codings) offered |= IidcBit(static_cast<int>(coding));
      return offered;
    }
    case 0x34:
      return region.width * region.height;
    case 0x38:  // TOTAL_BYTES_HI_INQ
    case 0x4c:  // UNIT_POSITION_INQ: zero means as the unit of size.
    case 0x50:  // FRAME_INTERVAL_INQ: zero means not given.
      return 0;
    case 0x3c:
      return FrameBytes();
    case 0x40:
      return IidcPair(kIidcUnitPacketBytes, LargestPacket());
    case 0x44:
      return IidcPair(state.packet_bytes, 0);
    case 0x48:
      return PacketsPerFrame();
    case 0x54:
      return ReadCommand(0x630);
    case 0x58:
      if (!model.filter) return std::nullopt;
      return static_cast<std::uint32_t>(*model.filter) << 24;
    case 0x7c:  // VALUE_SETTING
      return IidcBit(0) | IidcBit(8, state.error_flag_1);
    default:
      return std::nullopt;
  }
}

bool IidcCamera::Write(std::uint32_t offset, std::uint32_t value) {
  if (offset >= kIidcAbsolutes) {
    const auto id = static_cast<IidcFeatureId>((offset - kIidcAbsolutes) / kIidcAbsoluteBytes);
    if (!Read(offset) || offset % kIidcAbsoluteBytes != 8) return false;
    IidcFeature& feature = state.features[id];
    if (feature.absolute && !feature.automatic) feature.value = std::bit_cast<float>(value);
    return true;
  }
  if (offset >= kIidcFormat7) return WriteFormat7(offset - kIidcFormat7, value);
  return offset >= kIidcCommands && WriteCommand(offset - kIidcCommands, value);
}

bool IidcCamera::WriteCommand(std::uint32_t offset, std::uint32_t value) {
  if (offset / 0x100 == 8)
    return WriteFeature(static_cast<IidcFeatureId>(offset % 0x100 / 4), value);
  if (offset == 0x614) {
    state.sending = (value & IidcBit(0)) != 0;
    return true;
  }
  if (state.sending) return false;  // The video mode may change only while it is stopped.
  switch (offset) {
    case 0x600:
      state.rate = value >> 29;
      return true;
    case 0x604:
      state.mode = value >> 29;
      return true;
    case 0x608:
      state.format = value >> 29;
      return true;
    case 0x60c:
      state.iso_data = model.is_1394b ? value : value & 0xffff0000;
      return true;
    default:
      return false;
  }
}

bool IidcCamera::WriteFeature(IidcFeatureId id, std::uint32_t value) {
  if (!state.features.contains(id)) return false;
  IidcFeature& feature = state.features[id];
  const bool was_on = std::exchange(feature.on, (value & IidcBit(6)) != 0);
  if (!was_on && model.ignores_features_that_are_off) return true;
  feature.automatic = (value & IidcBit(7)) != 0 || !model.has_manual_control;
  feature.absolute = (value & IidcBit(1)) != 0 && model.has_absolute_control;
  if (!feature.automatic && !feature.absolute) feature.raw = value & 0xfff;
  return true;
}

bool IidcCamera::WriteFormat7(std::uint32_t offset, std::uint32_t value) {
  if (state.sending) return false;
  const int high = static_cast<int>(value >> 16);
  const int low = static_cast<int>(value & 0xffff);
  switch (offset) {
    case 0x08:
      state.region.left = high;
      state.region.top = low;
      return true;
    case 0x0c:
      if (high < model.narrowest_px && model.refusal != IidcRefusal::kErrorFlag) {
        return model.refusal == IidcRefusal::kKeepsOldSize;
      }
      state.region.width = high;
      state.region.height = low;
      return true;
    case 0x10:
      state.coding = static_cast<IidcCoding>(value >> 24);
      return true;
    case 0x44:
      state.packet_bytes = high;
      return true;
    case 0x7c:  // Setting_1: judge the registers as they now stand.
      if ((value & IidcBit(1)) != 0) state.error_flag_1 = !IsFormat7Valid();
      return true;
    default:
      return false;
  }
}

bool IidcCamera::IsFormat7Valid() const {
  const auto& [left, top, width, height] = state.region;
  return (left | width) % kIidcUnitWidth_px == 0 && (top | height) % kIidcUnitHeight_px == 0 &&
         width >= std::max(model.narrowest_px, 1) && height > 0 &&
         left + width <= kIidcSensorWidth_px && top + height <= kIidcSensorHeight_px &&
         std::ranges::count(model.codings, state.coding) > 0;
}

bool IidcCamera::IsStreaming() const {
  const bool mode_is_valid = state.format == 7 ? IsFormat7Valid() : state.mode == 5;
  return state.sending && !state.features.at(IidcFeatureId::kTrigger).on && mode_is_valid &&
         PacketBytes() > 0 && PacketBytes() % kIidcUnitPacketBytes == 0 &&
         PacketBytes() <= LargestPacket();
}

int IidcCamera::Channel() const {
  const bool b_mode = (state.iso_data & IidcBit(16)) != 0;
  return static_cast<int>(b_mode ? state.iso_data >> 8 & 0x3f : state.iso_data >> 28);
}

int IidcCamera::SpeedMbps() const {
  const bool b_mode = (state.iso_data & IidcBit(16)) != 0;
  return 100 << (b_mode ? state.iso_data & 7 : state.iso_data >> 24 & 3);
}

std::uint32_t IidcCamera::LargestPacket() const { return 1024 * SpeedMbps() / 100; }

IidcRegion IidcCamera::Picture() const {
  return state.format == 7 ? state.region : IidcRegion{70, 50, 640, 480};
}

std::uint32_t IidcCamera::PixelBytes() const {
  const bool deep = state.coding == IidcCoding::kMono16 || state.coding == IidcCoding::kRaw16;
  return state.format == 7 && deep ? 2 : 1;
}

std::uint32_t IidcCamera::FrameBytes() const {
  return Picture().width * Picture().height * PixelBytes();
}

// 640x480 mono has four rows to a packet at 60 frames/s.
std::uint32_t IidcCamera::PacketBytes() const {
  return state.format == 7 ? state.packet_bytes : 80U << state.rate;
}

std::uint32_t IidcCamera::PacketsPerFrame() const {
  return PacketBytes() == 0 ? 0 : (FrameBytes() + PacketBytes() - 1) / PacketBytes();
}

double IidcCamera::FramesPerSecond() const {
  const double most =
      state.format == 7 ? kFirewireCyclesPerSecond / PacketsPerFrame() : 1.875 * (1 << state.rate);
  const IidcFeature& rate = state.features.at(IidcFeatureId::kFrameRate);
  if (!rate.on || rate.automatic) return most;
  return std::min(most, rate.absolute ? rate.value : 1.0 * rate.raw);
}

void IidcCamera::Expose(std::int64_t frame, std::uint8_t* bytes) const {
  const auto [left, top, width, height] = Picture();
  const bool deep = PixelBytes() == 2;
  for (int y = top; y < top + height; ++y) {
    for (int x = left; x < left + width; ++x) {
      const unsigned level = model.level(x, y, frame);
      if (deep) *bytes++ = level >> 8;
      *bytes++ = level & 0xff;
    }
  }
}

}  // namespace tiltd
