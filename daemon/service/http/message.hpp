// Requests and responses, as the routes see them.
#pragma once

#include <cstddef>
#include <exception>
#include <functional>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace tiltd {

inline constexpr std::size_t kMaxBodyMebibytes = 4;
inline constexpr std::size_t kMaxBodyBytes = kMaxBodyMebibytes << 20;

inline constexpr std::string_view kEventStreamType = "text/event-stream";

// Each kind of work has threads of its own, so that it waits only behind work of the same kind.
enum class WorkKind {
  kStop,          // Tells the rig to stop. Never waits, and never touches the disk.
  kStopProgress,  // Sees a stop through: passes it to a borrower, and checks that it is confirmed.
  kStatus,        // Answers from the present state.
  kCommand,       // Checks a plan, changes the queue, or waits for the rig's thread.
  kDisk,          // Lists runs, and reads logs and files.
  kReport,        // Works through a whole run or trial.
};

struct HttpRequest {
  std::string method;
  std::string path;                            // percent-decoded
  std::map<std::string, std::string> query;    // percent-decoded
  std::map<std::string, std::string> headers;  // names in lower case
  std::string body;

  // Empty if absent.
  [[nodiscard]] std::string Header(const std::string& lower_case_name) const;
};

struct StreamPiece {
  std::string text;
  double pause_s = 0;  // Before the next piece is asked for.
  bool is_last = false;
};

// Gives a body's next piece. It is called only once the client has taken the piece before, so a
// slow client holds no thread. It is destroyed when the body ends or the client leaves.
using HttpStream = std::function<StreamPiece()>;

struct HttpResponse {
  int status = 200;
  std::string type = "application/json";
  std::string body;
  std::string location;  // Of a redirect.
  HttpStream stream;     // If set, it gives the body.
  // If set, the response is not known yet, and this is called every few milliseconds until it is.
  std::function<std::optional<HttpResponse>()> poll;
  // The threads that call `stream` or `poll`, if not those that made the response.
  std::optional<WorkKind> continue_as;
};

// Thrown by a handler; the client gets the status and {"error": message}.
struct HttpError : std::runtime_error {
  HttpError(int http_status, const std::string& message, std::string redirect_to = "")
      : std::runtime_error(message), status(http_status), location(std::move(redirect_to)) {}
  int status;
  std::string location;
};

// Fills in the path and the query from a target such as /runs?skip=100.
void ParseTarget(std::string_view target, HttpRequest& request);

// What the client is told of an exception.
HttpResponse ErrorResponse(const HttpRequest& request, const std::exception_ptr& thrown);

}  // namespace tiltd
