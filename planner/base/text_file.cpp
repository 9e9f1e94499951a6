#include "planner/base/text_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <iconv.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <optional>

#include "planner/base/descriptor.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

std::optional<std::string> ConvertToUtf8(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  std::string text;
  text.reserve(bytes.size());
  std::array<char, 1 << 14> chunk;
  char* in = const_cast<char*>(bytes.data());
  std::size_t in_left = bytes.size();
  bool failed = false;
  while (in_left > 0 && !failed) {
    char* out = chunk.data();
    std::size_t out_left = chunk.size();
    failed = iconv(converter, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1) &&
             errno != E2BIG;
    text.append(chunk.data(), out);
  }
  iconv_close(converter);
  return failed ? std::nullopt : std::optional(std::move(text));
}

// Wide text without a byte-order mark shows by the zeros around its first ASCII character.
const char* DetectEncoding(std::string_view bytes) {
  using std::string_view_literals::operator""sv;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  const std::size_t zero = bytes.substr(0, 4096).find('\0');
  if (zero != std::string_view::npos) return zero % 2 == 1 ? "UTF-16LE" : "UTF-16BE";
  return "UTF-8";
}

void NormaliseSpacing(std::string& text) {
  std::size_t out = 0;
  for (std::size_t in = 0; in < text.size(); ++in) {
    if (text[in] >= ' ' && text[in] <= '~') {
      text[out++] = text[in];
      continue;
    }
    const std::string_view rest(text.data() + in, text.size() - in);
    if (rest[0] == '\r') {
      if (!rest.starts_with("\r\n") && !rest.starts_with("\r\r\n")) text[out++] = '\n';
    } else if (rest.starts_with("\xEF\xBB\xBF")) {
      in += 2;
    } else if (rest.starts_with("\xC2\xA0")) {
      text[out++] = ' ';
      ++in;
    } else if (rest != "\x1A") {  // The end-of-file mark of old Windows programs.
      text[out++] = rest[0];
    }
  }
  text.resize(out);
}

[[noreturn]] void ThrowFileError(const std::filesystem::path& path, std::string_view action) {
  throw InputError({DisplayName(path)},
                   fmt::format("cannot {} it: {}; check the path, its permissions and the disk",
                               action, std::strerror(errno)));
}

}  // namespace

std::string DisplayName(const std::filesystem::path& path) {
  return path == "-" ? "standard input" : Printable(path.string());
}

std::string ReadBytes(const std::filesystem::path& path, std::size_t max_bytes) {
  const Descriptor file(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status {};
  if (!file || fstat(file.get(), &status) != 0) ThrowFileError(path, "open");
  const auto check_size = [&](std::size_t size) {
    if (size <= max_bytes) return;
    throw InputError({DisplayName(path)},
                     fmt::format("is larger than the limit of {} MiB; check that it is the "
                                 "right file",
                                 max_bytes / kMebibyte));
  };
  const std::size_t expected = S_ISREG(status.st_mode) ? status.st_size : max_bytes;
  check_size(expected);
  std::string bytes;
  bytes.reserve(expected);
  std::array<char, 1 << 16> chunk;
  while (true) {
    const ssize_t count = read(file.get(), chunk.data(), chunk.size());
    if (count == 0) return bytes;
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) ThrowFileError(path, "read");
    check_size(bytes.size() + count);
    bytes.append(chunk.data(), count);
  }
}

std::string DecodeText(std::string bytes, const std::string& file) {
  const auto is_plain = [](char byte) { return (byte >= ' ' && byte <= '~') || byte == '\n'; };
  const auto is_ascii = [](char byte) { return byte != 0 && (byte & 0x80) == 0; };
  const auto unusual = std::find_if_not(bytes.begin(), bytes.end(), is_plain);
  if (unusual == bytes.end()) return bytes;
  if (std::all_of(unusual, bytes.end(), is_ascii)) {
    NormaliseSpacing(bytes);
    return bytes;
  }
  const std::string_view encoding = DetectEncoding(bytes);
  std::optional<std::string> text;
  if (!bytes.starts_with(std::string_view("\0\0\0\0", 4))) {
    text = ConvertToUtf8(bytes, encoding.data());
  }
  // Latin-1 takes any byte, so a comment in some other code page does no harm.
  for (const char* const legacy : {"WINDOWS-1252", "ISO-8859-1"}) {
    if (!text && encoding == "UTF-8") text = ConvertToUtf8(bytes, legacy);
  }
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError({file}, "is not text; save it as plain UTF-8 text");
  }
  NormaliseSpacing(*text);
  return std::move(*text);
}

std::string ReadText(const std::filesystem::path& path, std::size_t max_bytes) {
  return DecodeText(ReadBytes(path, max_bytes), DisplayName(path));
}

void WriteFile(const std::filesystem::path& path, std::string_view bytes) {
  if (path == "-") throw InputError("'-' stands only for standard input; name a file to write");
  struct stat old {};
  const bool exists = stat(path.c_str(), &old) == 0;
  if (exists && !S_ISREG(old.st_mode)) {  // A pipe or device cannot be replaced.
    const Descriptor stream(open(path.c_str(), O_WRONLY | O_CLOEXEC));
    if (!stream || !stream.WriteAll(bytes)) ThrowFileError(path, "write");
    return;
  }
  const std::filesystem::path real = exists ? std::filesystem::canonical(path) : path;
  const std::string draft = fmt::format("{}.{}.tmp", real.string(), gettid());
  const Descriptor file(open(draft.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
  if (!file || (exists && fchmod(file.get(), old.st_mode & 0777) != 0) || !file.WriteAll(bytes) ||
      fsync(file.get()) != 0 || rename(draft.c_str(), real.c_str()) != 0) {
    const int cause = errno;
    unlink(draft.c_str());
    errno = cause;
    ThrowFileError(path, "write");
  }
}

}  // namespace tiltd
