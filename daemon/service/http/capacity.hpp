// How much a server may hold for its clients, and which connection goes when it is full.
#pragma once

#include <chrono>
#include <cstddef>
#include <functional>
#include <list>

namespace tiltd {

// Raises the limit on open files to what the servers can use, as far as the system allows. Call it
// before any thread starts.
void RaiseOpenFileLimit();

// For each of the service's two servers. Both leave descriptors over for the rig and the log.
std::size_t MaxConnections();
std::size_t MaxEventStreams();
std::size_t MaxAcceptedAtOnce();

enum class WaitingFor {
  kClient,  // To send its request, to take the response, or to hang up.
  kWorker,
  kNews,  // A stream has nothing to send just now.
};

struct OpenConnection {
  std::function<void()> close;  // Must also remove this entry from its list.
  WaitingFor waiting_for = WaitingFor::kClient;
  std::chrono::steady_clock::time_point since = std::chrono::steady_clock::now();
  std::size_t held_bytes = 0;  // Of its request's body, or of its response.
};

// Closes the connection that has been idle for longest, if there is one that may be closed.
void ShedOneConnection(std::list<OpenConnection>& connections);

void CloseAll(std::list<OpenConnection>& connections);

// Closes connections until there is room for one more.
void MakeRoomForConnection(std::list<OpenConnection>& connections);

// Notes that `holder` holds this many bytes. While all connections together hold too many, closes
// the oldest of the others that hold much.
void HoldBytes(std::list<OpenConnection>& connections, OpenConnection& holder, std::size_t bytes);

}  // namespace tiltd
