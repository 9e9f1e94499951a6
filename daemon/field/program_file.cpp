#include "daemon/field/program_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "daemon/field/yaml_tree.hpp"
#include "planner/base/fields.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

// Far above any rig, so that it is the rig's check which says what is possible.
constexpr double kLargestValue = 1e6;
constexpr double kShortestSegment_s = 1e-6;

struct KindKeys {
  std::string_view name;
  std::array<std::string_view, 3> required;
  std::string_view example;
};

// In the order of SegmentKind.
constexpr std::array<KindKeys, 6> kKindKeys = {{
    {"uniform_mT", {}, "[5, 0, 0]"},
    {"pull", {"toward_deg", "mT_m"}, "{toward_deg: 30, mT_m: 300}"},
    {"rotate", {"plane", "mT", "hz"}, "{plane: xy, mT: 5, hz: 1}"},
    {"oscillate", {"axis", "mT", "hz"}, "{axis: x, mT: 5, hz: 1}"},
    {"ramp", {"from_mT", "to_mT"}, "{from_mT: [0, 0, 0], to_mT: [5, 0, 0]}"},
    {"rest", {}, "true"},
}};
constexpr std::string_view kKindList = "uniform_mT, pull, rotate, oscillate, ramp or rest";

// A segment's keys as they were written.
struct WrittenSegment {
  FieldSegment segment;  // The wave's two vectors still have length 1.
  double wave_mT = 0;
  int repeat = 1;
};

std::optional<Vector3> ParseVector(std::string_view text) {
  const std::vector<std::string_view> items = SplitAt(text, "[](),; \t\n");
  std::array<double, 3> numbers{};
  if (items.size() != numbers.size()) return std::nullopt;
  for (std::size_t axis = 0; axis < numbers.size(); ++axis) {
    const std::optional<double> number = ParseNumber(items[axis]);
    if (!number || std::abs(*number) > kLargestValue) return std::nullopt;
    numbers[axis] = *number;
  }
  return Vector3{numbers[0], numbers[1], numbers[2]};
}

std::optional<Vector3> ParseAxisName(std::string_view name) {
  if (name != "x" && name != "y" && name != "z") return std::nullopt;
  return Vector3{name == "x" ? 1.0 : 0.0, name == "y" ? 1.0 : 0.0, name == "z" ? 1.0 : 0.0};
}

Field VectorField(std::string key, Vector3& value) {
  return {std::move(key), "three numbers, [x, y, z], of at most a million", "",
          [&value](std::string_view text) {
            const std::optional<Vector3> vector = ParseVector(text);
            value = vector.value_or(value);
            return vector.has_value();
          }};
}

Field PlaneField(FieldSegment& segment) {
  return {"plane", "one of xy, xz, yz, yx, zx, zy", "", [&segment](std::string_view text) {
            const std::string plane = Lowercase(Trim(text));
            if (plane.size() != 2 || plane[0] == plane[1]) return false;
            const std::optional<Vector3> first = ParseAxisName(plane.substr(0, 1));
            const std::optional<Vector3> second = ParseAxisName(plane.substr(1));
            if (!first || !second) return false;
            segment.cosine_mT = *first;
            segment.sine_mT = *second;
            return true;
          }};
}

Field AxisField(Vector3& direction) {
  return {"axis", "x, y, z or a direction such as [1, 1, 0]", "",
          [&direction](std::string_view text) {
            std::optional<Vector3> axis = ParseAxisName(Lowercase(Trim(text)));
            if (!axis) axis = ParseVector(text);
            if (!axis || Length(*axis) < 1 / kLargestValue) return false;
            direction = Scaled(*axis, 1 / Length(*axis));
            return true;
          }};
}

void AddRepeatField(FieldList& fields, int& repeat) {
  fields.Add("repeat", repeat, 1, kMaxProgramCues, "");
}

void ListSegmentFields(WrittenSegment& written, FieldList& fields) {
  FieldSegment& segment = written.segment;
  fields.Add("seconds", segment.seconds, kShortestSegment_s, kLongestProgram_s, "");
  fields.Add(VectorField("uniform_mT", segment.from_mT));
  FieldList pull = fields.Section("pull");
  pull.Add("toward_deg", segment.toward_deg, -kLargestValue, kLargestValue, "");
  pull.Add("mT_m", segment.pull_mT_m, 0, kLargestValue, "");
  const auto add_wave = [&](FieldList wave, Field direction) {
    wave.Add(std::move(direction));
    wave.Add("mT", written.wave_mT, 0, kLargestValue, "");
    wave.Add("hz", segment.hz, -kLargestValue, kLargestValue, "");
    wave.Add("phase_deg", segment.phase_deg, -kLargestValue, kLargestValue, "");
    wave.Add(VectorField("bias_mT", segment.from_mT));
  };
  add_wave(fields.Section("rotate"), PlaneField(segment));
  add_wave(fields.Section("oscillate"), AxisField(segment.sine_mT));
  FieldList ramp = fields.Section("ramp");
  ramp.Add(VectorField("from_mT", segment.from_mT));
  ramp.Add(VectorField("to_mT", segment.to_mT));
  fields.Add({"rest", "true", "", [](std::string_view text) {
                const std::string word = Lowercase(Trim(text));
                return word == "true" || word == "yes" || word == "on" || word == "1";
              }});
  AddRepeatField(fields, written.repeat);
}

bool HasEntry(const std::vector<YamlEntry>& entries, std::string_view key) {
  return std::ranges::count(entries, Lowercase(key), &YamlEntry::key) > 0;
}

// Between braces, YAML turns two common slips into keys without a value.
void SetEntries(const FieldList& fields, const std::vector<YamlEntry>& entries) {
  for (const YamlEntry& entry : entries) {
    if (!entry.value.empty()) continue;
    const std::string name = entry.key.substr(entry.key.rfind('.') + 1);
    if (entry.key.find(':') != std::string::npos) {
      throw InputError(entry.origin,
                       fmt::format("{} needs a space after its colon", Quoted(entry.key)));
    }
    if (ParseNumber(name)) {
      throw InputError(entry.origin,
                       fmt::format("{} stands alone after a comma; write decimals with a point, "
                                   "and put a list between [ and ]",
                                   Quoted(name)));
    }
  }
  for (const YamlEntry& entry : entries) fields.Set(entry);
}

SegmentKind KindOf(const std::vector<YamlEntry>& entries, const Origin& origin) {
  std::vector<const KindKeys*> found;
  for (const KindKeys& kind : kKindKeys) {
    const auto is_of_kind = [&](const YamlEntry& entry) {
      return entry.key.substr(0, entry.key.find('.')) == Lowercase(kind.name);
    };
    if (std::ranges::any_of(entries, is_of_kind)) found.push_back(&kind);
  }
  if (found.empty()) {
    throw InputError(origin, fmt::format("this segment names no field; add {}: true", kKindList));
  }
  if (found.size() > 1) {
    throw InputError(origin, fmt::format("this segment has both '{}' and '{}'; give each a segment "
                                         "of its own, or add a steady field to a wave as 'bias_mT'",
                                         found[0]->name, found[1]->name));
  }
  const KindKeys& kind = *found[0];
  for (const std::string_view key : kind.required) {
    if (key.empty() || HasEntry(entries, fmt::format("{}.{}", kind.name, key))) continue;
    throw InputError(origin, fmt::format("'{0}' lacks '{1}'; write it like '{0}: {2}'", kind.name,
                                         key, kind.example));
  }
  return static_cast<SegmentKind>(&kind - kKindKeys.data());
}

// All members of the map but its list of segments.
std::vector<YamlEntry> PlainEntries(const YamlNode& map, const std::string& file) {
  std::vector<YamlEntry> entries;
  for (const YamlNode& member : map.children) {
    if (member.key == "segments") continue;
    if (member.kind == YamlNode::Kind::kList && ClosestWord(member.key, {"segments"})) {
      throw InputError({file, member.line},
                       fmt::format("unknown key {}; did you mean 'segments'?", Quoted(member.key)));
    }
    AppendYamlEntries(member, file, entries);
  }
  return entries;
}

const YamlNode* SegmentListOf(const YamlNode& map) {
  const auto list = std::ranges::find(map.children, "segments", &YamlNode::key);
  return list == map.children.end() ? nullptr : &*list;
}

WrittenSegment ReadSegment(const std::vector<YamlEntry>& entries, const Origin& origin) {
  WrittenSegment written{{origin.line}};
  FieldList fields;
  ListSegmentFields(written, fields);
  SetEntries(fields, entries);
  FieldSegment& segment = written.segment;
  segment.kind = KindOf(entries, origin);
  if (segment.kind != SegmentKind::kRamp) segment.to_mT = segment.from_mT;
  segment.cosine_mT = Scaled(segment.cosine_mT, written.wave_mT);
  segment.sine_mT = Scaled(segment.sine_mT, written.wave_mT);
  return written;
}

void AddCue(FieldProgram& program, int segment, const Origin& origin) {
  const double end_s = program.seconds() + program.segments[segment].seconds;
  // Adding up a million lengths can pass the limit by a rounding error.
  constexpr double kRounding_s = 1e-3;
  if (program.cues.size() == kMaxProgramCues || end_s > kLongestProgram_s + kRounding_s) {
    throw InputError(origin, fmt::format("with its repeats a program may play {} segments and last "
                                         "{} s, and this one passes that here; split it",
                                         kMaxProgramCues, kLongestProgram_s));
  }
  program.cues.push_back({segment, end_s});
}

void RepeatCues(FieldProgram& program, std::size_t first, int repeat, const Origin& origin) {
  const std::size_t end = program.cues.size();
  for (int pass = 1; pass < repeat; ++pass) {
    for (std::size_t cue = first; cue < end; ++cue) {
      AddCue(program, program.cues[cue].segment, origin);
    }
  }
}

void ReadSegmentList(const YamlNode& list, FieldProgram& program) {
  constexpr std::string_view kExample = "'- {seconds: 2, uniform_mT: [5, 0, 0]}'";
  if (list.kind != YamlNode::Kind::kList || list.children.empty()) {
    throw InputError({program.file, list.line},
                     fmt::format("'segments' must be a list; add lines like {}", kExample));
  }
  for (const YamlNode& item : list.children) {
    const Origin origin{program.file, item.line};
    if (item.kind != YamlNode::Kind::kMap) {
      throw InputError(origin, fmt::format("this is not a segment; write it like {}", kExample));
    }
    const std::vector<YamlEntry> entries = PlainEntries(item, program.file);
    const std::size_t first = program.cues.size();
    int repeat = 1;
    if (const YamlNode* group = SegmentListOf(item)) {
      FieldList fields;
      AddRepeatField(fields, repeat);
      SetEntries(fields, entries);
      ReadSegmentList(*group, program);
    } else {
      const WrittenSegment written = ReadSegment(entries, origin);
      if (!HasEntry(entries, "seconds")) {
        throw InputError(origin, "this segment has no length; add 'seconds: 2', or the like");
      }
      repeat = written.repeat;
      program.segments.push_back(written.segment);
      AddCue(program, static_cast<int>(program.segments.size()) - 1, origin);
    }
    RepeatCues(program, first, repeat, origin);
  }
}

}  // namespace

FieldProgram ParseFieldProgram(std::string_view text, const std::string& file) {
  if (text.size() > kMaxProgramBytes) {
    throw InputError({file}, "is larger than the limit of 1 MiB; shorten it with 'repeat'");
  }
  const YamlNode root = ReadYamlTree(text, {file, 1});
  if (root.kind != YamlNode::Kind::kMap) {
    throw InputError({file, root.line},
                     "is not a field program, which has 'format: 1' and a list of 'segments'");
  }
  FieldProgram program{file, std::filesystem::path(file).stem()};
  std::vector<YamlEntry> entries = PlainEntries(root, file);
  TakeFormatVersion(entries, kProgramFormat, file);
  if (HasEntry(entries, "board")) {
    throw InputError({file}, "is a plan, not a field program; 'tiltd run' plays plans");
  }
  int repeat = 1;
  FieldList fields;
  fields.Add("name", program.name, "");
  AddRepeatField(fields, repeat);
  fields.Add({"segments", "a list", "",
              [](std::string_view) { return false; }});  // Listed for the sake of "did you mean".
  SetEntries(fields, entries);
  const YamlNode* list = SegmentListOf(root);
  if (list == nullptr) throw InputError({file}, "has no segments; add 'segments:' and its list");
  ReadSegmentList(*list, program);
  const auto repeat_key = std::ranges::find(entries, "repeat", &YamlEntry::key);
  if (repeat_key != entries.end()) RepeatCues(program, 0, repeat, repeat_key->origin);
  return program;
}

FieldSegment ParseLiveSegment(std::string_view text, const Origin& origin) {
  if (text.size() > kMaxLiveLineBytes) {
    throw InputError(
        origin, fmt::format("is longer than {} bytes; send one field a line", kMaxLiveLineBytes));
  }
  const YamlNode root = ReadYamlTree(text, origin);
  if (root.kind != YamlNode::Kind::kMap) {
    throw InputError(origin, fmt::format("{} is not a field; send 'off', or the like of "
                                         "'uniform_mT: [5, 0, 0]'",
                                         Quoted(text)));
  }
  for (const YamlNode& member : root.children) {
    const std::string name = member.key.substr(0, member.key.find('.'));
    if (name != "seconds" && name != "ramp" && name != "repeat" && name != "segments") continue;
    throw InputError(origin,
                     fmt::format("a live field takes no '{}', since it lasts for as long as "
                                 "it is sent; leave that out, or play a program",
                                 name));
  }
  return ReadSegment(PlainEntries(root, origin.file), origin).segment;
}

}  // namespace tiltd
