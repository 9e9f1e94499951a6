// Stands in front of the C library, and hands the calls that concern /dev/fw* to the stand-in bus.
#include <dirent.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cstdarg>
#include <cstdlib>
#include <string_view>

#include "tests/drivers/camera/firewire/firewire_bus.hpp"

#define IN_C_LIBRARY(name) \
  static const auto in_c_library = reinterpret_cast<decltype(&(name))>(dlsym(RTLD_NEXT, #name))

namespace {

// Other files pass without taking the bus's lock.
std::array<std::atomic<bool>, 4096> is_firewire_descriptor;
std::atomic<bool> firewire_was_mapped;

thread_local DIR* listing_of_dev = nullptr;
thread_local std::vector<std::string> unlisted_firewire_files;

bool IsFirewire(int descriptor) {
  return descriptor >= 0 && descriptor < std::ssize(is_firewire_descriptor) &&
         is_firewire_descriptor[descriptor];
}

int WithErrno(int result) {
  if (result >= 0) return result;
  errno = -result;
  return -1;
}

}  // namespace

extern "C" {

DIR* opendir(const char* path) {
  IN_C_LIBRARY(opendir);
  DIR* listing = in_c_library(path);
  if (std::string_view(path) == "/dev") {
    listing_of_dev = listing;
    unlisted_firewire_files = tiltd::ListFirewireFiles();
  }
  return listing;
}

// The machine's own FireWire devices are hidden.
dirent* readdir(DIR* listing) {
  IN_C_LIBRARY(readdir);
  if (listing != listing_of_dev) return in_c_library(listing);
  while (dirent* entry = in_c_library(listing)) {
    if (!std::string_view(entry->d_name).starts_with("fw")) return entry;
  }
  if (unlisted_firewire_files.empty()) return nullptr;
  thread_local dirent entry;
  entry = {.d_ino = 1, .d_type = DT_CHR};
  unlisted_firewire_files.back().copy(entry.d_name, sizeof entry.d_name - 1);
  unlisted_firewire_files.pop_back();
  return &entry;
}

int closedir(DIR* listing) {
  IN_C_LIBRARY(closedir);
  if (listing == listing_of_dev) listing_of_dev = nullptr;
  return in_c_library(listing);
}

int open(const char* path, int flags, ...) {
  IN_C_LIBRARY(open);
  constexpr std::string_view kStem = "/dev/fw";
  if (std::string_view(path).starts_with(kStem)) {
    const int descriptor = tiltd::OpenFirewireFile(std::atoi(path + kStem.size()));
    if (descriptor >= 0) is_firewire_descriptor.at(descriptor) = true;
    return WithErrno(descriptor);
  }
  va_list rest;
  va_start(rest, flags);
  const bool creates = (flags & O_CREAT) != 0 || (flags & O_TMPFILE) == O_TMPFILE;
  const mode_t mode = creates ? va_arg(rest, mode_t) : 0;
  va_end(rest);
  return in_c_library(path, flags, mode);
}

int ioctl(int descriptor, unsigned long request, ...) noexcept {
  IN_C_LIBRARY(ioctl);
  va_list rest;
  va_start(rest, request);
  void* argument = va_arg(rest, void*);
  va_end(rest);
  if (!IsFirewire(descriptor)) return in_c_library(descriptor, request, argument);
  return WithErrno(tiltd::FirewireIoctl(descriptor, request, argument));
}

// A device that has gone gives its last events, and then an error.
ssize_t read(int descriptor, void* bytes, size_t count) {
  IN_C_LIBRARY(read);
  const ssize_t result = in_c_library(descriptor, bytes, count);
  return result == 0 && IsFirewire(descriptor) ? WithErrno(-ENODEV) : result;
}

void* mmap(void* start, size_t bytes, int access, int flags, int descriptor,
           off_t offset) noexcept {
  IN_C_LIBRARY(mmap);
  if (!IsFirewire(descriptor)) return in_c_library(start, bytes, access, flags, descriptor, offset);
  firewire_was_mapped = true;
  return tiltd::MapFirewireFile(descriptor, bytes);
}

int munmap(void* start, size_t bytes) noexcept {
  IN_C_LIBRARY(munmap);
  if (firewire_was_mapped) tiltd::UnmapFirewireFile(start);
  return in_c_library(start, bytes);
}

int close(int descriptor) {
  IN_C_LIBRARY(close);
  if (IsFirewire(descriptor)) {
    is_firewire_descriptor[descriptor] = false;
    tiltd::CloseFirewireFile(descriptor);
  }
  return in_c_library(descriptor);
}

}  // extern "C"
