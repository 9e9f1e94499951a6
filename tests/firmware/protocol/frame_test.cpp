#include <gmock/gmock.h>

#include <set>

#include "firmware/protocol/pins.hpp"
#include "planner/base/random.hpp"
#include "tests/firmware/frames.hpp"

namespace tiltd {
namespace {

using testing::ElementsAre;

Decoded RandomMessage(Random& random) {
  Decoded message{protocol::Type::kDrive, random.Between(0, 255), {}};
  message.payload.resize(random.Between(0, protocol::kMaxPayload));
  for (std::uint8_t& byte : message.payload) {
    byte = random.Chance(0.3) ? protocol::kStopByte : random.Between(0, 255);
  }
  return message;
}

std::vector<std::uint8_t> Encoded(const Decoded& message) {
  return FrameOf(message.type, message.sequence, message.payload.data(), message.payload.size());
}

TEST(Crc16, HasTheCataloguesCheckValue) { EXPECT_EQ(protocol::Crc16("123456789", 9), 0x29B1); }

TEST(Crc16, EqualsDivisionBitByBit) {
  Random random(1);
  for (int i = 0; i < 10000; ++i) {
    const int crc = random.Between(0, 0xFFFF);
    const int byte = random.Between(0, 255);
    int slow = crc ^ (byte << 8);
    for (int bit = 0; bit < 8; ++bit) slow = (slow << 1) ^ ((slow & 0x8000) != 0 ? 0x11021 : 0);
    ASSERT_EQ(protocol::AddToCrc(crc, byte), slow);
  }
}

TEST(Frames, MatchTheExampleInTheManual) {
  EXPECT_THAT(FrameOf(protocol::Type::kPing, 0x21),
              ElementsAre(0x7E, 0x06, 0x7D, 0x01, 0x83, 0xEA, 0x7E));
}

TEST(Frames, AreFoundAfterAnyRubbishAndHoldNoReservedByte) {
  Random random(2);
  for (int i = 0; i < 2000; ++i) {
    const Decoded message = RandomMessage(random);
    std::vector<std::uint8_t> line = Encoded(message);
    ASSERT_LE(line.size(), protocol::kMaxEncodedFrame);
    for (const std::uint8_t byte : line) ASSERT_TRUE(byte != 0x18 && byte != 0x1B && byte != '!');
    for (int n = random.Between(0, 200); n > 0; --n)
      line.insert(line.begin(), random.Between(0, 255));
    ASSERT_THAT(DecodeAll(line), ElementsAre(message));
  }
}

TEST(Frames, WithAFlippedBitOrALostByteAreDropped) {
  Random random(3);
  for (int i = 0; i < 30; ++i) {
    const std::vector<std::uint8_t> whole = Encoded(RandomMessage(random));
    for (std::size_t at = 1; at < whole.size(); ++at) {
      std::vector<std::uint8_t> flipped = whole;
      flipped[at] ^= 1 << random.Between(0, 7);
      std::vector<std::uint8_t> shortened = whole;
      shortened.erase(shortened.begin() + static_cast<long>(at));
      ASSERT_TRUE(DecodeAll(flipped).empty() && DecodeAll(shortened).empty()) << i << " " << at;
    }
  }
}

TEST(StopDetector, NeedsAnUnbrokenRun) {
  protocol::StopDetector detector;
  std::vector<bool> stops;
  for (const int byte : {0x18, 0x18, 0, 0x18, 0x18, 0x18, 0x18, 0})
    stops.push_back(detector.Push(byte));
  EXPECT_THAT(stops, ElementsAre(false, false, false, false, false, true, true, false));
}

// The firmware and the emulator share this table, so only the schematic can check it.
TEST(Pins, LieWhereTheSchematicHasThem) {
  const auto place = [](int pin) {
    return protocol::LocatePin(pin).port + std::to_string(protocol::LocatePin(pin).bit);
  };
  std::string listed;
  for (const int pin : {2, 3, 4, 7, 8, 9, 10, 11, 12, 13, 22, 30, 38, 41, 42, 53})
    listed += place(pin);
  EXPECT_EQ(listed, "E4E5G5H4H5H6B4B5B6B7A0C7D7G0L7B0");
  std::set<std::string> places;
  for (int pin = 0; pin <= 53; ++pin) places.insert(place(pin));
  EXPECT_EQ(places.size(), 54);
  EXPECT_EQ(protocol::PinRegisterOf('G'), 0x32);
  EXPECT_EQ(protocol::PinRegisterOf('H'), 0x100);
  EXPECT_EQ(protocol::PinRegisterOf('L'), 0x109);
}

}  // namespace
}  // namespace tiltd
