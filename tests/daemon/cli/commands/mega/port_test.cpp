// The program and the real libserialport, over a stand-in for the kernel's USB serial ports.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <csignal>

#include "tests/support/process.hpp"

namespace tiltd {
namespace {

using testing::HasSubstr;
using testing::Not;

Finished RunOverUsbStandIn(const std::vector<std::string>& arguments,
                           std::vector<std::string> environment) {
  environment.push_back("LD_PRELOAD=" + BuildPath("usb_serial_kernel.so").string());
  environment.emplace_back("ASAN_OPTIONS=verify_asan_link_order=0");
  return Process(Tiltd(arguments), environment).Wait();
}

// The ports have numbers that no machine reaches, so the chosen one is reported as missing.
class PortFinder : public testing::Test {
 protected:
  PortFinder() { std::filesystem::create_directory(sysfs / "class"); }

  void Plug(const std::string& name, std::string_view vendor, std::string_view product) {
    const std::string device = "devices/usb1/1-" + name;
    const std::filesystem::path terminal = sysfs.path() / device / "interface/tty" / name;
    create_directories(terminal);
    if (!exists(terminal / "device")) std::filesystem::create_symlink("../..", terminal / "device");
    sysfs.Write(device + "/busnum", "1\n");
    sysfs.Write(device + "/devnum", "7\n");
    sysfs.Write(device + "/idVendor", vendor);
    sysfs.Write(device + "/idProduct", product);
    create_symlink(terminal, sysfs.path() / "class" / name);
  }

  void Unplug(const std::string& name) { std::filesystem::remove(sysfs.path() / "class" / name); }

  Finished Flash(std::vector<std::string> environment = {}) {
    environment.push_back("USB_SERIAL_CLASS=" + sysfs / "class");
    return RunOverUsbStandIn({"flash"}, environment);
  }

  TemporaryFolder sysfs;
};

TEST_F(PortFinder, TakesOnlyASingleGenuineMega) {
  const auto expect = [this](int status, const char* words) {
    const Finished flash = Flash();
    EXPECT_EQ(flash.status, status) << words;
    EXPECT_THAT(flash.err, HasSubstr(words));
  };
  Plug("ttyACM900", "2341", "0043");  // An Uno.
  expect(4, "no Arduino");
  Plug("ttyUSB900", "1a86", "7523");
  expect(2, "/dev/ttyUSB900 is a CH340");
  Plug("ttyACM901", "2341", "0042");
  expect(2, "several Megas");
  Unplug("ttyUSB900");
  expect(4, "/dev/ttyACM901 is missing");
  Plug("ttyACM902", "2a03", "0010");
  expect(2, "(/dev/ttyACM901, /dev/ttyACM902); name the rig's with --port");
}

TEST_F(PortFinder, FindsTheMegaWheneverAnotherPortVanishes) {
  Plug("ttyACM901", "2341", "0042");
  const std::string other = sysfs / "class/ttyACM900";
  int looks = 0;
  // Until the search ends before the unplug.
  for (; !std::filesystem::is_symlink(other); ++looks) {
    Plug("ttyACM900", "2341", "0043");
    const Finished flash =
        Flash({"USB_SERIAL_UNPLUG=" + other, fmt::format("USB_SERIAL_LOOKS={}", looks)});
    ASSERT_EQ(flash.status, 4) << "unplugged at look " << looks;
    ASSERT_THAT(flash.err, HasSubstr("/dev/ttyACM901 is missing")) << looks;
  }
  EXPECT_GT(looks, 10);
}

class ServedPort : public testing::Test {
 protected:
  void SetUp() override {
    ASSERT_TRUE(Eventually([this] { return std::filesystem::exists(port); }));
  }

  TemporaryFolder folder;
  std::string port = folder / "mega";
  Process rig{Tiltd({"virtual-rig", "--port", port})};
};

TEST_F(ServedPort, ABridgeThatTakesNoBytesDoesNotFreezeTheProgram) {
  const Finished doctor =
      RunOverUsbStandIn({"doctor", "--port", port}, {"USB_SERIAL_DEAF=" + port});
  EXPECT_EQ(doctor.status, 4);
  EXPECT_THAT(doctor.out, HasSubstr("lost"));
  EXPECT_THAT(doctor.err, Not(HasSubstr("gave up on the bridge")));
}

TEST_F(ServedPort, ABridgeThatHangsOnOpeningDoesNotFreezeTheProgram) {
  const Finished doctor =
      RunOverUsbStandIn({"doctor", "--port", port}, {"USB_SERIAL_MUTE=" + port});
  EXPECT_EQ(doctor.status, 4);
  EXPECT_THAT(doctor.out, HasSubstr("hangs on opening"));
  EXPECT_THAT(doctor.err, Not(HasSubstr("gave up on the bridge")));
}

TEST_F(ServedPort, AnEarlierHolderIsNamedInPlaceOfAMegaThatNeedsFlashing) {
  // Stopped, since a reader that races tiltd for each byte need not win them all.
  rig.Signal(SIGSTOP);
  const Process holder({"sh", "-c", R"(exec < "$0"; echo open; exec cat)", port});
  ASSERT_TRUE(Eventually([&] { return !holder.Out().empty(); }));
  const std::string named = fmt::format("another program, cat (process {})", holder.pid());
  const Finished doctor = RunTiltd({"doctor", "--port", port});
  EXPECT_EQ(doctor.status, 4);
  EXPECT_THAT(doctor.out, AllOf(HasSubstr(named), Not(HasSubstr("flash"))));
  EXPECT_THAT(RunTiltd({"flash", "--port", port}).err, HasSubstr(named));
}

TEST_F(ServedPort, AnUnplugDuringFlashingIsNoticedAndBlamedOnTheCable) {
  Process flash(Tiltd({"flash", "--port", port}));
  // avrdude's rate shows that it has the port.
  ASSERT_TRUE(Eventually([this] {
    return Process({"stty", "-F", port, "speed"}).Wait().out == "115200\n";
  }));
  rig.Signal(SIGKILL);
  const Finished ended = flash.Wait();
  EXPECT_EQ(ended.status, 4);
  EXPECT_THAT(ended.err, AllOf(HasSubstr("vanished during flashing"), HasSubstr("USB cable")));
}

}  // namespace
}  // namespace tiltd
