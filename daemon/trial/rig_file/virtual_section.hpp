// The rig file's `virtual` section, closed to all but the virtual rig.
#pragma once

#include <memory>
#include <string_view>
#include <vector>

namespace tiltd {

class FieldList;
struct VirtualSettings;

// It can be read, written and copied without a look inside, so the controller cannot come to lean
// on it. The functions are in open_rig.cpp, the one file that may include the virtual rig.
class VirtualSection {
 public:
  VirtualSection();
  VirtualSection(const VirtualSection& other);
  VirtualSection& operator=(const VirtualSection& other);
  ~VirtualSection();

  // What `--fault` takes.
  static std::vector<std::string_view> FaultNames();

  // Both throw InputError.
  void ApplyFault(std::string_view name);
  void Check() const;

  [[nodiscard]] VirtualSettings& settings() { return *settings_; }
  [[nodiscard]] const VirtualSettings& settings() const { return *settings_; }

 private:
  std::unique_ptr<VirtualSettings> settings_;
};

void ListFields(VirtualSection& section, FieldList& fields);

}  // namespace tiltd
