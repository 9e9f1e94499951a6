#include "daemon/cli/command_line.hpp"

#include <CLI/CLI.hpp>
#include <array>
#include <iostream>

#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"
#include "planner/base/typed_number.hpp"
#include "planner/base/version.hpp"

namespace tiltd {
namespace {

void DeclareOption(CLI::App& parser, const Option& option) {
  const bool positional = !option.name.starts_with('-');
  const std::string names =
      option.letter != 0 ? std::string{'-', option.letter, ','} + option.name : option.name;
  if (!positional && option.value.empty()) {
    parser.add_flag(names)->description(option.help);
    return;
  }
  CLI::Option* declared = parser.add_option(names)->description(option.help);
  declared->type_name(option.value)->required(option.required);
  if (option.repeatable && positional) declared->expected(1, -1)->allow_extra_args();
  if (option.repeatable) declared->take_all();
}

Arguments GivenArguments(const CLI::App& parser) {
  Arguments arguments;
  for (const CLI::Option* option : parser.get_options()) {
    if (option->count() > 0) arguments.given[option->get_name()] = option->results();
  }
  return arguments;
}

// An option whose value has one of these names holds one number, in that unit.
constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kUnitOfValue = {
    {{"MM", "mm"}, {"SECONDS", "s"}, {"MIB", "MiB"}, {"PIXELS", "px"}, {"X", ""}}};

Arguments WithPlainNumbers(const Command& command, Arguments arguments) {
  for (const Option& option : command.options) {
    for (const auto& [value, unit] : kUnitOfValue) {
      if (option.value != value || !arguments.Has(option.name)) continue;
      for (std::string& text : arguments.given[option.name]) {
        text = PlainNumber(text, unit, option.name);
      }
    }
  }
  return arguments;
}

ExitStatus Complain(std::string_view message, ExitStatus status) {
  std::cerr << "tiltd: " << message << '\n';
  return status;
}

ExitStatus RunGuarded(const Command& command, const Arguments& arguments) {
  try {
    return command.run(WithPlainNumbers(command, arguments));
  } catch (const NoPlanError& error) {
    return Complain(error.what(), ExitStatus::kNoPlan);
  } catch (const RigFault& error) {
    return Complain(error.what(), ExitStatus::kRigFault);
  } catch (const std::bad_alloc&) {
    return Complain("out of memory; the input is too large for this machine",
                    ExitStatus::kBadInput);
  } catch (const std::exception& error) {
    return Complain(error.what(), ExitStatus::kBadInput);
  }
}

}  // namespace

ExitStatus RunCommandLine(const std::vector<Command>& commands, int argc, const char* const* argv) {
  CLI::App app("Plans tilt-assembly factories and runs them on a coil rig.", "tiltd");
  app.set_version_flag("--version", "tiltd " + std::string(Version()));
  app.require_subcommand(0, 1);
  app.add_flag("--json")->group("");
  std::vector<std::string> names;
  for (const Command& command : commands) {
    names.push_back(command.name);
    CLI::App* parser = app.add_subcommand(command.name, command.summary);
    // Declaring every command's options would slow the start of each.
    if (std::count(argv + 1, argv + argc, command.name) == 0) continue;
    for (const Option& option : command.options) DeclareOption(*parser, option);
    parser->add_flag("--json")->description("Print the result as JSON.");
  }
  if (argc > 1 && argv[1][0] != '-' && std::count(names.begin(), names.end(), argv[1]) == 0) {
    const std::optional<std::string> closest = ClosestWord(argv[1], names);
    return Complain("there is no command " + Quoted(argv[1]) + "; " +
                        (closest ? "did you mean '" + *closest + "'?" : "see 'tiltd --help'"),
                    ExitStatus::kBadInput);
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? ExitStatus::kGood : ExitStatus::kBadInput;
  }
  for (const Command& command : commands) {
    if (!app.got_subcommand(command.name)) continue;
    Arguments arguments = GivenArguments(*app.get_subcommand(command.name));
    arguments.given.merge(GivenArguments(app).given);
    return RunGuarded(command, arguments);
  }
  std::cerr << app.help();
  return ExitStatus::kBadInput;
}

}  // namespace tiltd
