#include "planner/files/cutter/cutter_files.hpp"

#include <dl_dxf.h>
#include <fmt/core.h>
#include <sys/mman.h>

#include <limits>
#include <system_error>

#include "planner/base/descriptor.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"
#include "planner/drawing/svg.hpp"

namespace tiltd {
namespace {

constexpr std::string_view kSizesMark = "tiltd sizes in mm:";

// Outlines alone do not show where the margin ends and the board's outer walls begin.
std::string SizesNote(const CutSettings& settings) {
  return fmt::format("{} tile {:.10g}, clearance {:.10g}, kerf {:.10g}, margin {:.10g}", kSizesMark,
                     settings.tile_mm, settings.clearance_mm, settings.kerf_mm, settings.margin_mm);
}

void WriteDxfHeader(DL_Dxf& dxf, DL_WriterA& out, const CutPage& page) {
  // DXF's group codes, which say what the next line holds.
  constexpr int kVariableName = 9;
  constexpr int kPoint = 10;
  constexpr int kInteger = 70;
  constexpr int kMillimetres = 4;
  constexpr int kMetric = 1;
  dxf.writeComment(out, SizesNote(page.settings));
  dxf.writeHeader(out);
  out.dxfString(kVariableName, "$INSUNITS");
  out.dxfInt(kInteger, kMillimetres);
  out.dxfString(kVariableName, "$MEASUREMENT");
  out.dxfInt(kInteger, kMetric);
  out.dxfString(kVariableName, "$EXTMIN");
  out.coord(kPoint, 0, 0);
  out.dxfString(kVariableName, "$EXTMAX");
  out.coord(kPoint, page.size.x_mm, page.size.y_mm);
  out.sectionEnd();
}

DL_Attributes DxfAttributes(const CutLayer& layer) {
  return {std::string(layer.name), layer.engraved ? DL_Codes::blue : DL_Codes::red, 0, "CONTINUOUS",
          1.0};
}

// Readers insist on the standard tables and blocks, though only the layers say anything.
void WriteDxfTables(DL_Dxf& dxf, DL_WriterA& out, const CutPage& page) {
  out.sectionTables();
  dxf.writeVPort(out);
  out.tableLinetypes(3);
  for (const char* name : {"BYBLOCK", "BYLAYER", "CONTINUOUS"}) {
    dxf.writeLinetype(out, DL_LinetypeData(name, "", 0, 0, 0));
  }
  out.tableEnd();
  out.tableLayers(static_cast<int>(page.layers.size()) + 1);
  dxf.writeLayer(out, {"0", 0}, {"", DL_Codes::white, 0, "CONTINUOUS", 1.0});
  for (const CutLayer& layer : page.layers) {
    dxf.writeLayer(out, {std::string(layer.name), 0}, DxfAttributes(layer));
  }
  out.tableEnd();
  out.tableStyle(1);
  dxf.writeStyle(out, DL_StyleData("Standard", 0, 0, 1, 0, 0, 2.5, "txt", ""));
  out.tableEnd();
  dxf.writeView(out);
  dxf.writeUcs(out);
  out.tableAppid(1);
  dxf.writeAppid(out, "ACAD");
  out.tableEnd();
  dxf.writeDimStyle(out, 1, 1, 1, 1, 1);
  dxf.writeBlockRecord(out);
  out.tableEnd();
  out.sectionEnd();

  out.sectionBlocks();
  for (const char* name : {"*Model_Space", "*Paper_Space", "*Paper_Space0"}) {
    dxf.writeBlock(out, {name, 0, 0, 0, 0});
    dxf.writeEndBlock(out, name);
  }
  out.sectionEnd();
}

void WriteDxfOutlines(DL_Dxf& dxf, DL_WriterA& out, const CutPage& page) {
  constexpr int kClosed = 1;
  out.sectionEntities();
  for (const CutLayer& layer : page.layers) {
    for (const std::vector<PagePoint>& outline : layer.outlines) {
      dxf.writePolyline(out, {static_cast<int>(outline.size()), 0, 0, kClosed},
                        DxfAttributes(layer));
      for (const PagePoint& point : outline) {
        dxf.writeVertex(out, {point.x_mm, page.size.y_mm - point.y_mm});  // y runs up in DXF.
      }
      dxf.writePolylineEnd(out);
    }
  }
  out.sectionEnd();
}

}  // namespace

std::string FormatCutDxf(const CutPage& page) {
  // dxflib writes only to a named file, and reports no errors; so it gets one in memory.
  const Descriptor memory(memfd_create("dxf", MFD_CLOEXEC));
  const std::string name = fmt::format("/proc/self/fd/{}", memory.get());
  DL_WriterA out(name.c_str(), DL_VERSION_2000);
  if (out.openFailed()) throw std::system_error(errno, std::generic_category(), name);
  DL_Dxf dxf;
  WriteDxfHeader(dxf, out, page);
  WriteDxfTables(dxf, out, page);
  WriteDxfOutlines(dxf, out, page);
  dxf.writeObjects(out);
  dxf.writeObjectsEnd(out);
  out.dxfEOF();
  out.close();
  return ReadBytes(name, std::numeric_limits<std::size_t>::max());
}

Picture PictureOfCuts(const CutPage& page) {
  constexpr double kHairline_mm = 0.025;
  constexpr HexColour kCutRed = 0xff0000;
  constexpr HexColour kEngraveBlue = 0x0000ff;
  Picture picture{.width = page.size.x_mm,
                  .height = page.size.y_mm,
                  .unit = Picture::Unit::kMillimetre,
                  .background = std::nullopt};
  for (const CutLayer& layer : page.layers) {
    picture.layers.push_back(
        {std::string(layer.name), kHairline_mm, layer.engraved ? kEngraveBlue : kCutRed});
    for (const std::vector<PagePoint>& outline : layer.outlines) {
      auto& points = picture.layers.back().outlines.emplace_back();
      for (const PagePoint& point : outline) points.push_back({point.x_mm, point.y_mm});
    }
  }
  return picture;
}

std::string FormatCutSvg(const CutPage& page) {
  return ToSvg(PictureOfCuts(page)) + fmt::format("<!-- {} -->\n", SizesNote(page.settings));
}

std::optional<CutSettings> FindNotedSizes(std::string_view text) {
  constexpr std::size_t kLongestNote = 200;
  const std::size_t start = text.find(kSizesMark);
  if (start == std::string_view::npos) return std::nullopt;
  const auto words = SplitAt(text.substr(start + kSizesMark.size(), kLongestNote), " ,\n");
  CutSettings noted;
  std::size_t word = 1;
  for (double* size_mm : {&noted.tile_mm, &noted.clearance_mm, &noted.kerf_mm, &noted.margin_mm}) {
    const std::optional<double> number =
        word < words.size() ? ParseNumber(words[word]) : std::nullopt;
    if (!number || *number < 0) return std::nullopt;
    *size_mm = *number;
    word += 2;
  }
  return noted.tile_mm > 0 ? std::optional(noted) : std::nullopt;
}

}  // namespace tiltd
