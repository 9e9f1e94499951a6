// Searches for layouts that beat the constructed one, and puts them all in order.
#pragma once

#include <vector>

#include "planner/factory/factory_request.hpp"

namespace tiltd {

// Beyond these a compact factory gets the staged layout, with no search for a smaller one.
inline constexpr int kMaxSearchedTiles = 200;
inline constexpr int kMaxSearchedStock = 30'000;  // Tiles × copies.
inline constexpr int kMaxSearchedSpacing = 8;

// Such as "for over 200 tiles". Empty if a search runs.
std::string WhyNoSearch(const Shape& shape, const FactoryRequest& request);

// The best first. The constructed layout is among them.
std::vector<FactoryLayout> ChooseLayouts(const Shape& shape, const FactoryRequest& request,
                                         FactoryLayout constructed, int bound_on_delivery);

}  // namespace tiltd
