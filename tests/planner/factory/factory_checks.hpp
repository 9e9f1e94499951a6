// What every planned factory must satisfy, checked without the planner's own bookkeeping.
#pragma once

#include <gtest/gtest.h>

#include "planner/factory/factory.hpp"

namespace tiltd {

// The copies arrive when promised, in lock-step and at speeds that the planner has not tried.
testing::AssertionResult DeliversAsPromised(const Shape& shape, const Factory& factory);

// The paper's bounds on the first delivery and the period.
testing::AssertionResult KeepsThePaperBounds(const Shape& shape, const Factory& factory);

// Plans the shape, and checks both of the above.
testing::AssertionResult PlansWithinBounds(const Shape& shape, const FactoryRequest& request);

// In every move, the cells that two parts sweep are more than `spacing` apart, unless they end up
// as one part or start in one hopper. Only a finished part ever touches the outlet.
testing::AssertionResult KeepsPartsApart(const Plan& plan, int spacing);

}  // namespace tiltd
