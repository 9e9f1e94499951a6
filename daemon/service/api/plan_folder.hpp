// The folder of plans that the page offers.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace tiltd {

// The examples that came with this program, installed or in its checkout.
std::filesystem::path ExamplesFolder();

struct PlanList {
  std::vector<std::string> names;  // First those with a target.
  std::map<std::string, std::string>
      unreadable;  // YAML files of no known kind, each with its error.
};

PlanList ListPlans(const std::filesystem::path& folder);

// The text of a listed plan. Throws InputError for any other name.
std::string ReadListedPlan(const std::filesystem::path& folder, const std::string& name);

}  // namespace tiltd
