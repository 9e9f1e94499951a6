#include "tests/support/hostile_inputs.hpp"

namespace tiltd {
namespace {

// `start`, then `piece` on one line to the given length.
std::string Repeating(const std::string& start, const std::string& piece,
                      const std::string& bytes) {
  return "printf '" + start + "'; yes -- \"$(printf -- '" + piece +
         "%.0s' $(seq 2000))\" | tr -d '\\n' | head -c " + bytes;
}

std::string RepeatingLines(const std::string& start, const std::string& line,
                           const std::string& bytes) {
  return "printf '" + start + "'; yes '" + line + "' | head -c " + bytes;
}

}  // namespace

std::vector<HostileInput> HostileInputs() {
  const std::string shape = "analyze -";
  const std::string plan = "simulate -";
  const std::string rig =
      "export -o a.dxf --rig - '" + SourcePath("config/examples/column-3.yaml").string() + "'";
  const std::string xml = "import - -o plan.yaml";
  const std::string maze = xml + " --tile 1";
  const std::string dxf_start = "0\\nSECTION\\n2\\nENTITIES\\n";
  const std::string dxf_end = "; printf '0\\nENDSEC\\n'";
  const std::string dxf_block =
      "0\\nSECTION\\n2\\nBLOCKS\\n0\\nBLOCK\\n2\\nA\\n0\\nENDBLK\\n0\\nENDSEC\\n" + dxf_start +
      "0\\nINSERT\\n2\\nA\\n";
  const std::string plan_start = "format: 1\\nmoves: d\\n";
  return {
      {"cat /dev/zero", shape, "limit"},
      {"yes '####'", shape, "limit"},
      {Repeating("", "#", "60M"), shape, "limit of 10000000 tiles"},
      {Repeating("", "0,", "60M"), shape, "limit of 16000000 cells"},
      {Repeating("", "[", "20M"), shape, "limit of 4000000 brackets"},
      {RepeatingLines("", "", "60M"), shape, "limit of 4000000 lines"},
      {"printf 'P4 100000 100000 '", shape, "limit"},
      {Repeating("A = [", "1 ", "60M"), shape, "limit of 16000000 cells"},
      {Repeating("[", "(2,9),", "18M") + "; echo ]", shape, "limit of 1000000 cells"},
      {RepeatingLines("", "A title", "60M"), shape, "limit of 4000000 lines"},
      {RepeatingLines("A = [1]\\n", "clc", "60M"), shape, "limit of 4000000 lines"},
      {Repeating("", "a=[1;1] ", "60M"), shape, "limit of 100000 matrices"},
      {Repeating("[", "word ", "60M"), shape, "1000000 words"},
      {"printf 'P4 4096 4096 '; head -c 2M /dev/urandom", shape, "noise"},
      {"printf 'P4 4096 4096 '; head -c 2M /dev/urandom", xml, "noise"},
      {"printf 'P4 4096 4096 '; head -c 2M /dev/zero | tr '\\0' '\\377'", shape,
       "limit of 10000000 tiles"},
      {"echo '[1 1; 900000 900000]'", shape + " --repair", "limit for --repair"},
      {"cat /dev/zero", plan, "limit"},
      {"yes 'a: b'", plan, "limit"},
      {RepeatingLines("", "a: b", "100M"), plan, "1 MiB"},
      {RepeatingLines("", "", "100M"), plan, "1 MiB"},
      {Repeating("name: ", "[", "1000000"), plan, "every '[' is closed"},
      {Repeating("name: ", "{a: ", "1000000"), plan, "nested"},
      {Repeating("name:\\n", "- ", "1000000"), plan, "nested"},
      {Repeating("format: 1\\nmoves: |\\n ", "d ", "100M"), plan, "limit"},
      {Repeating(plan_start + "board: |\\n ", ".", "100M"), plan, "limit"},
      {RepeatingLines(plan_start + "board: |\\n", " " + std::string(999, 'R'), "250M"), plan,
       "limit"},
      {"yes '# comment'", rig, "limit"},
      {Repeating("kind: ", "[", "500000"), rig, "every '[' is closed"},
      {"cat /dev/zero", xml, "limit"},
      {Repeating("<TileConfiguration>", "<a>", "100M"), xml, "limit"},
      {Repeating("<TileConfiguration", " a=\\047\\047", "100M"), xml, "limit"},
      {Repeating("<TileConfiguration>", "<a>", "12M"), xml, "not valid XML"},
      {Repeating("", "<a>", "100M"), xml, "root is 'a'"},
      {Repeating("", "1,", "100M"), maze, "limit of 64 MiB"},
      {Repeating("", "1,", "60M"), maze, "limit of 16000000 cells"},
      {Repeating("", "1,", "1M"), maze, "limit of 4000 cells"},
      {RepeatingLines("", std::string(4000, '1'), "20M"), maze, "limit of 16000000 cells"},
      {RepeatingLines("", "", "60M"), maze, "limit of 4000000 lines"},
      {Repeating("", "[", "20M"), maze, "4000000 brackets"},
      {Repeating(dxf_start, "999\\r\\r", "60M"), maze, "limit of 10000000 lines"},
      {Repeating(dxf_start + "0\\nLWPOLYLINE\\n", "10\\r1\\r", "10M") + dxf_end, maze,
       "1000000 points"},
      {"printf '" + dxf_block + "70\\n30000\\n71\\n30000\\n0\\nENDSEC\\n'", maze,
       "1000000 elements"},
      {Repeating("<svg>", "<g>", "60M"), maze, "limit of 3000000 tags"},
      {Repeating("<svg><path d=\"M0 0", "h1v1", "60M") + "; echo '\"/></svg>'", maze,
       "1000000 points"},
      {"echo '<svg><g id=\"a\"><use href=\"#a\"/></g></svg>'", maze, "nested 64 deep"},
      {"echo '<svg><path d=\"M0 0H1e9V1e9H0z\"/></svg>'", maze, "limit of 4000 cells"},
  };
}

Finished FeedUnderMemoryCap(const std::string& source, const std::string& reader) {
#ifdef __SANITIZE_ADDRESS__
  const std::string cap;  // AddressSanitizer reserves terabytes of address space.
#else
  const std::string cap = "ulimit -v 1048576; ";
#endif
  const std::string script = cap + "{ " + source + "; } | \"$0\" " + reader;
  return Process({"bash", "-c", script, BuildPath("tiltd")}).Wait();
}

}  // namespace tiltd
