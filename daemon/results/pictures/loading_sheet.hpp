// The sheet that tells an operator which tile goes where.
#pragma once

#include "planner/drawing/picture.hpp"
#include "planner/model/plan.hpp"

namespace tiltd {

Picture PictureOfLoading(const Plan& plan);

}  // namespace tiltd
