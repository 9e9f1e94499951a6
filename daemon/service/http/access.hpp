// Who may use the service over TCP: its addresses, the token, and other sites' pages.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "daemon/service/http/message.hpp"

namespace tiltd {

struct ListenAddress {
  std::string host = "127.0.0.1";
  int port = 8458;  // TILT on a telephone's keys
};

// Where browsers find the page when a reverse proxy stands in front of the service.
struct PublicUrl {
  std::string origin;  // As a browser sends it: https://lab.example, with no default port.
  std::string host;
  std::string path;  // Such as /rig, with no final slash; empty at the top of a site.
};

struct AccessRules {
  std::string token;  // Empty: none is asked for.
  std::optional<PublicUrl> public_url;
};

// Reads HOST:PORT, [IPV6]:PORT, :PORT or PORT; without a host it is loopback.
ListenAddress ParseListenAddress(std::string_view text);

PublicUrl ParsePublicUrl(std::string_view text);

std::string PageUrl(const ListenAddress& address);

// By the text alone. No name is looked up, since another site decides what its name resolves to.
bool IsLoopbackHost(std::string_view host);

std::string ReadTokenFile(const std::filesystem::path& path);

// The file of the page that a request asks for, if there is one of that name.
std::string PageFileName(const HttpRequest& request);

// Takes the public path off the front of the request's, for a proxy that has left it on. Throws
// a redirect if the final slash is missing, since the page finds its files by relative links.
void RemovePublicPath(const PublicUrl& url, HttpRequest& request);

// Throws HttpError unless the request may be answered.
void CheckAccess(const HttpRequest& request, const AccessRules& rules);

}  // namespace tiltd
