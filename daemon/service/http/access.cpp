#include "daemon/service/http/access.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <charconv>

#include "daemon/service/page/page.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kShortestToken = 16;
constexpr std::size_t kMaxTokenFileBytes = 4096;
constexpr int kHighestPort = 65535;
constexpr int kHttpPort = 80;
constexpr int kHttpsPort = 443;

std::optional<int> ParsePort(std::string_view text) {
  int port = 0;
  const char* end = text.data() + text.size();
  const std::from_chars_result read = std::from_chars(text.data(), end, port);
  const bool is_port =
      read.ec == std::errc() && read.ptr == end && port >= 0 && port <= kHighestPort;
  return is_port ? std::optional(port) : std::nullopt;
}

bool HasOnlyLettersDigitsOr(std::string_view marks, std::string_view text) {
  return std::ranges::all_of(text, [marks](char letter) {
    return std::isalnum(static_cast<unsigned char>(letter)) != 0 ||
           marks.find(letter) != std::string_view::npos;
  });
}

std::string ProxyAdvice(const AccessRules& rules) {
  return rules.public_url
             ? "that is not the address which 'tiltd serve' was given with --public-url"
             : "behind a reverse proxy, give 'tiltd serve' the page's address with --public-url";
}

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
  const std::optional<int> number = ParsePort(port);
  if (!number) {
    throw InputError(fmt::format("--listen: {} is not HOST:PORT, such as 127.0.0.1:{}",
                                 Quoted(text), ListenAddress().port));
  }
  address.port = *number;
  return address;
}

PublicUrl ParsePublicUrl(std::string_view text) {
  const auto refuse = [text](std::string_view cause) {
    return InputError(fmt::format(
        "--public-url: {} {}; give the page's address, such as https://lab.example/rig/",
        Quoted(text), cause));
  };
  const std::string scheme = Lowercase(text).starts_with("https://") ? "https://" : "http://";
  if (!Lowercase(text).starts_with(scheme)) throw refuse("does not start with http:// or https://");
  const std::string_view rest = text.substr(scheme.size());
  const std::string authority = Lowercase(rest.substr(0, rest.find('/')));
  const auto [host, port_text] = SplitHostAndPort(authority);
  const bool is_ipv6 = authority.starts_with('[');
  if (host.empty() || !HasOnlyLettersDigitsOr(is_ipv6 ? ":" : "-._", host)) {
    throw refuse("has no host name in plain ASCII");
  }
  const int default_port = scheme == "https://" ? kHttpsPort : kHttpPort;
  const int port = port_text.empty() ? default_port : ParsePort(port_text).value_or(0);
  if (port == 0) throw refuse("has a bad port");

  PublicUrl url{.host = std::string(host)};
  url.origin = scheme + (is_ipv6 ? '[' + url.host + ']' : url.host) +
               (port == default_port ? "" : fmt::format(":{}", port));
  for (const std::string_view part : SplitAt(rest.substr(authority.size()), "/")) {
    if (!HasOnlyLettersDigitsOr("-._~", part) || part == "." || part == "..") {
      throw refuse("may have only names of letters, digits and - . _ ~ in its path");
    }
    if (url.path.empty() && (part == "api" || part == "metrics" || PageFile(part))) {
      throw refuse("starts its path with a name that the service uses itself");
    }
    url.path += '/' + std::string(part);
  }
  return url;
}

std::string PageUrl(const ListenAddress& address) {
  const bool ipv6 = address.host.find(':') != std::string::npos;
  return fmt::format("http://{}:{}/", ipv6 ? "[" + address.host + "]" : address.host, address.port);
}

bool IsLoopbackHost(std::string_view host) {
  const std::string name = Lowercase(host);
  in_addr ipv4{};
  in6_addr ipv6{};
  if (inet_pton(AF_INET, name.c_str(), &ipv4) == 1)
    return ntohl(ipv4.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
  if (inet_pton(AF_INET6, name.c_str(), &ipv6) == 1) return IN6_IS_ADDR_LOOPBACK(&ipv6);
  return name == "localhost";
}

std::string ReadTokenFile(const std::filesystem::path& path) {
  std::string token(Trim(ReadText(path, kMaxTokenFileBytes)));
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

void RemovePublicPath(const PublicUrl& url, HttpRequest& request) {
  if (url.path.empty()) return;
  if (request.path == url.path) throw HttpError(308, "the address ends with /", url.path + '/');
  if (request.path.starts_with(url.path + '/')) request.path.erase(0, url.path.size());
}

void CheckAccess(const HttpRequest& request, const AccessRules& rules) {
  // A site can point its own name at this machine. With a token that gains it nothing.
  const std::string host = Lowercase(request.Header("host"));
  const std::string_view host_name = SplitHostAndPort(host).first;
  const bool is_public_host = rules.public_url && host_name == rules.public_url->host;
  if (rules.token.empty() && !IsLoopbackHost(host_name) && !is_public_host) {
    throw HttpError(403, fmt::format("without a token, the service answers only as localhost or "
                                     "127.0.0.1, not as {}; {}",
                                     Quoted(host), ProxyAdvice(rules)));
  }
  const std::string origin = Lowercase(request.Header("origin"));
  const bool is_public_origin = rules.public_url && origin == rules.public_url->origin;
  if (!origin.empty() && origin != "http://" + host && origin != "https://" + host &&
      !is_public_origin) {
    throw HttpError(403, fmt::format("requests from another site's page are refused, and this one "
                                     "is from {}; {}",
                                     Quoted(origin), ProxyAdvice(rules)));
  }
  const std::string site = request.Header("sec-fetch-site");
  const bool for_data = request.method != "GET" || !PageFile(PageFileName(request));
  if (for_data && (site == "cross-site" || site == "same-site")) {
    throw HttpError(403, "requests from another site's page are refused");
  }
  // The page's own files hold no secret, and must load before they can ask for the token.
  if (!rules.token.empty() && for_data && !CarriesToken(request, rules.token)) {
    throw HttpError(401, "this service needs the header 'Authorization: Bearer TOKEN'");
  }
}

}  // namespace tiltd
