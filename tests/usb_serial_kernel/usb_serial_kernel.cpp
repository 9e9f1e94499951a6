// A stand-in for the kernel's side of USB serial ports, preloaded below tiltd and libserialport.
//
//   USB_SERIAL_CLASS=FOLDER   takes the place of /sys/class/tty.
//   USB_SERIAL_UNPLUG=LINK    that entry of it goes, after USB_SERIAL_LOOKS looks into the folder.
//   USB_SERIAL_DEAF=DEVICE    its bridge takes no bytes. As in cdc-acm and usb-serial, a flush
//                             does not discard them, and close() waits 30 s for them.
//   USB_SERIAL_MUTE=DEVICE    its bridge ignores the requests that open() makes.
#include <dirent.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>

namespace {

constexpr unsigned kBridgeWait_s = 30;

std::atomic<int> deaf_descriptor = -1;
std::atomic<bool> has_unsent_bytes = false;

bool IsNamedBy(const char* variable, std::string_view path) {
  const char* value = std::getenv(variable);
  return value != nullptr && path == value;
}

void WaitForBridge() {
  std::fputs("kernel: waiting for the bridge\n", stderr);
  sleep(kBridgeWait_s);
  std::fputs("kernel: gave up on the bridge\n", stderr);
}

std::string InStandInClass(std::string_view path) {
  constexpr std::string_view kClass = "/sys/class/tty";
  const char* folder = std::getenv("USB_SERIAL_CLASS");
  if (folder == nullptr || !path.starts_with(kClass)) return std::string(path);
  static std::atomic<int> looks = 0;
  const char* unplugged = std::getenv("USB_SERIAL_UNPLUG");
  if (unplugged != nullptr && IsNamedBy("USB_SERIAL_LOOKS", std::to_string(looks++))) {
    unlink(unplugged);
  }
  return folder + std::string(path.substr(kClass.size()));
}

template <typename Function>
Function* InLibc(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

}  // namespace

DIR* OpenFolder(const char* path) asm("opendir");
DIR* OpenFolder(const char* path) {
  return InLibc<DIR*(const char*)>("opendir")(InStandInClass(path).c_str());
}

FILE* OpenStream(const char* path, const char* mode) asm("fopen");
FILE* OpenStream(const char* path, const char* mode) {
  return InLibc<FILE*(const char*, const char*)>("fopen")(InStandInClass(path).c_str(), mode);
}

ssize_t ReadLink(const char* path, char* target, size_t size) asm("readlink");
ssize_t ReadLink(const char* path, char* target, size_t size) {
  return readlinkat(AT_FDCWD, InStandInClass(path).c_str(), target, size);
}

// What lstat was called when Debian built the library.
int LinkStatus(int version, const char* path, void* status) asm("__lxstat");
int LinkStatus(int /*version*/, const char* path, void* status) {
  return InLibc<int(const char*, void*)>("lstat")(InStandInClass(path).c_str(), status);
}

int OpenDevice(const char* path, int flags, ...) asm("open");
int OpenDevice(const char* path, int flags, ...) {
  va_list more;
  va_start(more, flags);
  const bool creates = (flags & O_CREAT) != 0 || (flags & O_TMPFILE) == O_TMPFILE;
  const mode_t mode = creates ? va_arg(more, mode_t) : 0;
  va_end(more);
  if (IsNamedBy("USB_SERIAL_MUTE", path)) WaitForBridge();
  const int descriptor = openat(AT_FDCWD, path, flags, mode);
  if (IsNamedBy("USB_SERIAL_DEAF", path)) deaf_descriptor = descriptor;
  return descriptor;
}

ssize_t WriteDevice(int descriptor, const void* bytes, size_t size) asm("write");
ssize_t WriteDevice(int descriptor, const void* bytes, size_t size) {
  if (descriptor != deaf_descriptor) return syscall(SYS_write, descriptor, bytes, size);
  has_unsent_bytes = true;
  return static_cast<ssize_t>(size);
}

int CloseDevice(int descriptor) asm("close");
int CloseDevice(int descriptor) {
  if (int deaf = descriptor; deaf_descriptor.compare_exchange_strong(deaf, -1)) {
    if (has_unsent_bytes.exchange(false)) WaitForBridge();
  }
  return static_cast<int>(syscall(SYS_close, descriptor));
}
