// `tiltd field`: plays a field program, or the fields that a script sends.
#include <fmt/core.h>

#include "daemon/cli/client/rig_loan.hpp"
#include "daemon/cli/commands/commands.hpp"
#include "daemon/cli/commands/field/live_input.hpp"
#include "daemon/cli/commands/trials/trial_options.hpp"
#include "daemon/cli/rig_options.hpp"
#include "daemon/field/field_recorder.hpp"
#include "daemon/field/field_run.hpp"
#include "daemon/field/program_file.hpp"
#include "drivers/rig/coil_report.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

// A gap this long spans more than one of the drivers' frames, and so shows in the field.
constexpr double kNoticeableGap_s = 0.05;

std::string_view FieldRigWords(const RigSettings& rig) {
  return rig.is_virtual() ? "the VIRTUAL rig" : "the rig";
}

void NameFieldRig(const Arguments& arguments, const RigSettings& rig) {
  if (!rig.file.empty()) {
    Say(arguments, "Rig file: " + DisplayName(rig.file));
  } else if (!arguments.Has("--rig")) {
    Say(arguments, "No rig file is in use, so the virtual rig runs");
  }
}

ExitStatus ConcludeField(const Arguments& arguments, const FieldSummary& summary) {
  Say(arguments,
      fmt::format("Played {:.2f} s, with at most {:.2f} A in a coil{}", summary.rig_seconds,
                  summary.peak_current_A, summary.is_virtual ? " (virtual)" : ""));
  if (summary.longest_gap_s > kNoticeableGap_s) {
    Warn(fmt::format("this computer was held up, so the field once stood still for {:.0f} ms",
                     summary.longest_gap_s * 1000));
  }
  if (summary.dropped_frames > 0) {
    Warn(fmt::format("the video lacks {} frames, since its encoder fell behind",
                     summary.dropped_frames));
  }
  if (summary.coils_off) Say(arguments, "The coils are off");
  if (!summary.coils_off) Warn(UnconfirmedAdvice());
  Say(arguments, "Log: " + DisplayName(summary.directory));
  if (arguments.json()) PrintJson(FieldSummaryJson(summary));
  if (!summary.message.empty()) fmt::print(stderr, "tiltd: {}\n", summary.message);
  return StatusOf(summary);
}

ExitStatus PlayProgramFile(const Arguments& arguments) {
  const std::string file = arguments.Text("PROGRAM");
  const PreparedField field = PrepareField({ReadText(file, kMaxProgramBytes), DisplayName(file),
                                            arguments.Texts("--set"), arguments.Has("--record")},
                                           FindRigSettings(arguments.Text("--rig")));
  NameFieldRig(arguments, field.rig);
  for (const std::string& warning : field.warnings) Warn(warning);
  const FieldForecast& forecast = field.forecast;
  Say(arguments, fmt::format("{} takes {:g} s on {}, and warms a coil by up to {:.1f} K",
                             Printable(field.program.name), field.program.seconds(),
                             FieldRigWords(field.rig), forecast.warming_K));
  if (arguments.Has("--check")) {
    Say(arguments, "The rig can follow it. Nothing was played");
    if (!arguments.json()) return ExitStatus::kGood;
    PrintJson({{"rig_seconds", InThousandths(field.program.seconds())},
               {"peak_current_A", InThousandths(forecast.peak_current_A)},
               {"virtual", field.rig.is_virtual()},
               {"warming_K", InThousandths(forecast.warming_K)},
               {"warnings", field.warnings}});
    return ExitStatus::kGood;
  }
  int shown = 0;  // A repeated segment is shown once.
  const auto show = [&](const Json& event) {
    if (event["event"] == "field_cooling") {
      Say(arguments,
          fmt::format("Waiting about {} s for the coils to cool", event.value("seconds", 0)));
    } else if (event["event"] == "field_segment" && event.value("segment", 0) > shown) {
      Say(arguments, fmt::format("  {}: {}, for {:g} s", ++shown, event.value("field", ""),
                                 event.value("seconds", 0.0)));
    }
  };
  const FieldHooks hooks{&ControlsOfThisProcess().stop, show};
  const RigLoan loan(arguments, "field", field.rig.kind);
  return ConcludeField(arguments,
                       PlayField(field, OutputDirectory(arguments, field.program.name), hooks));
}

ExitStatus PlayStandardInput(const Arguments& arguments) {
  LiveField live(ChosenRig(arguments));
  NameFieldRig(arguments, live.rig());
  const auto show = [&](const Json& event) {
    if (event["event"] == "field_ready") {
      Say(arguments, fmt::format("Ready on {}. Each line holds its field for {} s",
                                 FieldRigWords(live.rig()), kLiveHold_s));
    } else if (event["event"] == "field_off" && event.value("silence", false)) {
      Warn(fmt::format("no line for {} s, so the coils go off until the next", kLiveHold_s));
    }
  };
  const FieldHooks hooks{&ControlsOfThisProcess().stop, show};
  const RigLoan loan(arguments, "field", live.rig().kind);
  const std::filesystem::path directory = OutputDirectory(arguments, "live");
  LiveInput input(live);
  FieldSummary summary = PlayLiveField(live, directory, arguments.Has("--record"), hooks);
  const std::optional<std::string> complaint = input.Finish();
  if (summary.end == RunEnd::kCompleted && summary.rig_seconds == 0) {
    summary.end = RunEnd::kStopped;
    summary.message =
        "the input ended before a field was played; wait for the line 'Ready', and keep the input "
        "open for as long as the field is to last";
  }
  const ExitStatus status = ConcludeField(arguments, summary);
  return complaint == summary.message ? ExitStatus::kBadInput : status;
}

ExitStatus RunFieldCommand(const Arguments& arguments) {
  if (arguments.Has("--live") == arguments.Has("PROGRAM")) {
    throw InputError("name a program, or ask for live control: tiltd field PROGRAM, or --live");
  }
  if (arguments.Has("--live") && arguments.Has("--check")) {
    throw InputError("--check needs a program; leave out --live");
  }
  return arguments.Has("--live") ? PlayStandardInput(arguments) : PlayProgramFile(arguments);
}

}  // namespace

std::vector<Command> FieldCommands() {
  return {{"field",
           "Play a program of uniform, rotating and oscillating fields and pulls.",
           {{"PROGRAM", "", "The field program."},
            {"--live", "",
             fmt::format("Take fields from the lines of standard input. Each holds for {} s.",
                         kLiveHold_s)},
            {"--check", "", "Only say whether the rig can follow the program."},
            RigOption(),
            SetOption(),
            SocketOption(),
            {"--record", "", "Keep a video."},
            {"--out", "DIR", "Where the log goes. Default: a new directory in ./runs.", false,
             false, 'o'}},
           RunFieldCommand}};
}

}  // namespace tiltd
