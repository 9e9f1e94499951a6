// The folder of plans that the page offers.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace tiltd {

// The examples that came with this program, installed or in its checkout.
std::filesystem::path ExamplesFolder();

// The names of the files in the folder that read as plans; first those with a target.
std::vector<std::string> ListPlans(const std::filesystem::path& folder);

// The text of a listed plan. Throws InputError for any other name.
std::string ReadListedPlan(const std::filesystem::path& folder, const std::string& name);

}  // namespace tiltd
