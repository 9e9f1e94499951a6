#include "daemon/service/sweep/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "daemon/service/run_request_json.hpp"
#include "daemon/trial/log/notes.hpp"
#include "daemon/trial/loop/disk_need.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

constexpr int kSweepFormat = 1;
constexpr std::size_t kMostAxes = 2;
constexpr std::size_t kMostPoints = 1000;
constexpr std::size_t kLongestValueInName = 40;
constexpr std::size_t kMaxSweepFileBytes = 256 * kMebibyte;

std::string PointName(std::size_t index, const std::vector<std::string>& values) {
  std::string name = fmt::format("{:02}", index + 1);
  for (const std::string& value : values) name += '-' + value.substr(0, kLongestValueInName);
  for (char& letter : name) {
    if (std::isalnum(static_cast<unsigned char>(letter)) == 0 && letter != '.') letter = '-';
  }
  return name;
}

std::vector<SweepPoint> PointsOf(const std::vector<SweepAxis>& axes) {
  std::size_t count = 1;
  for (const SweepAxis& axis : axes) count *= axis.values.size();
  if (axes.empty() || axes.size() > kMostAxes || count == 0 || count > kMostPoints) {
    throw InputError(
        fmt::format("a sweep varies one or two keys, over 1 to {} points in all", kMostPoints));
  }
  if (axes.size() > 1 && Lowercase(axes[0].key) == Lowercase(axes[1].key)) {
    throw InputError(
        fmt::format("{} is varied twice; give all its values in one list", Quoted(axes[0].key)));
  }
  std::vector<SweepPoint> points(count);
  for (std::size_t index = 0; index < count; ++index) {
    std::size_t rest = index;
    for (const SweepAxis& axis : axes) {
      points[index].values.push_back(axis.values[rest % axis.values.size()]);
      rest /= axis.values.size();
    }
    points[index].name = PointName(index, points[index].values);
  }
  return points;
}

RunRequest RequestAt(const Sweep& sweep, std::size_t index) {
  RunRequest request = sweep.request;
  request.notes.clear();  // They are the study's.
  for (std::size_t axis = 0; axis < sweep.axes.size(); ++axis) {
    const std::string& key = sweep.axes[axis].key;
    const std::string& value = sweep.points[index].values[axis];
    request.tags[key] = value;
    if (key != kTimingKey) {
      request.overrides.push_back(fmt::format("{}={}", key, value));
    } else if (request.open_loop_s = ParseNumber(value); !request.open_loop_s) {
      throw InputError(fmt::format("{} must be a number of seconds, not {}", key, Quoted(value)));
    }
  }
  return request;
}

}  // namespace

Sweep PrepareSweep(RunRequest request, std::vector<SweepAxis> axes, const RigSettings& rig) {
  CheckNotes(request.notes);
  Sweep sweep{.request = std::move(request),
              .axes = std::move(axes),
              .is_virtual = rig.is_virtual(),
              .rig_file = AbsoluteRigFile(rig),
              .rig_from = rig.chosen_by};
  sweep.points = PointsOf(sweep.axes);
  for (std::size_t index = 0; index < sweep.points.size(); ++index) {
    sweep.plan_name = PreparePoint(sweep, index, rig).start.plan_name;
  }
  return sweep;
}

PreparedRun PreparePoint(const Sweep& sweep, std::size_t index, const RigSettings& rig) {
  if (rig.is_virtual() != sweep.is_virtual) {
    throw InputError(
        fmt::format("the sweep began on a {} rig, and this one is not; name its rig "
                    "with 'tiltd sweep --resume DIR --rig FILE'",
                    sweep.is_virtual ? "virtual" : "real"));
  }
  return PrepareRun(RequestAt(sweep, index), rig);
}

std::string DescribePoint(const Sweep& sweep, std::size_t index) {
  std::vector<std::string> parts;
  parts.reserve(sweep.axes.size());
  for (std::size_t axis = 0; axis < sweep.axes.size(); ++axis) {
    parts.push_back(fmt::format("{} = {}", sweep.axes[axis].key, sweep.points[index].values[axis]));
  }
  return fmt::to_string(fmt::join(parts, ", "));
}

std::optional<std::string> SweepDiskWarning(const Sweep& sweep, const RigSettings& rig,
                                            const std::filesystem::path& directory) {
  double bytes = 0;
  for (std::size_t index = 0; index < sweep.points.size(); ++index) {
    bytes += BytesForTrials(PreparePoint(sweep, index, rig), sweep.request.trials);
  }
  return DiskWarning(bytes, sweep.trials(), directory);
}

Json AxesJson(const std::vector<SweepAxis>& axes) {
  Json list = Json::array();
  for (const SweepAxis& axis : axes) list.push_back({{"key", axis.key}, {"values", axis.values}});
  return list;
}

std::vector<SweepAxis> ParseAxes(const Json& json) {
  const auto require = [](bool good) {
    if (!good)
      throw InputError(R"('vary' must be a list of one or two {"key": KEY, "values": [A, B, C]})");
  };
  require(json.is_array() && json.size() <= kMostAxes);
  std::vector<SweepAxis> axes;
  for (const Json& item : json) {
    require(item.is_object() && item.size() == 2 && item.value("key", Json()).is_string() &&
            item.value("values", Json()).is_array());
    SweepAxis& axis =
        axes.emplace_back(SweepAxis{std::string(Trim(item["key"].get<std::string>()))});
    const std::string word = Lowercase(axis.key);
    if (word == kTimingKey || word == "open_loop") axis.key = kTimingKey;
    for (const Json& value : item["values"]) {
      require(value.is_string() || value.is_number() || value.is_boolean());
      axis.values.push_back(value.is_string() ? value.get<std::string>() : value.dump());
    }
  }
  return axes;
}

void RequireNoSweepIn(const std::filesystem::path& directory) {
  if (exists(directory / kSweepFileName) || exists(directory / "sweep.csv")) {
    throw InputError({DisplayName(directory)},
                     "holds an earlier sweep; choose another directory with --out, or go on with "
                     "it by --resume");
  }
}

void SaveSweep(const std::filesystem::path& directory, const Sweep& sweep) {
  RequireNoSweepIn(directory);
  std::error_code ignored;  // Writing the file then says what is wrong.
  create_directories(directory, ignored);
  WriteFile(directory / kSweepFileName, JsonLine({{"format", kSweepFormat},
                                                  {"plan_name", sweep.plan_name},
                                                  {"virtual", sweep.is_virtual},
                                                  {"rig_file", sweep.rig_file},
                                                  {"rig_from", sweep.rig_from},
                                                  {"vary", AxesJson(sweep.axes)},
                                                  {"request", RunRequestJson(sweep.request)}}) +
                                            '\n');
  if (!sweep.request.notes.empty()) WriteNotes(directory, sweep.request.notes);
}

Sweep ReadSweep(const std::filesystem::path& directory) {
  const Origin origin{DisplayName(directory / kSweepFileName)};
  const std::string text = ReadText(directory / kSweepFileName, kMaxSweepFileBytes);
  try {
    const Json json = ParseBody(text);
    if (json.at("format") != kSweepFormat) throw InputError("its format is a later tiltd's");
    Sweep sweep{.request = ParseRunRequest(json.at("request")),
                .axes = ParseAxes(json.at("vary")),
                .plan_name = json.at("plan_name"),
                .is_virtual = json.at("virtual"),
                .rig_file = json.at("rig_file"),
                .rig_from = json.at("rig_from")};
    sweep.points = PointsOf(sweep.axes);
    return sweep;
  } catch (const std::exception& error) {
    throw InputError(
        origin, fmt::format("cannot be read as a sweep ({}); restore it", Printable(error.what())));
  }
}

}  // namespace tiltd
