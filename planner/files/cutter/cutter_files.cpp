#include "planner/files/cutter/cutter_files.hpp"

#include <dl_dxf.h>
#include <fmt/core.h>
#include <sys/mman.h>

#include <limits>
#include <system_error>

#include "planner/base/descriptor.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

void WriteDxfHeader(DL_Dxf& dxf, DL_WriterA& out, const CutPage& page) {
  constexpr int kMillimetres = 4;
  dxf.writeHeader(out);
  out.dxfString(9, "$INSUNITS");
  out.dxfInt(70, kMillimetres);
  out.dxfString(9, "$MEASUREMENT");
  out.dxfInt(70, 1);
  out.dxfString(9, "$EXTMIN");
  out.coord(10, 0, 0);
  out.dxfString(9, "$EXTMAX");
  out.coord(10, page.size.x_mm, page.size.y_mm);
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

std::string FormatCutSvg(const CutPage& page) {
  std::string svg = fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" "
      "xmlns:inkscape=\"http://www.inkscape.org/namespaces/inkscape\" "
      "width=\"{0:.10g}mm\" height=\"{1:.10g}mm\" viewBox=\"0 0 {0:.10g} {1:.10g}\">\n",
      page.size.x_mm, page.size.y_mm);
  for (const CutLayer& layer : page.layers) {
    svg += fmt::format(
        "<g id=\"{0}\" inkscape:groupmode=\"layer\" inkscape:label=\"{0}\" fill=\"none\" "
        "stroke=\"{1}\" stroke-width=\"0.025\">\n",
        layer.name, layer.engraved ? "#0000ff" : "#ff0000");
    for (const std::vector<PagePoint>& outline : layer.outlines) {
      svg += "<path d=\"";
      for (const PagePoint& point : outline) {
        svg += fmt::format("{}{:.10g} {:.10g}", &point == outline.data() ? 'M' : 'L', point.x_mm,
                           point.y_mm);
      }
      svg += "Z\"/>\n";
    }
    svg += "</g>\n";
  }
  return svg + "</svg>\n";
}

}  // namespace tiltd
