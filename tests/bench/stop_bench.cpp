// How long Stop takes over TCP, alone and among clients that have stalled.
#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <netinet/in.h>
#include <sys/resource.h>
#include <sys/socket.h>

#include <array>
#include <nlohmann/json.hpp>

#include "planner/base/descriptor.hpp"
#include "tests/bench/table.hpp"
#include "tests/support/process.hpp"

namespace tiltd {
namespace {

constexpr int kStalledClients = 1000;
constexpr int kStopsTimed = 3;
constexpr double kStopTarget_s = 0.2;
constexpr std::uintmax_t kLargeFileBytes = 64 << 20;  // More than any socket's buffer.

std::string ApiRequest(std::string_view method_and_route, std::string_view body = "") {
  return fmt::format("{} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {}\r\n\r\n{}",
                     method_and_route, body.size(), body);
}

Descriptor ConnectAndSend(int port, std::string_view bytes) {
  const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
  Descriptor client(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  if (connect(client.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0 ||
      send(client.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL) < 0) {
    throw std::runtime_error("cannot reach the service");
  }
  return client;
}

nlohmann::json CallApi(int port, std::string_view method_and_route, std::string_view body = "") {
  const Descriptor client = ConnectAndSend(port, ApiRequest(method_and_route, body));
  std::string answer;
  std::array<char, BUFSIZ> bytes{};
  for (ssize_t count = 0; (count = read(client.get(), bytes.data(), bytes.size())) > 0;) {
    answer.append(bytes.data(), count);
  }
  return nlohmann::json::parse(answer.substr(answer.find("\r\n\r\n")));
}

// Stops a virtual run in real time, right after `clients` have each sent `stall` and gone quiet.
// The service starts with the usual limit of 1,024 descriptors.
double SecondsToStop(int clients, std::string_view stall) {
  const TemporaryFolder folder;
  std::filesystem::resize_file(folder.Write("runs/old/large.mkv", ""), kLargeFileBytes);
  std::vector<std::string> command =
      Tiltd({"serve", "--rig", "virtual", "--listen", "127.0.0.1:0", "--socket", folder / "socket",
             "--runs", folder / "runs", "--plans", SourcePath("config/examples"), "--json"});
  command.insert(command.begin(), {"prlimit", "--nofile=1024:"});
  const Process service(command);
  Eventually([&] { return service.Out().ends_with('\n'); });
  const std::string url = nlohmann::json::parse(service.Out()).at("url");
  const int port = std::stoi(url.substr(url.rfind(':') + 1));
  CallApi(port, "POST /api/v1/runs",
          R"({"plan_file": "column-3.yaml", "trials": 1000, "real_time": true})");
  Eventually([&] {
    const nlohmann::json progress = CallApi(port, "GET /api/v1/status").at("progress");
    return progress.is_object() && progress.at("step") > 0;
  });

  std::vector<Descriptor> crowd;
  crowd.reserve(clients);
  for (int client = 0; client < clients; ++client) crowd.push_back(ConnectAndSend(port, stall));
  nlohmann::json status;
  const double took_s = BestSeconds(1, [&] { status = CallApi(port, "POST /api/v1/stop"); });
  if (status.at("run").at("state") != "stopped") throw std::runtime_error("the run did not stop");
  return took_s;
}

double SlowestStopSeconds(int clients, std::string_view stall) {
  double slowest_s = 0;
  for (int stop = 0; stop < kStopsTimed; ++stop) {
    slowest_s = std::max(slowest_s, SecondsToStop(clients, stall));
  }
  return slowest_s;
}

void StopAmongStalledClients(benchmark::State& state) {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
  const std::string upload = ApiRequest("POST /api/v1/runs", "{}");
  const std::vector<std::pair<std::string, std::string>> stalls = {
      {"idle connections", ""},
      {"half-sent headers", upload.substr(0, upload.size() / 2)},
      {"half-sent bodies", upload.substr(0, upload.size() - 1)},
      {"unread event streams", ApiRequest("GET /api/v1/events")},
      {"unread downloads", ApiRequest("GET /api/v1/runs/old/files/large.mkv")}};
  while (state.KeepRunning()) {
    const double alone_s = SlowestStopSeconds(0, "");
    for (const auto& [name, stall] : stalls) {
      TargetRow row{fmt::format("Stop of a run (virtual), among {} {}", kStalledClients, name),
                    fmt::format("{} s", kStopTarget_s)};
      try {
        const double crowded_s = SlowestStopSeconds(kStalledClients, stall);
        row.measured = fmt::format("{:.3f} s; with no load {:.3f} s; each the slowest of {}",
                                   crowded_s, alone_s, kStopsTimed);
        row.met = crowded_s <= kStopTarget_s;
      } catch (const std::exception& error) {
        row.measured = fmt::format("failed: {}", error.what());
      }
      ReportRow(row);
    }
  }
}
BENCHMARK(StopAmongStalledClients)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace tiltd
