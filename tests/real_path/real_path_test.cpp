// The program on a rig that it takes for real: libdc1394 on the stand-in FireWire bus, and the
// firmware behind a pseudo-terminal. The virtual world is behind both, and knows the truth.
#include <fcntl.h>
#include <gmock/gmock.h>
#include <sys/file.h>
#include <sys/wait.h>

#include <fstream>
#include <nlohmann/json.hpp>
#include <opencv2/core.hpp>

#include "daemon/trial/rig_file/rig_settings.hpp"
#include "drivers/basics/wall_clock.hpp"
#include "drivers/rig/real_time.hpp"
#include "drivers/virtual_rig/paced_world.hpp"
#include "planner/files/plan_file.hpp"
#include "tests/drivers/camera/firewire/iidc_camera.hpp"
#include "tests/support/process.hpp"

namespace tiltd {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr double kRealPathPatience_s = 180;
constexpr double kNoCurrent_A = 0.01;
constexpr int kMostStarvedAttempts = 4;
constexpr int kLensPriority = 30;  // Light is never late.

class RealPath : public testing::Test {
 protected:
  void SwitchOn() {
    lens_.reset();
    truly_delivered.clear();
    struck = false;
    std::filesystem::remove_all(run_folder);
    std::filesystem::remove(folder / "interruption");
    paced_.emplace(WorldSetup{truth.mega, truth.virtual_rig.settings()}, plan_);
    lens_ = paced_->OpenCamera();
    // All is as shipped, but for patience with a busy machine.
    rig_file_ = folder.Write("rig.yaml",
                             "format: 1\nkind: real\ncamera: {max_age_ms: 1000}\n"
                             "board: {reply_timeout_s: 5, port: " +
                                 paced_->port() + "}\n");
    while (!ShowNextFrame()) {
    }
  }

  // `meanwhile` is called with each of the world's frames.
  Finished Run(
      std::vector<std::string> arguments, const std::function<void()>& meanwhile = [] {}) {
    Process process(Tiltd(std::move(arguments)),
                    {"TILTD_RIG=" + rig_file_, "STAND_IN_ORDERS=" + folder.path().string(),
                     "LD_PRELOAD=" + BuildPath("stand_in_firewire.so").string(),
                     "ASAN_OPTIONS=verify_asan_link_order=0"});
    const RealTimePriority priority(kLensPriority);
    for (const double until_s = WallClockSeconds() + kRealPathPatience_s;
         WallClockSeconds() < until_s;) {
      ShowNextFrame();
      meanwhile();
      siginfo_t child{};
      waitid(P_PID, process.pid(), &child, WEXITED | WNOHANG | WNOWAIT);
      if (child.si_pid != 0) return process.Wait();
    }
    return {.err = "it hangs, after: " + process.Err()};
  }

  // Without real-time priority a busy machine can starve the program, and the firmware then trips,
  // as it should. That alone earns another attempt, on a rig switched on afresh.
  Finished RunColumn3(
      int trials, const std::function<void()>& meanwhile = [] {}) {
    for (int attempt = 1;; ++attempt) {
      Finished run = Run(
          {"run", plan_path_, "--trials", std::to_string(trials), "--out", run_folder, "--json"},
          meanwhile);
      const bool starved = run.err.find("without real-time priority") != std::string::npos &&
                           run.err.find("heard nothing from the host") != std::string::npos;
      if (!starved || attempt == kMostStarvedAttempts) return run;
      ExpectNoCurrent();
      SwitchOn();
    }
  }

  [[nodiscard]] std::vector<bool> LoggedSuccesses() const {
    std::vector<bool> successes;
    std::ifstream log(run_folder + "/events.jsonl");
    for (std::string line; std::getline(log, line) && !log.eof();) {
      if (line.find("trial_finished") == std::string::npos) continue;
      successes.push_back(nlohmann::json::parse(line).at("success") == true);
    }
    return successes;
  }

  // Whether three bonded tiles lie in a straight line in the outlet. Magnets turn with the field.
  bool IsColumnTrulyDelivered() {
    const auto particles = paced_->With([](World& world) { return world.particles().truth(); });
    double longest_cells = 0;
    for (const Particle& particle : particles) {
      const bool is_there = particle.on_board || particle.delivered;
      if (!is_there || particle.body != particles[0].body) return false;
      if (!plan_.board.IsOutlet(particle.NearestCell())) return false;
      for (const Particle& other : particles) {
        longest_cells =
            std::max(longest_cells, Length(ToVec2(particle.at - other.at)) / kUnitsPerCell);
      }
    }
    return particles.size() == 3 && std::abs(longest_cells - 2) < 0.01;
  }

  double TrueCurrent() {
    return paced_->With([](World& world) {
      double peak_A = 0;
      for (const double coil_A : world.electronics().currents_A())
        peak_A = std::max(peak_A, std::abs(coil_A));
      return peak_A;
    });
  }

  void ExpectNoCurrent() {
    EXPECT_TRUE(Eventually([&] { return TrueCurrent() < kNoCurrent_A; }, 10)) << TrueCurrent();
  }

  void Load(int trial) {
    paced_->With([&](World& world) { world.Load(trial); });
  }

  TemporaryFolder folder;
  std::string run_folder = folder / "run";
  RigSettings truth;
  std::vector<bool> truly_delivered;
  bool struck = false;

 private:
  // The world's picture falls on the middle of the sensor.
  bool ShowNextFrame() {
    if (!lens_->Grab(frame_, 0.1)) return false;
    const int spare_x = (kIidcSensorWidth_px - frame_.image.cols) / 2;
    const int spare_y = (kIidcSensorHeight_px - frame_.image.rows) / 2;
    cv::copyMakeBorder(frame_.image, sensor_, spare_y, spare_y, spare_x, spare_x,
                       cv::BORDER_REPLICATE);
    flock(scene_.get(), LOCK_EX);
    EXPECT_EQ(pwrite(scene_.get(), sensor_.data, sensor_.total(), 0), sensor_.total());
    flock(scene_.get(), LOCK_UN);
    return true;
  }

  std::string plan_path_ = SourcePath("config/examples/column-3.yaml");
  Plan plan_ = ReadPlanFile(plan_path_);
  std::optional<PacedWorld> paced_;
  std::unique_ptr<Camera> lens_;
  std::string rig_file_;
  Descriptor scene_{open(folder.Write("scene", "").c_str(), O_WRONLY | O_CLOEXEC)};
  Frame frame_;
  cv::Mat sensor_;
};

TEST_F(RealPath, BuildsTheColumnThroughLibdc1394InFormat7AndTheFirmware) {
  SwitchOn();
  const Finished doctor = Run({"doctor"});
  ASSERT_THAT(doctor.out, HasSubstr("640x480 mono 8-bit, Format7 mode 0")) << doctor.err;
  ASSERT_FALSE(IsColumnTrulyDelivered());

  const Finished run = RunColumn3(2, [&] {
    if (!truly_delivered.empty() || LoggedSuccesses().empty()) return;
    truly_delivered.push_back(IsColumnTrulyDelivered());
    Load(2);
  });
  truly_delivered.push_back(IsColumnTrulyDelivered());
  ASSERT_EQ(run.status, 0) << run.err << run.out;
  EXPECT_EQ(nlohmann::json::parse(run.out).at("virtual"), false);
  EXPECT_THAT(LoggedSuccesses(), ElementsAre(true, true));
  EXPECT_THAT(truly_delivered, ElementsAre(true, true));
  ExpectNoCurrent();
  EXPECT_EQ(RunTiltd({"replay", run_folder}).status, 0);
}

TEST_F(RealPath, ATrialThatLosesATileIsNoSuccess) {
  truth.virtual_rig.settings().particles.loss_chance = 1;
  SwitchOn();
  const Finished run = RunColumn3(1);
  EXPECT_EQ(run.status, 1) << run.err << run.out;
  EXPECT_THAT(LoggedSuccesses(), ElementsAre(false));
  EXPECT_FALSE(IsColumnTrulyDelivered());
  ExpectNoCurrent();
}

TEST_F(RealPath, ACameraThatRebootsDuringAPushEndsTheRunWithZeroCurrent) {
  SwitchOn();
  const Finished run = RunColumn3(1, [&] {
    if (struck || TrueCurrent() < 1) return;
    folder.Write("interruption", "");
    struck = true;
  });
  EXPECT_TRUE(struck);
  EXPECT_EQ(run.status, 4);
  EXPECT_THAT(run.out + run.err, HasSubstr("no frame"));
  EXPECT_THAT(LoggedSuccesses(), ElementsAre());
  ExpectNoCurrent();
}

}  // namespace
}  // namespace tiltd
