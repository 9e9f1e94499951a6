#include "daemon/cli/commands/tracking/track.hpp"

#include <fmt/core.h>

#include <cstdio>

#include "daemon/cli/commands/tracking/annotation.hpp"
#include "daemon/cli/commands/tracking/sightings.hpp"
#include "daemon/cli/output.hpp"
#include "daemon/cli/rig_options.hpp"
#include "daemon/cli/signals.hpp"
#include "daemon/trial/rig_file/open_rig.hpp"
#include "drivers/media/media.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text_file.hpp"
#include "planner/files/plan_file.hpp"
#include "vision/tracker.hpp"

namespace tiltd {
namespace {

constexpr std::string_view kTrackedFile = "PICTURE";

// Before any work is done, so that a long video is not read in vain.
void CheckTrackOutputs(const Arguments& arguments, const std::filesystem::path& rig_file) {
  if (arguments.json() && arguments.Text("--csv") == "-") {
    throw InputError("--json and --csv - both need standard output; give --csv a file");
  }
  std::vector<std::filesystem::path> used = {arguments.Text(kTrackedFile), arguments.Text("--plan"),
                                             rig_file};
  if (arguments.Has("--empty")) used.emplace_back(arguments.Text("--empty"));
  for (const std::string_view option : {"--csv", "--annotate"}) {
    if (!arguments.Has(option) || arguments.Text(option) == "-") continue;
    const std::filesystem::path output = arguments.Text(option);
    std::error_code absent;
    for (const std::filesystem::path& other : used) {
      if (output == other || std::filesystem::equivalent(other, output, absent)) {
        throw InputError(
            {DisplayName(output)},
            fmt::format("this command uses the file already; give {} another", option));
      }
    }
    if (output.has_parent_path() && !std::filesystem::is_directory(output.parent_path(), absent)) {
      throw InputError({DisplayName(output)}, "its folder does not exist; create it first");
    }
    used.push_back(output);
  }
}

// Sends each frame's result to the terminal and to the table, and judges the whole.
class TrackOutput {
 public:
  TrackOutput(const Arguments& arguments, const Board& board, const VisionSettings& vision)
      : arguments_(arguments), board_(board), vision_(vision), table_(kSightingsCsvHeader) {}

  [[nodiscard]] cv::Mat Annotated(const Frame& frame, const Observation& seen) const {
    return Annotate(frame.image, board_, vision_, seen);
  }

  void Add(const Frame& frame, const Observation& seen, bool in_full) {
    ++frames_;
    if (!seen.HasView() && blind_frames_++ == 0) first_failure_ = seen.view;
    short_frames_ += seen.missing > 0 ? 1 : 0;
    most_missing_ = std::max(most_missing_, seen.missing);
    if (arguments_.Has("--csv")) table_ += SightingCsv(frame, seen);
    if (arguments_.json()) {
      Print(SightingJson(frame, board_, seen) + "\n");
    } else if (arguments_.Text("--csv") == "-") {
      Print(table_);
      table_.clear();
    } else if (!in_full) {
      Say(arguments_, SightingLine(frame, seen));
    } else if (seen.HasView()) {
      Say(arguments_, SightingInFull(board_, seen));
    } else if (seen.near_miss) {
      Say(arguments_, NearMissInFull(frame, board_, vision_, *seen.near_miss));
    }
  }

  [[nodiscard]] ExitStatus Finish() const {
    const std::string name = DisplayName(arguments_.Text(kTrackedFile));
    if (frames_ == 0) throw InputError({name}, "the video holds no whole frame; record it again");
    if (arguments_.Text("--csv", "-") != "-") WriteFile(arguments_.Text("--csv"), table_);
    const auto warn = [&](std::int64_t frames, std::string_view trouble) {
      const std::string where =
          frames_ > 1 ? fmt::format("in {} of {} frames, ", frames, frames_) : "";
      if (frames > 0) Warn(fmt::format("{}: {}{}", name, where, trouble));
    };
    warn(blind_frames_, Explain(first_failure_));
    warn(short_frames_, ExplainMissing(most_missing_));
    return blind_frames_ < frames_ ? ExitStatus::kGood : ExitStatus::kBadResult;
  }

 private:
  static void Print(const std::string& text) {
    if (std::fputs(text.c_str(), stdout) == EOF || std::fflush(stdout) != 0) {
      throw InputError("standard output cannot be written; check the disk or the pipe");
    }
  }

  const Arguments& arguments_;
  const Board& board_;
  const VisionSettings& vision_;
  std::string table_;
  std::int64_t frames_ = 0;
  std::int64_t blind_frames_ = 0;
  std::int64_t short_frames_ = 0;
  int most_missing_ = 0;
  View first_failure_ = View::kFound;
};

void TrackImage(const Arguments& arguments, Tracker& tracker, TrackOutput& output) {
  const Frame frame{ReadImage(arguments.Text(kTrackedFile))};
  const Observation& seen = tracker.Track(frame.image);
  if (arguments.Has("--annotate")) {
    WriteImage(arguments.Text("--annotate"), output.Annotated(frame, seen));
  }
  output.Add(frame, seen, true);
}

void TrackVideo(const Arguments& arguments, Tracker& tracker, TrackOutput& output) {
  VideoReader reader(arguments.Text(kTrackedFile));
  std::optional<VideoWriter> copy;
  if (arguments.Has("--annotate"))
    copy.emplace(arguments.Text("--annotate"), reader.FramesPerSecond());
  static std::atomic<bool> interrupted = false;
  StopOnSignals(interrupted);
  for (Frame frame; reader.Read(frame);) {
    const Observation& seen = tracker.Track(frame.image);
    if (copy) copy->Write(output.Annotated(frame, seen), frame.time_s);
    output.Add(frame, seen, false);
    if (!interrupted) continue;
    Warn(fmt::format("interrupted after frame {}; the files end there", frame.index));
    break;
  }
  if (copy) copy->Close();
}

// The picture itself may still be readable, so an empty one that is not is no error.
void ShowEmptyMaze(const std::filesystem::path& file, Tracker& tracker) {
  const View view = tracker.SetEmptyMaze(ReadImage(file));
  if (view == View::kFound || view == View::kAmbiguous) return;
  Warn(fmt::format("{}: not used as the empty maze, since {}", DisplayName(file), Explain(view)));
}

ExitStatus RunTrack(const Arguments& arguments) {
  const RigSettings rig = ChosenRig(arguments);
  CheckTrackOutputs(arguments, rig.file);
  const Board board = ReadPlanFile(arguments.Text("--plan")).board;
  // A picture is the virtual camera's only if the user says so.
  const bool rig_was_named = arguments.Has("--rig") || !rig.file.empty();
  const VisionSettings vision = rig_was_named ? VisionFor(rig) : rig.vision;
  Tracker tracker(board, vision);
  if (arguments.Has("--empty")) ShowEmptyMaze(arguments.Text("--empty"), tracker);
  TrackOutput output(arguments, board, vision);
  (IsImageFile(arguments.Text(kTrackedFile)) ? TrackImage : TrackVideo)(arguments, tracker, output);
  return output.Finish();
}

}  // namespace

Command TrackCommand() {
  return {
      "track",
      "Find a plan's maze and its tiles in an image or a video.",
      {{std::string(kTrackedFile), "", "The image or video.", true},
       {"--plan", "PLAN", "The plan whose maze is in the picture.", true},
       {"--empty", "IMAGE", "A picture of the same maze without tiles. Tiles are what differs."},
       RigOption(),
       SetOption(),
       {"--csv", "FILE", "Write a row for each tile of each frame; - is standard output."},
       {"--annotate", "FILE",
        "Write a copy that shows what was seen: .png or .jpg, or for a video .mp4 or .mkv.", false,
        false, 'o'}},
      RunTrack};
}

}  // namespace tiltd
