#include "daemon/cli/manual/reference.hpp"

#include <fmt/core.h>

#include <array>
#include <map>

#include "planner/base/version.hpp"

namespace tiltd {
namespace {

constexpr std::string_view kJsonNote =
    "Every command takes --json. Standard output is then JSON alone, and messages go to standard "
    "error.";

// By ExitStatus.
constexpr std::array<std::string_view, 5> kExitMeanings = {
    "Done, and good.",
    "Done, with a bad result: a failed trial or check, a plan that does not succeed, a divergence.",
    "Bad input or usage.", "No plan exists, or none was found.",
    "A rig fault, or a port or service that is absent, silent or busy."};

bool IsPositional(const Option& option) { return !option.name.starts_with('-'); }

std::string Spelling(const Option& option) {
  const std::string letter = option.letter != 0 ? fmt::format("-{}, ", option.letter) : "";
  return letter + option.name + (option.value.empty() ? "" : " " + option.value) +
         (option.repeatable ? "..." : "");
}

std::string Synopsis(const Command& command) {
  std::string line = "tiltd " + command.name;
  bool has_optional = false;
  for (Option option : command.options) {
    option.letter = 0;
    if (option.required) {
      line += " " + Spelling(option);
    } else if (IsPositional(option)) {
      line += " [" + Spelling(option) + "]";
    } else {
      has_optional = true;
    }
  }
  return line + (has_optional ? " [OPTIONS]" : "");
}

std::string Substituted(std::string_view text, const std::map<char, std::string_view>& changes) {
  std::string result;
  for (const char& letter : text) {
    const auto change = changes.find(letter);
    result += change == changes.end() ? std::string_view(&letter, 1) : change->second;
  }
  return result;
}

std::string RoffText(std::string_view text) {
  std::string roff = "\\&";  // So that no line starts a request.
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto lead = static_cast<unsigned char>(text[i]);
    if (lead < 0x80) {
      roff += Substituted(text.substr(i, 1), {{'\\', "\\e"}, {'-', "\\-"}, {'\'', "\\(aq"}});
      continue;
    }
    const int more = lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : 1;
    unsigned point = lead & (0x3f >> more);
    for (int n = 0; n < more && i + 1 < text.size(); ++n) point = point << 6 | (text[++i] & 0x3f);
    roff += fmt::format("\\[u{:04X}]", point);
  }
  return roff;
}

}  // namespace

std::string MarkdownReference(const std::vector<Command>& commands) {
  std::string page = fmt::format(
      "# Commands\n\n<!-- Written by: tiltd reference markdown > docs/commands.md -->\n\n{}\n\n"
      "| Exit status | Meaning |\n|---|---|\n",
      kJsonNote);
  for (std::size_t status = 0; status < kExitMeanings.size(); ++status) {
    page += fmt::format("| {} | {} |\n", status, kExitMeanings[status]);
  }
  for (const Command& command : commands) {
    page +=
        fmt::format("\n## {}\n\n{}\n\n    {}\n", command.name, command.summary, Synopsis(command));
    if (!command.options.empty()) page += "\n| Argument | Meaning |\n|---|---|\n";
    for (const Option& option : command.options) {
      page += fmt::format("| `{}` | {} |\n", Substituted(Spelling(option), {{'|', "\\|"}}),
                          Substituted(option.help, {{'|', "\\|"}, {'<', "&lt;"}, {'*', "\\*"}}));
    }
  }
  return page;
}

std::string ManPage(const std::vector<Command>& commands) {
  std::string page = fmt::format(
      ".TH TILTD 1 \"\" \"tiltd {}\"\n.nh\n.ad l\n"
      ".SH NAME\ntiltd \\- plan tilt-assembly factories and run them on a coil rig\n"
      ".SH SYNOPSIS\n.B tiltd\n.I COMMAND\n.RI [ ARGUMENTS ]\n.PP\n{}\n.SH COMMANDS\n",
      Version(), RoffText(kJsonNote));
  for (const Command& command : commands) {
    page += fmt::format(".SS {}\n{}\n", RoffText(Synopsis(command)), RoffText(command.summary));
    for (const Option& option : command.options) {
      page += fmt::format(".TP\n.B {}\n{}\n", RoffText(Spelling(option)), RoffText(option.help));
    }
  }
  page += ".SH EXIT STATUS\n";
  for (std::size_t status = 0; status < kExitMeanings.size(); ++status) {
    page += fmt::format(".TP\n.B {}\n{}\n", status, RoffText(kExitMeanings[status]));
  }
  return page + R"(.SH FILES
.TP
.I $TILTD_RIG, ~/.config/tiltd/rig.yaml, /etc/tiltd/rig.yaml
The rig file: the first of these that exists. With none, the virtual rig runs.
.TP
.I /run/tiltd/control.sock
The system service's control socket, for members of the group tiltd.
.TP
.I /var/lib/tiltd/runs
The system service's runs.
.SH SEE ALSO
The manual in share/doc/tiltd and the examples in share/tiltd, under the installation's prefix.
)";
}

std::string BashCompletion(const std::vector<Command>& commands) {
  std::string names;
  std::string cases;
  for (const Command& command : commands) {
    names += command.name + " ";
    std::string options;
    for (const Option& option : command.options) {
      if (!IsPositional(option)) options += option.name + " ";
    }
    cases += fmt::format("      {}) offered='{}--json --help' ;;\n", command.name, options);
  }
  return fmt::format(
      R"sh(# Completes tiltd's commands and options; anything else is taken for a file.
_tiltd() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} offered=
  if ((COMP_CWORD == 1)); then
    offered='{}--help --version'
  elif [[ $word == -* ]]; then
    case ${{COMP_WORDS[1]}} in
{}    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$offered" -- "$word")
}}
complete -o default -F _tiltd tiltd
)sh",
      names, cases);
}

}  // namespace tiltd
