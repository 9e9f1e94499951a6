#include "daemon/service/http/message.hpp"

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>

#include "planner/base/errors.hpp"
#include "planner/base/json.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

// A '%' that two hexadecimal digits do not follow stands for itself.
std::string PercentDecoded(std::string_view text) {
  constexpr int kHexadecimal = 16;
  std::string decoded;
  for (std::size_t i = 0; i < text.size(); ++i) {
    unsigned char byte = 0;
    const bool is_escape =
        text[i] == '%' && i + 2 < text.size() &&
        std::from_chars(&text[i + 1], &text[i + 1] + 2, byte, kHexadecimal).ptr == &text[i + 1] + 2;
    decoded += is_escape ? static_cast<char>(byte) : text[i];
    if (is_escape) i += 2;
  }
  return decoded;
}

// What comes before the first `mark`, and what comes after it.
std::pair<std::string_view, std::string_view> CutAt(std::string_view text, char mark) {
  const std::size_t at = text.find(mark);
  return {text.substr(0, at), at == std::string_view::npos ? "" : text.substr(at + 1)};
}

HttpResponse Refusal(const HttpRequest& request, int status, const std::string& message) {
  // Only a browser that opens an address asks for this type, and then a person reads the answer.
  if (request.Header("accept").find("application/xhtml+xml") != std::string::npos) {
    return {.status = status,
            .type = "text/plain; charset=utf-8",
            .body = "tiltd cannot show this page: " + message + '\n'};
  }
  return {.status = status, .body = JsonLine({{"error", message}}) + '\n'};
}

}  // namespace

std::string HttpRequest::Header(const std::string& lower_case_name) const {
  const auto found = headers.find(lower_case_name);
  return found == headers.end() ? "" : found->second;
}

void ParseTarget(std::string_view target, HttpRequest& request) {
  const auto [path, encoded_query] = CutAt(CutAt(target, '#').first, '?');
  request.path = PercentDecoded(path);
  std::string query(encoded_query);
  std::ranges::replace(query, '+', ' ');
  for (const std::string_view pair : SplitAt(query, "&")) {
    const auto [name, value] = CutAt(pair, '=');
    request.query.emplace(PercentDecoded(name), PercentDecoded(value));
  }
}

HttpResponse ErrorResponse(const HttpRequest& request, const std::exception_ptr& thrown) {
  try {
    std::rethrow_exception(thrown);
  } catch (const HttpError& error) {
    HttpResponse response = Refusal(request, error.status, error.what());
    response.location = error.location;
    return response;
  } catch (const InputError& error) {
    return Refusal(request, 400, error.what());
  } catch (const RigFault& error) {
    return Refusal(request, 503, error.what());
  } catch (const std::exception& error) {
    return Refusal(request, 500, error.what());
  }
}

}  // namespace tiltd
