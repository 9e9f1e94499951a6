// Calls the service's API through its Unix socket.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "daemon/cli/command.hpp"
#include "daemon/cli/output.hpp"

namespace tiltd {

// The body of an answer, as it arrives.
class ServiceReply {
 public:
  ServiceReply(ServiceReply&&) noexcept;
  ServiceReply& operator=(ServiceReply&&) noexcept;
  ~ServiceReply();

  // Nothing if no whole line came in time, a signal came first, or the reply has ended.
  std::optional<std::string> NextLine(double patience_s);
  // What is left, piece by piece, and then an empty piece. Throws RigFault on a long silence.
  std::string NextPiece();
  std::string Rest();
  [[nodiscard]] bool ended() const { return ended_; }

 private:
  friend class ServiceClient;
  struct Connection;

  explicit ServiceReply(std::unique_ptr<Connection> connection);
  // False if nothing came in time, a signal came first, or the reply has ended.
  bool Receive(double patience_s);
  int AwaitStatus();

  std::unique_ptr<Connection> connection_;
  std::string unread_;
  bool ended_ = false;
};

// Percent-encodes a run's id or a file's name for a route.
std::string RouteWord(std::string_view text);

class ServiceClient {
 public:
  // Nothing if no service is up. Throws RigFault if one is, but this user may not use it.
  static std::optional<ServiceClient> Find(const Arguments& arguments);
  // Throws RigFault if no service is up.
  static ServiceClient Require(const Arguments& arguments);

  // `route` follows /api/v1. A refusal is thrown as InputError, or as RigFault if the rig is busy,
  // has tripped or does not answer.
  [[nodiscard]] ServiceReply Open(std::string_view method, std::string_view route,
                                  std::string_view body = "") const;
  [[nodiscard]] Json Get(std::string_view route) const;
  [[nodiscard]] Json Post(std::string_view route, std::string_view body = "") const;

 private:
  explicit ServiceClient(std::filesystem::path socket) : socket_(std::move(socket)) {}

  std::filesystem::path socket_;
};

}  // namespace tiltd
