// `tiltd track`: runs the camera loop's vision over an image or a video.
#pragma once

#include "daemon/cli/command.hpp"

namespace tiltd {

Command TrackCommand();

}  // namespace tiltd
