#include "daemon/service/service.hpp"

#include <fcntl.h>
#include <spdlog/spdlog.h>
#include <sys/file.h>

#include <cstring>

#include "daemon/service/api/api.hpp"
#include "daemon/service/http/capacity.hpp"
#include "daemon/service/http/http_server.hpp"
#include "daemon/service/lab/advice.hpp"
#include "daemon/service/systemd.hpp"

namespace tiltd {
namespace {

constexpr std::chrono::milliseconds kViewPeriod(50);
constexpr int kViewsPerWatchdogNotice = 10;

// The right to a socket's path. A lock, unlike the socket's file, cannot outlive a crash.
class SocketClaim {
 public:
  explicit SocketClaim(std::filesystem::path socket) : socket_(std::move(socket)) {
    std::error_code ignored;
    std::filesystem::create_directories(socket_.parent_path(), ignored);
    lock_ = Descriptor(
        open((socket_.string() + ".lock").c_str(), O_RDONLY | O_CREAT | O_CLOEXEC, 0600));
    if (!lock_) {
      throw InputError({socket_}, fmt::format("cannot listen here: {}; choose a path with --socket",
                                              std::strerror(errno)));
    }
    if (flock(lock_.get(), LOCK_EX | LOCK_NB) != 0) {
      throw InputError({socket_}, "a service is running here already; see 'tiltd status'");
    }
    RemoveSocket();
  }
  ~SocketClaim() { RemoveSocket(); }

 private:
  void RemoveSocket() const {
    std::error_code ignored;
    if (std::filesystem::is_socket(socket_, ignored)) std::filesystem::remove(socket_, ignored);
  }

  std::filesystem::path socket_;
  Descriptor lock_;
};

// The watchdog is fed only while the rig's thread makes progress, so that a hung one ends the
// service.
void WatchLab(Lab& lab, const std::atomic<bool>& end) {
  std::uint64_t heartbeats = 0;
  for (std::int64_t round = 0; !end; ++round) {
    lab.Sample();
    if (round % kViewsPerWatchdogNotice == 0 && lab.Heartbeats() != heartbeats) {
      heartbeats = lab.Heartbeats();
      NotifySystemd(fmt::format("WATCHDOG=1\nSTATUS={}", ActivityOf(lab.State()).state));
    }
    std::this_thread::sleep_for(kViewPeriod);
  }
}

WorkKind AdmitOverTcp(const AccessRules& rules, HttpRequest& request) {
  if (rules.public_url) RemovePublicPath(*rules.public_url, request);
  CheckAccess(request, rules);
  return WorkKindOf(request);
}

}  // namespace

void Serve(ServiceSettings settings, const std::atomic<bool>& end,
           const std::function<void(const std::string&)>& on_ready) {
  RaiseOpenFileLimit();
  const SocketClaim claim(settings.socket);
  RunsFolder runs(settings.runs);
  Lab lab(runs, settings.read_rig);
  Workshop workshop(lab, settings.rig_options);
  const HttpServer page(settings.listen.host, settings.listen.port,
                        {std::bind_front(AdmitOverTcp, settings.access),
                         std::bind_front(Answer, Api{lab, runs, workshop, settings.plans, false})});
  // The file's mode is all the guard that this one needs.
  const HttpServer control(
      settings.socket,
      {WorkKindOf, std::bind_front(Answer, Api{lab, runs, workshop, settings.plans, true})});
  settings.listen.port = page.Port();
  const LabState state = lab.State();
  spdlog::info("serving {} at {}, with the socket {} and runs in {}",
               state.IsVirtual() ? "the VIRTUAL rig" : "the rig of " + state.rig->file.string(),
               PageUrl(settings.listen), settings.socket.string(), runs.path().string());
  if (const std::optional<PublicUrl>& url = settings.access.public_url) {
    spdlog::info("the page's public address is {}{}/", url->origin, url->path);
    if (settings.access.token.empty()) {
      spdlog::warn("there is no --token-file, so whoever the proxy lets in can drive the rig");
    }
  }
  on_ready(PageUrl(settings.listen));
  NotifySystemd("READY=1");
  WatchLab(lab, end);
  NotifySystemd("STOPPING=1");
  lab.Close();
  const LabState last = lab.State();
  spdlog::log(last.IsSafeToTouch() ? spdlog::level::info : spdlog::level::warn, "ended; {}",
              DescribeCoils(last));
}

}  // namespace tiltd
