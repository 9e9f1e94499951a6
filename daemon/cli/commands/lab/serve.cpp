// tiltd serve
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "daemon/cli/client/control_socket.hpp"
#include "daemon/cli/commands/lab/lab_commands.hpp"
#include "daemon/cli/output.hpp"
#include "daemon/cli/rig_options.hpp"
#include "daemon/cli/signals.hpp"
#include "daemon/service/api/plan_folder.hpp"
#include "daemon/service/service.hpp"
#include "daemon/service/systemd.hpp"
#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

// The file is chosen once: one that vanishes later is an error, never a change to the virtual rig.
Arguments WithRigNamed(Arguments arguments) {
  const std::filesystem::path file = ChosenRig(arguments).file;
  arguments.given["--rig"] = {file.empty() ? "virtual" : std::filesystem::absolute(file).string()};
  return arguments;
}

std::vector<std::string> RigOptionsOf(const Arguments& arguments) {
  std::vector<std::string> options = {"--rig=" + arguments.Text("--rig")};
  for (const std::string& setting : arguments.Texts("--set")) options.push_back("--set=" + setting);
  return options;
}

std::function<RigSettings()> RigReader(const Arguments& arguments) {
  return [arguments] {
    RigSettings rig = ChosenRig(arguments);
    rig.chosen_by = kChosenByService;
    return rig;
  };
}

std::filesystem::path DefaultRunsFolder() {
  const char* state = std::getenv("STATE_DIRECTORY");
  return std::filesystem::path(state != nullptr ? state : "") / "runs";
}

ExitStatus ServeRig(const Arguments& given) {
  const Arguments arguments = WithRigNamed(given);
  ServiceSettings settings{.socket = SocketToServe(arguments),
                           .runs = arguments.Text("--runs", DefaultRunsFolder().string()),
                           .plans = arguments.Text("--plans", ExamplesFolder().string()),
                           .read_rig = RigReader(arguments),
                           .rig_options = RigOptionsOf(arguments)};
  if (arguments.Has("--listen")) settings.listen = ParseListenAddress(arguments.Text("--listen"));
  if (arguments.Has("--token-file"))
    settings.access.token = ReadTokenFile(arguments.Text("--token-file"));
  if (arguments.Has("--public-url")) {
    settings.access.public_url = ParsePublicUrl(arguments.Text("--public-url"));
  }
  if (settings.access.token.empty() && !IsLoopbackHost(settings.listen.host)) {
    throw InputError(
        fmt::format("other machines could drive the rig through {}; give a token with "
                    "--token-file, or listen on 127.0.0.1",
                    settings.listen.host));
  }
  if (arguments.Has("--plans") && !std::filesystem::is_directory(settings.plans)) {
    throw InputError({settings.plans},
                     "is not a folder; give --plans the folder of your plan files");
  }
  static std::atomic<bool> end;
  StopOnSignals(end);
  StartServiceLog();
  Serve(settings, end, [&](const std::string& url) {
    if (arguments.json()) PrintJson({{"url", url}, {"socket", settings.socket.string()}});
  });
  return ExitStatus::kGood;
}

}  // namespace

Command ServeCommand() {
  return {"serve",
          "Own the rig, run queued plans, and serve the live page and its API.",
          {{"--listen", "HOST:PORT",
            fmt::format("Where the page is served. Default: {}:{}.", ListenAddress().host,
                        ListenAddress().port)},
           {"--public-url", "URL",
            "The page's address behind a reverse proxy, such as https://lab.example/rig/."},
           {"--token-file", "FILE", "Ask for this token; needed for any address but loopback."},
           {"--runs", "DIR", "Where runs are kept. Default: ./runs, or /var/lib/tiltd/runs."},
           {"--plans", "DIR", "The plans that the page offers. Default: the examples."},
           RigOption(),
           SetOption(),
           SocketOption()},
          ServeRig};
}

}  // namespace tiltd
