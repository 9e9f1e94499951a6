// The real port code by the wall clock, against the emulated Mega on a pseudo-terminal.
#include "drivers/mega/mega_connection.hpp"

#include <fcntl.h>
#include <gmock/gmock.h>
#include <poll.h>

#include "drivers/basics/wall_clock.hpp"
#include "drivers/mega/serial_port.hpp"
#include "drivers/virtual_rig/electronics/mega_terminal.hpp"
#include "planner/base/errors.hpp"
#include "tests/support/process.hpp"

namespace tiltd {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr double kPatience_s = 60;

// Host and Mega take turns on one thread, so a loaded machine holds both up alike.
class MegaOnAPort : public testing::Test {
 protected:
  void Plug() {
    mega.emplace(settings, ElectronicsSettings{});
    terminal.emplace(*mega, settings.port);
  }

  void Unplug() { terminal.reset(); }

  bool Await(MegaConnection& connection, const std::function<bool()>& done,
             double limit_s = kPatience_s) {
    const auto serve = [&] {
      if (terminal) terminal->Serve();
      return done();
    };
    return connection.RunUntil(serve, limit_s);
  }

  bool Await(MegaConnection& connection, LinkState state) {
    return Await(connection, [&] { return connection.link().state() == state; });
  }

  TemporaryFolder folder;
  MegaSettings settings{.port = folder / "mega", .reply_timeout_s = 5};
  std::optional<Electronics> mega;
  std::optional<MegaTerminal> terminal;
};

TEST_F(MegaOnAPort, ReconnectsDisarmedToAMegaThatComesBackUnderAnotherName) {
  Plug();
  MegaConnection connection(settings);
  connection.link().Arm();
  connection.link().SetCurrents({1});
  ASSERT_TRUE(Await(connection, [&] { return mega->currents_A()[0] > 0.9; }));

  const std::filesystem::path old_device = terminal->device();
  Electronics other(settings, {});
  MegaTerminal other_terminal(other, folder / "other");
  Unplug();
  ASSERT_TRUE(Await(connection, LinkState::kFaulted));
  std::filesystem::create_symlink(other_terminal.device(), settings.port);
  ASSERT_NE(other_terminal.device(), old_device);
  ASSERT_TRUE(Await(connection, [&] {
    other_terminal.Serve();
    return connection.link().connected() && other.time_s() > 1;
  }));
  EXPECT_NE(connection.link().state(), LinkState::kArmed);
  EXPECT_EQ(other.temperatures_C()[0], 25) << "it never carried a current";
  for (const auto& file : std::filesystem::directory_iterator("/proc/self/fd")) {
    std::error_code ignored;
    EXPECT_NE(read_symlink(file, ignored).string(), old_device.string() + " (deleted)");
  }
}

TEST_F(MegaOnAPort, NamesModemManagerAndConnectsThroughItsProbesWithoutDrivingACoil) {
  Plug();
  Descriptor prober = LockSerialPort(settings.port);
  const auto probe = [&] { return !prober.WriteAll("AT\r~\x78\xF0~AT+GCAP\r"); };
  MegaConnection connection(settings);
  EXPECT_FALSE(Await(connection, probe, SampleSize(1, 10)));
  EXPECT_THAT(connection.link().fault().value().message, HasSubstr("ModemManager"));
  EXPECT_EQ(mega->driver(0).commands(), 0);

  // It goes on writing while tiltd has the port.
  prober = Descriptor(open(settings.port.c_str(), O_WRONLY | O_NOCTTY));
  EXPECT_TRUE(Await(connection, [&] { return probe() || connection.link().connected(); }));
  EXPECT_EQ(connection.link().state(), LinkState::kReady);
  EXPECT_EQ(mega->temperatures_C()[0], 25);
}

TEST_F(MegaOnAPort, RetriesAVanishedPortAtItsPaceNamesBrlttyAndConnectsOnItsReturn) {
  Plug();
  const double start_s = WallClockSeconds();
  MegaConnection connection(settings);
  ASSERT_TRUE(Await(connection, [&] { return connection.link().firmware().has_value(); }));
  Unplug();
  ASSERT_TRUE(Await(connection, [&] { return connection.open_attempts() >= 4; }));
  EXPECT_GE(WallClockSeconds() - start_s, 3 * MegaConnection::kReopenPeriod_s);
  EXPECT_THAT([&] { connection.Connect(); },
              ThrowsMessage<RigFault>(AllOf(HasSubstr("missing"), HasSubstr("brltty"))));
  Plug();
  EXPECT_TRUE(Await(connection, LinkState::kReady));
}

TEST_F(MegaOnAPort, NamesTheProgramThatTakesTheAnswers) {
  settings.reply_timeout_s = 1;
  Plug();
  MegaConnection connection(settings);
  connection.link().Arm();
  ASSERT_TRUE(Await(connection, LinkState::kArmed));
  const Process reader({"sh", "-c", R"(exec < "$0"; echo open; exec cat)", settings.port});
  const Descriptor unread(open(settings.port.c_str(), O_RDONLY | O_NOCTTY | O_CLOEXEC));
  const auto let_the_reader_win = [&] {
    pollfd waiting{.fd = unread.get(), .events = POLLIN};
    return poll(&waiting, 1, 0) == 0;
  };
  ASSERT_TRUE(Await(connection, [&] {
    return Eventually(let_the_reader_win) && connection.link().state() == LinkState::kFaulted &&
           !connection.link().connected();
  }));
  EXPECT_EQ(connection.link().fault().value().name, "port");
  EXPECT_THAT(connection.link().fault().value().message, HasSubstr("another program, cat"));
}

// As a root program does, which an ordinary user cannot see.
TEST_F(MegaOnAPort, SaysThatAnotherProgramHasChangedThePortsRate) {
  Plug();
  settings.reply_timeout_s = 1;
  MegaConnection connection(settings);
  ASSERT_TRUE(Await(connection, LinkState::kReady));
  ASSERT_EQ(Process({"stty", "-F", settings.port, "9600"}).Wait().status, 0);
  // A pseudo-terminal carries bytes at any rate, so the Mega is left unserved instead.
  ASSERT_TRUE(
      connection.RunUntil([&] { return connection.link().fault().has_value(); }, kPatience_s));
  EXPECT_THAT(connection.link().fault().value().message, HasSubstr("another program has changed"));
}

// libserialport never opens a port here, so its termiox request cannot fail; this is that errno.
TEST_F(MegaOnAPort, SaysWhyAFileOrAForbiddenPortDoesNotOpen) {
  const std::string file = folder.Write("file", "precious");
  EXPECT_THAT([&] { OpenSerialPort(file); },
              ThrowsMessage<RigFault>(HasSubstr(file + " is not a serial port")));
  EXPECT_THAT(DescribePortError("/dev/ttyACM0", EACCES), HasSubstr("dialout"));
}

TEST(SerialPort, IsLockedUntilItIsClosed) {
  const TemporaryFolder folder;
  Electronics mega({}, {});
  const MegaTerminal terminal(mega, folder / "mega");
  Descriptor first = OpenSerialPort(folder / "mega");
  EXPECT_THAT([&] { OpenSerialPort(terminal.device()); },
              ThrowsMessage<RigFault>(HasSubstr("busy")));
  first = Descriptor();
  EXPECT_TRUE(OpenSerialPort(terminal.device()));
}

TEST_F(MegaOnAPort, ZeroesTheDriversWhenItIsClosed) {
  Plug();
  {
    MegaConnection connection(settings);
    connection.link().Arm();
    connection.link().SetCurrents({1});
    ASSERT_TRUE(Await(connection, [&] { return mega->currents_A()[0] > 0.9; }));
  }
  terminal->Exchange(mega->time_s() + 0.03);
  EXPECT_EQ(mega->drives()[0], 0);
}

}  // namespace
}  // namespace tiltd
