// Divides a DXF into records. dxflib's reader is not used: it allocates whatever a count in the
// file asks for, and cannot say on which line a fault lies.
#pragma once

#include <span>

#include "planner/files/cutter/reading/strokes.hpp"

namespace tiltd {

inline constexpr std::size_t kMaxDxfGroups = 5'000'000;

// Two lines of the file: a code that says what the value means, and the value.
struct DxfGroup {
  int code;
  std::string_view value;
};

// An entity, or an entry of a table: a group of code 0, and those up to the next.
class DxfRecord {
 public:
  DxfRecord(const VectorDrawing& drawing, std::span<const DxfGroup> groups)
      : drawing_(&drawing), groups_(groups) {}

  [[nodiscard]] std::string_view Type() const { return groups_.front().value; }
  [[nodiscard]] std::size_t Offset() const { return Type().data() - drawing_->text.data(); }
  [[nodiscard]] std::span<const DxfGroup> groups() const { return groups_; }

  [[nodiscard]] std::string_view Text(int code) const;
  // These throw InputError for what is no number.
  [[nodiscard]] double NumberOf(const DxfGroup& group) const;
  [[nodiscard]] double Number(int code, double fallback = 0) const;
  [[nodiscard]] int Integer(int code, int fallback = 0) const;
  [[nodiscard]] std::vector<double> Numbers(int code) const;
  // `code` is that of x.
  [[nodiscard]] Spot Point(int code) const;
  [[nodiscard]] std::vector<Spot> Points(int code) const;

  [[noreturn]] void Fail(std::string_view cause) const;

 private:
  const VectorDrawing* drawing_;
  std::span<const DxfGroup> groups_;
};

// Without comments, and up to the end mark. Throws InputError.
std::vector<DxfGroup> ReadDxfGroups(const VectorDrawing& drawing);

std::vector<DxfRecord> SplitIntoRecords(const VectorDrawing& drawing,
                                        std::span<const DxfGroup> groups);

}  // namespace tiltd
