// Real avrdude through the real bootloader, between two tiltd processes.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <csignal>
#include <thread>

#include "drivers/mega/firmware_image.hpp"
#include "drivers/mega/mega_connection.hpp"
#include "drivers/mega/serial_port.hpp"
#include "tests/support/process.hpp"

namespace tiltd {
namespace {

using testing::HasSubstr;

class FlashTest : public testing::Test {
 protected:
  void SetUp() override {
    ASSERT_TRUE(Eventually([this] { return std::filesystem::exists(port); }));
  }

  TemporaryFolder folder;
  std::string port = folder / "mega";
  Process rig{Tiltd({"virtual-rig", "--port", port, "--blank"})};
};

TEST_F(FlashTest, WritesANewMegaAndThenARunningOneWhoseFaultItKeeps) {
  const auto flash_and_check = [this] {
    const Finished flash = RunTiltd({"flash", "--port", port, "--json"});
    ASSERT_EQ(flash.status, 0) << flash.err;
    EXPECT_THAT(flash.out, HasSubstr(fmt::format(R"("firmware":"{:04x}")", FirmwareImageCrc())));
  };
  const MegaSettings settings{.port = port, .reply_timeout_s = 5};
  ASSERT_NO_FATAL_FAILURE(flash_and_check());
  const Finished doctor = RunTiltd({"doctor", "--port", port});
  EXPECT_EQ(doctor.status, 0) << doctor.out;
  {
    MegaConnection dawdler(settings);
    MegaLink& link = dawdler.link();
    link.Arm();
    dawdler.RunUntil([&] { return !link.busy(); }, 60);
    while (link.state() == LinkState::kArmed) {
      std::this_thread::sleep_for(std::chrono::seconds(1));
      dawdler.RunUntil([&] { return link.state() != LinkState::kArmed; }, 0.5);
    }
  }
  ASSERT_NO_FATAL_FAILURE(flash_and_check());
  MegaConnection connection(settings);
  connection.Connect();
  EXPECT_EQ(connection.link().fault().value().name, "host-timeout");

  rig.Signal(SIGTERM);
  EXPECT_EQ(rig.Wait().status, 0);
  EXPECT_FALSE(std::filesystem::is_symlink(port));
}

TEST_F(FlashTest, NamesAMissingWrongOrBusyPortAndAMissingAvrdude) {
  const auto expect_fault = [](const Finished& flash, const char* words) {
    EXPECT_EQ(flash.status, 4);
    EXPECT_THAT(flash.err, HasSubstr(words));
  };
  expect_fault(RunTiltd({"flash", "--port", folder / "absent"}), "missing");
  expect_fault(RunTiltd({"flash", "--port", folder.Write("file", "")}), "not a serial port");
  expect_fault(Process(Tiltd({"flash", "--port", port}), {"PATH=" + folder.path().string()}).Wait(),
               "install the package avrdude");
  const std::string rig_file =
      folder.Write("rig.yaml", "format: 1\nboard: {port: /no/such/port}\n");
  expect_fault(RunTiltd({"flash", "--rig", rig_file}), "/no/such/port");
  EXPECT_EQ(RunTiltd({"flash", "--rig", "virtual"}).status, 2);
  const Descriptor other_tiltd = LockSerialPort(port);
  expect_fault(RunTiltd({"flash", "--port", port}), "busy");
}

TEST_F(FlashTest, GivesUpOnAMegaThatDoesNotAnswer) {
  rig.Signal(SIGSTOP);
  const Finished flash = RunTiltd({"flash", "--port", port});
  EXPECT_EQ(flash.status, 4);
  EXPECT_THAT(flash.err, HasSubstr("timeout"));
}

}  // namespace
}  // namespace tiltd
