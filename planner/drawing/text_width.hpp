// How much room a line of text gets. It is all here because the media module, which links none of
// the program's code, needs it too.
#pragma once

#include <string_view>

namespace tiltd {

// As a share of the text's size. A letter of UTF-8 counts at its first byte.
constexpr double LetterWidth(char byte) {
  constexpr double kNarrow = 0.36;
  constexpr double kSmall = 0.64;
  constexpr double kCapital = 0.74;
  constexpr double kSquare = 1;
  constexpr unsigned char kFirstContinuation = 0x80;
  constexpr unsigned char kFirstOfTwoBytes = 0xC0;    // Such as Greek, Cyrillic and Arabic.
  constexpr unsigned char kFirstOfThreeBytes = 0xE0;  // Such as Chinese, Japanese and Korean.
  const auto code = static_cast<unsigned char>(byte);
  const auto is_among = [&](std::string_view all) { return all.find(byte) != all.npos; };
  if (code >= kFirstOfThreeBytes || is_among("mwMW%@")) return kSquare;
  if (code >= kFirstOfTwoBytes) return kCapital;
  if (code >= kFirstContinuation) return 0;
  if (is_among(" !'(),-./:;I[]fijlrt|")) return kNarrow;
  return byte >= 'A' && byte <= 'Z' ? kCapital : kSmall;
}

// An estimate that reads no font, since an SVG is shown in its reader's fonts. In pixels and PDF,
// text that would be wider is narrowed to fit.
constexpr double TextWidth(std::string_view text, double size) {
  double width = 0;
  for (const char byte : text) width += LetterWidth(byte);
  return width * size;
}

}  // namespace tiltd
