#include "daemon/service/http/access.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "daemon/service/page/page.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kShortestToken = 16;

// The host, without brackets, and what follows its colon.
std::pair<std::string_view, std::string_view> SplitHostAndPort(std::string_view text) {
  const std::size_t colon = text.ends_with(']') ? std::string_view::npos : text.rfind(':');
  std::string_view host = text.substr(0, colon);
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
  return {host, colon == std::string_view::npos ? "" : text.substr(colon + 1)};
}

// Takes as long whichever byte differs.
bool SameSecret(std::string_view given, std::string_view secret) {
  std::size_t difference = given.size() ^ secret.size();
  for (std::size_t i = 0; i < given.size(); ++i) {
    difference |= static_cast<unsigned char>(given[i] ^ secret[i % secret.size()]);
  }
  return difference == 0;
}

bool CarriesToken(const HttpRequest& request, const std::string& token) {
  const std::string header = request.Header("authorization");
  const std::vector<std::string_view> words = SplitAt(header, " ");
  return words.size() == 2 && Lowercase(words[0]) == "bearer" && SameSecret(words[1], token);
}

}  // namespace

ListenAddress ParseListenAddress(std::string_view text) {
  auto [host, port] = SplitHostAndPort(text);
  if (text.find(':') == std::string_view::npos) std::swap(host, port);
  ListenAddress address;
  if (!host.empty()) address.host = host;
  const char* end = port.data() + port.size();
  const std::from_chars_result read = std::from_chars(port.data(), end, address.port);
  if (read.ec != std::errc() || read.ptr != end || address.port < 0 || address.port > 65535) {
    throw InputError(fmt::format("--listen: {} is not HOST:PORT, such as 127.0.0.1:{}",
                                 Quoted(text), ListenAddress().port));
  }
  return address;
}

std::string PageUrl(const ListenAddress& address) {
  const bool ipv6 = address.host.find(':') != std::string::npos;
  return fmt::format("http://{}:{}/", ipv6 ? "[" + address.host + "]" : address.host, address.port);
}

bool IsLoopbackHost(std::string_view host) {
  const std::string name = Lowercase(host);
  in_addr ipv4{};
  in6_addr ipv6{};
  if (inet_pton(AF_INET, name.c_str(), &ipv4) == 1) return ntohl(ipv4.s_addr) >> 24 == 127;
  if (inet_pton(AF_INET6, name.c_str(), &ipv6) == 1) return IN6_IS_ADDR_LOOPBACK(&ipv6);
  return name == "localhost";
}

std::string ReadTokenFile(const std::filesystem::path& path) {
  std::string token(Trim(ReadText(path, 4096)));
  const auto plain = [](char letter) { return letter > ' ' && letter <= '~' && letter != '%'; };
  if (token.size() < kShortestToken || !std::all_of(token.begin(), token.end(), plain)) {
    throw InputError({path}, fmt::format("a token is one word of at least {} ASCII characters, "
                                         "without '%'; make one with 'openssl rand -hex 24'",
                                         kShortestToken));
  }
  return token;
}

std::string PageFileName(const HttpRequest& request) {
  return request.path.size() <= 1 ? "index.html" : request.path.substr(1);
}

void CheckAccess(const HttpRequest& request, const std::string& token) {
  // A site can point its own name at this machine. With a token that gains it nothing.
  const std::string host = Lowercase(request.Header("host"));
  if (token.empty() && !IsLoopbackHost(SplitHostAndPort(host).first)) {
    throw HttpError(403, "without a token, the service answers only as localhost or 127.0.0.1");
  }
  const std::string origin = Lowercase(request.Header("origin"));
  const std::string site = request.Header("sec-fetch-site");
  const bool for_data = request.method != "GET" || !PageFile(PageFileName(request));
  if ((!origin.empty() && origin != "http://" + host && origin != "https://" + host) ||
      (for_data && (site == "cross-site" || site == "same-site"))) {
    throw HttpError(403, "requests from another site's page are refused");
  }
  // The page's own files hold no secret, and must load before they can ask for the token.
  if (!token.empty() && for_data && !CarriesToken(request, token)) {
    throw HttpError(401, "this service needs the header 'Authorization: Bearer TOKEN'");
  }
}

}  // namespace tiltd
