# Script mode: writes the bytes of <input> to <output> as a C++ function.
file(READ ${input} hex HEX)
string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
file(WRITE ${output} "#include <string_view>
namespace tiltd {
std::string_view ${function}() {
  static const unsigned char kBytes[] = {${bytes}0};
  return {reinterpret_cast<const char*>(kBytes), sizeof kBytes - 1};
}
}
")
