#include "daemon/field/yaml_tree.hpp"

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <optional>
#include <sstream>

#include "planner/base/text.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kDeepestTree = 21;  // Room for repeats nested eight deep.
constexpr std::size_t kMostKeysInMap = 100;
// A stray comma makes yaml-cpp report empty documents for ever.
constexpr int kMostEmptyDocuments = 4;

class TreeBuilder : public YAML::EventHandler {
 public:
  TreeBuilder(std::string_view text, const Origin& start) : text_(text), start_(start) {}

  std::optional<YamlNode> root;

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t /*anchor*/) override {
    Fail(mark, "aliases (*name) are not supported; write the value out");
  }
  void OnNull(const YAML::Mark& mark, YAML::anchor_t /*anchor*/) override {
    if (!open_.empty()) OnText(mark, "");
  }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t /*anchor*/,
                const std::string& value) override {
    CheckQuoteIsClosed(mark);
    OnText(mark, value);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/,
                       YAML::anchor_t /*anchor*/, YAML::EmitterStyle::value /*style*/) override {
    Open(mark, YamlNode::Kind::kList);
  }
  void OnSequenceEnd() override { Close(); }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t /*anchor*/,
                  YAML::EmitterStyle::value /*style*/) override {
    Open(mark, YamlNode::Kind::kMap);
  }
  void OnMapEnd() override { Close(); }

  [[noreturn]] void Fail(const YAML::Mark& mark, const std::string& message) const {
    throw InputError({start_.file, LineOf(mark)}, message);
  }

 private:
  [[nodiscard]] int LineOf(const YAML::Mark& mark) const {
    return start_.line == 0 ? 0 : start_.line + std::max(mark.line, 0);
  }

  [[nodiscard]] bool AwaitsKey() const {
    return !open_.empty() && open_.back().kind == YamlNode::Kind::kMap && !keyed_;
  }

  // yaml-cpp lets an unclosed quote swallow the keys below it.
  void CheckQuoteIsClosed(const YAML::Mark& mark) const {
    const std::string_view rest = text_.substr(std::min<std::size_t>(mark.pos, text_.size()));
    if (!rest.starts_with('"') && !rest.starts_with('\'')) return;
    for (std::size_t at = 1; at < rest.size() && rest[at] != '\n'; ++at) {
      if (rest[0] == '"' ? rest[at] == '\\' : rest.substr(at, 2) == "''") {
        ++at;
      } else if (rest[at] == rest[0]) {
        return;
      }
    }
    Fail(mark, "this quote is not closed on its line; add the closing one");
  }

  void OnText(const YAML::Mark& mark, const std::string& text) {
    if (AwaitsKey()) return TakeKey(mark, Lowercase(Trim(text)));
    Open(mark, YamlNode::Kind::kText);
    open_.back().text = text;
    Close();
  }

  void TakeKey(const YAML::Mark& mark, const std::string& key) {
    const std::vector<YamlNode>& earlier = open_.back().children;
    if (key.empty()) Fail(mark, "a key is missing here; look for a stray comma or colon");
    if (earlier.size() == kMostKeysInMap)
      Fail(mark, "too many keys; check that it is the right file");
    if (std::ranges::count(earlier, key, &YamlNode::key) > 0) {
      Fail(mark,
           fmt::format("{} is repeated; keep one, or start a new item with '- '", Quoted(key)));
    }
    keyed_ = YamlNode{.line = LineOf(mark), .key = key};
  }

  void Open(const YAML::Mark& mark, YamlNode::Kind kind) {
    if (root) Fail(mark, "a second document starts here; remove it or its '---' line");
    if (AwaitsKey()) Fail(mark, "expected a key here; check the brackets and the indentation");
    if (open_.size() > kDeepestTree) Fail(mark, "is nested too deeply; flatten it");
    open_.push_back(keyed_.value_or(YamlNode{.line = LineOf(mark)}));
    open_.back().kind = kind;
    keyed_.reset();
  }

  void Close() {
    YamlNode node = std::move(open_.back());
    open_.pop_back();
    if (open_.empty()) {
      root = std::move(node);
    } else {
      open_.back().children.push_back(std::move(node));
    }
  }

  std::string_view text_;
  const Origin& start_;
  std::vector<YamlNode> open_;
  std::optional<YamlNode> keyed_;  // A key that waits for its value.
};

void AppendUnder(const std::string& section, const YamlNode& member, const std::string& file,
                 std::vector<YamlEntry>& entries) {
  YamlEntry entry{section + member.key, member.text, {file, member.line}};
  if (member.kind == YamlNode::Kind::kMap && !member.children.empty()) {
    for (const YamlNode& child : member.children)
      AppendUnder(entry.key + ".", child, file, entries);
    return;
  }
  for (const YamlNode& item : member.children) {
    if (item.kind != YamlNode::Kind::kText || item.text.empty()) {
      throw InputError(entry.origin,
                       fmt::format("the list of {} must hold plain values; look for a stray comma "
                                   "or an unclosed '['",
                                   Quoted(entry.key)));
    }
    entry.value += (entry.value.empty() ? "" : ", ") + item.text;
  }
  if (std::ranges::count(entries, entry.key, &YamlEntry::key) > 0) {
    throw InputError(entry.origin, fmt::format("{} is repeated; keep one", Quoted(entry.key)));
  }
  if (entries.size() == kMostKeysInMap) {
    throw InputError(entry.origin, "too many keys; check that it is the right file");
  }
  entries.push_back(std::move(entry));
}

}  // namespace

YamlNode ReadYamlTree(std::string_view text, const Origin& start) {
  TreeBuilder builder(text, start);
  std::istringstream stream{std::string(text)};
  try {
    YAML::Parser parser(stream);
    for (int documents = 0; parser.HandleNextDocument(builder); ++documents) {
      if (documents < kMostEmptyDocuments) continue;
      throw InputError(start, "has a stray comma or '---' line; remove it");
    }
  } catch (const YAML::Exception& error) {
    builder.Fail(error.mark,
                 fmt::format("is not valid YAML ({}); check the colons and brackets, and indent "
                             "with spaces",
                             Printable(error.msg)));
  }
  return std::move(builder.root).value_or(YamlNode{.line = start.line});
}

void AppendYamlEntries(const YamlNode& member, const std::string& file,
                       std::vector<YamlEntry>& entries) {
  AppendUnder("", member, file, entries);
}

}  // namespace tiltd
