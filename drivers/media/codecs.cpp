// Finds and loads the media module.
#include "drivers/media/codecs.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <filesystem>

#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

// Beside the program in a build tree; in the library folder of its prefix once installed.
std::filesystem::path FindMediaModule() {
  std::error_code ignored;
  const auto folder = std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
  auto beside = folder / TILTD_MEDIA_MODULE;
  if (std::filesystem::exists(beside, ignored)) return beside;
  return (folder / TILTD_MEDIA_FOLDER / TILTD_MEDIA_MODULE).lexically_normal();
}

const Codecs* OpenMediaModule() {
  void* module = dlopen(FindMediaModule().c_str(), RTLD_LAZY | RTLD_LOCAL);
  void* entry = module != nullptr ? dlsym(module, kCodecsEntryPoint) : nullptr;
  if (entry == nullptr) {
    throw InputError(fmt::format(
        "pictures and video need the media module, which did not load: {}. Install tiltd again",
        dlerror()));
  }
  return reinterpret_cast<const Codecs* (*)()>(entry)();
}

}  // namespace

const Codecs& LoadCodecs() {
  static const Codecs* const codecs = OpenMediaModule();
  return *codecs;
}

}  // namespace tiltd

#ifdef __SANITIZE_ADDRESS__
// Fontconfig, which Pango uses, holds its memory by offsets. The leak checker follows only
// pointers.
extern "C" const char* __lsan_default_suppressions() { return "leak:libfontconfig.so\n"; }
extern "C" const char* __lsan_default_options() { return "print_suppressions=0"; }
#endif
