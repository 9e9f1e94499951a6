// Who may use the service over TCP: the listening address, the token, and other sites' pages.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "daemon/service/http/http_server.hpp"

namespace tiltd {

struct ListenAddress {
  std::string host = "127.0.0.1";
  int port = 8458;  // TILT on a telephone's keys
};

// Reads HOST:PORT, [IPV6]:PORT, :PORT or PORT; without a host it is loopback.
ListenAddress ParseListenAddress(std::string_view text);

std::string PageUrl(const ListenAddress& address);

// By the text alone. No name is looked up, since another site decides what its name resolves to.
bool IsLoopbackHost(std::string_view host);

std::string ReadTokenFile(const std::filesystem::path& path);

// The file of the page that a request asks for, if there is one of that name.
std::string PageFileName(const HttpRequest& request);

// Throws HttpError unless the request may be answered. An empty token means loopback only.
void CheckAccess(const HttpRequest& request, const std::string& token);

}  // namespace tiltd
