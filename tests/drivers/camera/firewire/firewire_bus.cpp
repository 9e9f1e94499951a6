// Follows linux/firewire-cdev.h, and Linux's core-cdev.c and ohci.c for what that leaves unsaid.
#include "tests/drivers/camera/firewire/firewire_bus.hpp"

#include <arpa/inet.h>
#include <linux/firewire-cdev.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <chrono>
#include <csignal>
#include <cstring>
#include <deque>
#include <list>
#include <span>
#include <thread>
#include <utility>

namespace tiltd {
namespace {

constexpr int kFirewireAbiVersion = 5;
constexpr int kFirewireSenderPriority = 30;
constexpr int kFirewireReceivers = 4;  // A common number for an OHCI card.
constexpr std::uint32_t kFirewireHeaderPageBytes = 4096;
constexpr std::uint64_t kFirewireRegisterSpace = 0xfffff0000000;
constexpr double kFirewireIdleRound_s = 0.005;

struct FirewireBuffer {
  std::uint8_t* start = nullptr;
  std::uint32_t bytes = 0;
  std::uint32_t header_bytes = 0;
};

struct FirewireResource {
  std::uint64_t closure = 0;
  int channel = -1;
  std::uint32_t bandwidth_units = 0;
};

// An open file. It lives, with its receiver and resources, until it is both closed and unmapped.
struct FirewireFile {
  int node = 0;
  int descriptor = -1;
  int kernel_end = -1;  // Events go in here, and come out one to a read.
  bool dead = false;
  std::map<std::uint32_t, FirewireResource> resources;
  std::optional<fw_cdev_create_iso_context> receiver;
  bool receiving = false;
  std::span<std::uint8_t> mapping;
  std::deque<FirewireBuffer> queue;
  double started_s = 0;
  double next_frame_s = 0;
};

struct FirewireKernel {
  std::recursive_mutex mutex;
  FirewireBus bus;
  std::list<FirewireFile> files;
  std::uint32_t generation = 1;
  bool has_sender = false;
  void (*on_activity)() = [] {};
};

// Never destroyed, as files are closed and frames sent until the process has ended.
FirewireKernel& Kernel() {
  static auto* const kernel = new FirewireKernel;
  return *kernel;
}

template <class Clock = std::chrono::steady_clock>
double FirewireSeconds() {
  return std::chrono::duration<double>(Clock::now().time_since_epoch()).count();
}

// Seven bits of seconds, thirteen of cycles, and twelve of ticks within the cycle.
std::uint32_t CycleTimerAt(double time_s) {
  constexpr std::uint64_t kTicksPerCycle = 3072;
  const auto ticks = static_cast<std::uint64_t>(time_s * kFirewireCyclesPerSecond * kTicksPerCycle);
  const std::uint64_t cycles = ticks / kTicksPerCycle;
  return (cycles / 8000 % 128) << 25 | (cycles % 8000) << 12 | ticks % kTicksPerCycle;
}

template <class Pointee>
Pointee* UserPointer(std::uint64_t address) {
  return reinterpret_cast<Pointee*>(address);  // NOLINT(performance-no-int-to-ptr): the ABI's way.
}

FirewireFile& FileOf(int descriptor) {
  return *std::ranges::find(Kernel().files, descriptor, &FirewireFile::descriptor);
}

void PostEvent(const FirewireFile& file, const void* event, std::size_t bytes) {
  send(file.kernel_end, event, bytes, MSG_DONTWAIT | MSG_NOSIGNAL);
}

fw_cdev_event_bus_reset BusResetEvent(const FirewireFile& file) {
  return {.type = FW_CDEV_EVENT_BUS_RESET,
          .node_id = 0xffc1U + file.node,
          .local_node_id = 0xffc0,
          .generation = Kernel().generation};
}

void ResetFirewireBus() {
  ++Kernel().generation;
  for (const FirewireFile& file : Kernel().files) {
    const fw_cdev_event_bus_reset event = BusResetEvent(file);
    PostEvent(file, &event, sizeof event);
  }
}

void ReleaseUnheldFiles() {
  std::erase_if(Kernel().files, [](const FirewireFile& file) {
    const bool unheld = file.descriptor < 0 && file.mapping.empty();
    if (unheld) close(file.kernel_end);
    return unheld;
  });
}

double PacketTimeFor(const FirewireFile& file, double began_s) {
  constexpr double kFrozenAge_s = 3;
  switch (Kernel().bus.stamps) {
    case FirewireStamps::kFrozenInPackets:
      return file.started_s - kFrozenAge_s;
    case FirewireStamps::kFrozenClock:
    case FirewireStamps::kAlwaysNew:
      return 0;
    default:
      return began_s;
  }
}

// A frame that finds no buffer, or one cut for other packets, is lost.
void SendFirewireFrame(FirewireFile& file, FirewireNode& node) {
  const IidcCamera& camera = node.camera;
  const std::int64_t number = std::ssize(node.arrivals_s);
  const std::uint32_t packets = camera.PacketsPerFrame();
  const bool fits =
      !file.queue.empty() && file.queue.front().bytes == packets * camera.PacketBytes();
  if (fits) camera.Expose(number, file.queue.front().start);
  node.arrivals_s.push_back(FirewireSeconds());
  if (!fits) return;

  const double began_s = node.arrivals_s.back() - packets / kFirewireCyclesPerSecond;
  const fw_cdev_event_iso_interrupt head{
      .closure = file.receiver->closure,
      .type = FW_CDEV_EVENT_ISO_INTERRUPT,
      .cycle = CycleTimerAt(node.arrivals_s.back()) >> 12 & 0xffff,
      .header_length = std::min(file.queue.front().header_bytes, kFirewireHeaderPageBytes)};
  constexpr std::size_t kHeadWords = offsetof(fw_cdev_event_iso_interrupt, header) / 4;
  std::array<std::uint32_t, kHeadWords + kFirewireHeaderPageBytes / 4> event{};
  std::memcpy(event.data(), &head, 4 * kHeadWords);
  for (std::size_t packet = 0; packet < head.header_length / 8; ++packet) {
    const double sent_s = PacketTimeFor(file, began_s + packet / kFirewireCyclesPerSecond);
    event[kHeadWords + 2 * packet] =
        htonl(camera.PacketBytes() << 16 | camera.Channel() << 8 | 0xa0 | (packet == 0 ? 1 : 0));
    event[kHeadWords + 2 * packet + 1] = htonl(CycleTimerAt(sent_s) >> 12 & 0xffff);
  }
  file.queue.pop_front();
  PostEvent(file, event.data(), 4 * kHeadWords + head.header_length);
}

// Returns when to come again.
double SendDueFirewireFrames() {
  const double now_s = FirewireSeconds();
  double next_s = now_s + kFirewireIdleRound_s;
  for (FirewireFile& file : Kernel().files) {
    if (!file.receiving || file.dead) continue;
    if (now_s >= file.next_frame_s) {
      Kernel().on_activity();
      FirewireNode& node = Kernel().bus.nodes.at(file.node);
      if (file.dead || !node.camera.IsStreaming()) continue;
      const double period_s = 1 / node.camera.FramesPerSecond();
      // After a stall of this thread the camera loses the time, and sends no burst.
      file.next_frame_s = std::max(file.next_frame_s + period_s, now_s + period_s / 2);
      if (std::ssize(node.arrivals_s) < node.frames_to_send &&
          node.camera.Channel() == static_cast<int>(file.receiver->channel)) {
        SendFirewireFrame(file, node);
      }
    }
    next_s = std::min(next_s, file.next_frame_s);
  }
  return next_s;
}

void StartFirewireSender() {
  if (std::exchange(Kernel().has_sender, true)) return;
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);  // Signals are for the program's own threads.
  std::thread([] {
    // Hardware is never late. Without the right to this, it is as punctual as it can be.
    const sched_param priority{kFirewireSenderPriority};
    pthread_setschedparam(pthread_self(), SCHED_FIFO, &priority);
    for (;;) {
      const double next_s = (LockedFirewire(), SendDueFirewireFrames());
      std::this_thread::sleep_for(std::chrono::duration<double>(next_s - FirewireSeconds()));
    }
  }).detach();
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
}

int GetFirewireInfo(const FirewireFile& file, fw_cdev_get_info& info) {
  const std::vector<std::uint32_t> rom = Kernel().bus.nodes.at(file.node).camera.Rom();
  const auto rom_bytes = static_cast<std::uint32_t>(4 * rom.size());
  if (info.rom != 0) {
    std::memcpy(UserPointer<void>(info.rom), rom.data(), std::min(info.rom_length, rom_bytes));
  }
  if (info.bus_reset != 0)
    *UserPointer<fw_cdev_event_bus_reset>(info.bus_reset) = BusResetEvent(file);
  info.version = kFirewireAbiVersion;
  info.rom_length = rom_bytes;
  info.card = 0;
  return 0;
}

int SendFirewireRequest(const FirewireFile& file, const fw_cdev_send_request& request) {
  IidcCamera& camera = Kernel().bus.nodes.at(file.node).camera;
  const auto offset = static_cast<std::uint32_t>(request.offset - kFirewireRegisterSpace);
  fw_cdev_event_response head{request.closure, FW_CDEV_EVENT_RESPONSE, RCODE_TYPE_ERROR};
  std::uint32_t quadlet = 0;
  if (request.generation != Kernel().generation) {
    head.rcode = RCODE_GENERATION;
  } else if (request.tcode == TCODE_READ_QUADLET_REQUEST) {
    const std::optional<std::uint32_t> value = camera.Read(offset);
    head.rcode = value ? RCODE_COMPLETE : RCODE_ADDRESS_ERROR;
    head.length = value ? sizeof quadlet : 0;
    quadlet = htonl(value.value_or(0));
  } else if (request.tcode == TCODE_WRITE_QUADLET_REQUEST) {
    const bool taken = camera.Write(offset, ntohl(*UserPointer<std::uint32_t>(request.data)));
    head.rcode = taken ? RCODE_COMPLETE : RCODE_DATA_ERROR;
  }
  constexpr std::size_t kHeadBytes = offsetof(fw_cdev_event_response, data);
  std::array<char, kHeadBytes + sizeof quadlet> event{};
  std::memcpy(event.data(), &head, kHeadBytes);
  std::memcpy(event.data() + kHeadBytes, &quadlet, sizeof quadlet);
  PostEvent(file, event.data(), kHeadBytes + head.length);
  return 0;
}

void PostResourceEvent(const FirewireFile& file, std::uint32_t type, std::uint32_t handle,
                       const FirewireResource& resource) {
  const fw_cdev_event_iso_resource event{resource.closure, type, handle, resource.channel,
                                         static_cast<int>(resource.bandwidth_units)};
  PostEvent(file, &event, sizeof event);
}

int AllocateFirewireResource(FirewireFile& file, fw_cdev_allocate_iso_resource& request) {
  std::uint64_t channels = request.channels;
  std::uint32_t units = request.bandwidth;
  for (const FirewireFile& other : Kernel().files) {
    for (const auto& [handle, held] : other.resources) {
      channels &= ~(1ULL << held.channel);
      units += held.bandwidth_units;
    }
  }
  request.handle = file.resources.empty() ? 0 : file.resources.rbegin()->first + 1;
  FirewireResource resource{request.closure, -EBUSY};
  if (channels != 0 && units <= Kernel().bus.bandwidth_units) {
    resource = {request.closure, std::countr_zero(channels), request.bandwidth};
    file.resources[request.handle] = resource;
  }
  PostResourceEvent(file, FW_CDEV_EVENT_ISO_RESOURCE_ALLOCATED, request.handle, resource);
  return 0;
}

int FreeFirewireResource(FirewireFile& file, const fw_cdev_deallocate& request) {
  const auto held = file.resources.extract(request.handle);
  if (!held) return -EINVAL;
  PostResourceEvent(file, FW_CDEV_EVENT_ISO_RESOURCE_DEALLOCATED, request.handle, held.mapped());
  return 0;
}

// A card has few receivers, and no two may listen to one channel.
int CreateFirewireReceiver(FirewireFile& file, fw_cdev_create_iso_context& request) {
  if (request.type != FW_CDEV_ISO_CONTEXT_RECEIVE || request.header_size != 8) return -EINVAL;
  int in_use = 0;
  for (const FirewireFile& other : Kernel().files) {
    if (!other.receiver) continue;
    if (other.receiver->channel == request.channel || ++in_use == kFirewireReceivers) return -EBUSY;
  }
  request.handle = 0;
  file.receiver = request;
  return 0;
}

int QueueFirewireBuffer(FirewireFile& file, fw_cdev_queue_iso& request) {
  FirewireBuffer buffer{UserPointer<std::uint8_t>(request.data)};
  for (const std::uint32_t control :
       std::span(UserPointer<std::uint32_t>(request.packets), request.size / 4)) {
    buffer.bytes += control & 0xffff;
    buffer.header_bytes += control >> 24;
  }
  if (!file.receiver || buffer.start < file.mapping.data() ||
      buffer.start + buffer.bytes > file.mapping.data() + file.mapping.size()) {
    return -EINVAL;
  }
  file.queue.push_back(buffer);
  request.size = 0;
  return 0;
}

int ReadFirewireCycleTimer(fw_cdev_get_cycle_timer& timer) {
  constexpr std::uint64_t kFrozenTime_us = 36'858'272;
  const FirewireStamps stamps = Kernel().bus.stamps;
  if (stamps == FirewireStamps::kUnreadable) return -EINVAL;
  timer = {static_cast<std::uint64_t>(FirewireSeconds<std::chrono::system_clock>() * 1e6),
           CycleTimerAt(FirewireSeconds())};
  if (stamps == FirewireStamps::kFrozenClock) timer = {kFrozenTime_us, 0};
  if (stamps == FirewireStamps::kAlwaysNew) timer.cycle_timer = 0;
  return 0;
}

}  // namespace

LockedFirewire::LockedFirewire() : lock_(Kernel().mutex) {}

FirewireBus& LockedFirewire::operator*() const { return Kernel().bus; }

void UnplugFirewireNode(int node) {
  const LockedFirewire bus;
  bus->nodes.at(node).plugged_in = false;
  bus->nodes.at(node).camera.PowerUp();
  ResetFirewireBus();
  for (FirewireFile& file : Kernel().files) {
    if (file.node != node) continue;
    file.dead = true;
    shutdown(file.kernel_end, SHUT_RDWR);
  }
}

void InterruptFirewireNode(int node) {
  const LockedFirewire bus;
  bus->nodes.at(node).camera.PowerUp();
  ResetFirewireBus();
}

int OpenFirewireFiles() {
  const LockedFirewire bus;
  return static_cast<int>(Kernel().files.size());
}

void OnFirewireActivity(void (*act)()) {
  const LockedFirewire bus;
  Kernel().on_activity = act;
}

std::vector<std::string> ListFirewireFiles() {
  const LockedFirewire bus;
  Kernel().on_activity();
  if (!bus->has_card) return {};
  std::vector<std::string> names = {"fw0"};
  for (std::size_t node = 0; node < bus->nodes.size(); ++node) {
    if (bus->nodes[node].plugged_in) names.push_back("fw" + std::to_string(node + 1));
  }
  return names;
}

int OpenFirewireFile(int number) {
  const LockedFirewire bus;
  const int node = number - 1;
  if (!bus->has_card || node >= std::ssize(bus->nodes)) return -ENOENT;
  if (node >= 0 && !bus->nodes[node].plugged_in) return -ENOENT;
  if (node < 0 || bus->nodes[node].forbidden) return -EACCES;
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) != 0) return -errno;
  Kernel().files.push_back({.node = node, .descriptor = ends[0], .kernel_end = ends[1]});
  return ends[0];
}

int FirewireIoctl(int descriptor, unsigned long request, void* argument) {
  const LockedFirewire bus;
  FirewireFile& file = FileOf(descriptor);
  if (file.dead) return -ENODEV;
  switch (request) {
    case FW_CDEV_IOC_GET_INFO:
      return GetFirewireInfo(file, *static_cast<fw_cdev_get_info*>(argument));
    case FW_CDEV_IOC_SEND_REQUEST:
      return SendFirewireRequest(file, *static_cast<fw_cdev_send_request*>(argument));
    case FW_CDEV_IOC_ALLOCATE_ISO_RESOURCE:
      return AllocateFirewireResource(file, *static_cast<fw_cdev_allocate_iso_resource*>(argument));
    case FW_CDEV_IOC_DEALLOCATE_ISO_RESOURCE:
      return FreeFirewireResource(file, *static_cast<fw_cdev_deallocate*>(argument));
    case FW_CDEV_IOC_CREATE_ISO_CONTEXT:
      return CreateFirewireReceiver(file, *static_cast<fw_cdev_create_iso_context*>(argument));
    case FW_CDEV_IOC_QUEUE_ISO:
      return QueueFirewireBuffer(file, *static_cast<fw_cdev_queue_iso*>(argument));
    case FW_CDEV_IOC_START_ISO:
    case FW_CDEV_IOC_STOP_ISO:
      if (!file.receiver) return -EINVAL;
      file.receiving = request == FW_CDEV_IOC_START_ISO;
      file.started_s = FirewireSeconds();
      StartFirewireSender();
      return 0;
    case FW_CDEV_IOC_GET_CYCLE_TIMER:
      return ReadFirewireCycleTimer(*static_cast<fw_cdev_get_cycle_timer*>(argument));
    default:
      return -ENOTTY;
  }
}

void* MapFirewireFile(int descriptor, std::size_t bytes) {
  const LockedFirewire bus;
  FirewireFile& file = FileOf(descriptor);
  if (file.dead || !file.mapping.empty()) {
    errno = file.dead ? ENODEV : EBUSY;
    return MAP_FAILED;
  }
  // As a real one, the mapping bears the device's name in /proc/self/maps.
  const int memory = memfd_create(("/dev/fw" + std::to_string(file.node + 1)).c_str(), MFD_CLOEXEC);
  void* start = ftruncate(memory, static_cast<off_t>(bytes)) == 0
                    ? mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, memory, 0)
                    : MAP_FAILED;
  close(memory);
  if (start != MAP_FAILED) file.mapping = {static_cast<std::uint8_t*>(start), bytes};
  return start;
}

void UnmapFirewireFile(const void* start) {
  const LockedFirewire bus;
  for (FirewireFile& file : Kernel().files) {
    if (file.mapping.data() != start) continue;
    file.mapping = {};
    file.queue.clear();
  }
  ReleaseUnheldFiles();
}

void CloseFirewireFile(int descriptor) {
  const LockedFirewire bus;
  FileOf(descriptor).descriptor = -1;
  ReleaseUnheldFiles();
}

}  // namespace tiltd
