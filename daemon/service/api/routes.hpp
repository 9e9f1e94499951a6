// The handlers of the routes in api.cpp, by the file that holds them.
#pragma once

#include "daemon/service/api/call.hpp"

namespace tiltd {

using RouteHandler = HttpResponse(const Call&);

// control_routes.cpp
RouteHandler GetStatus, GetStatusEvents, GetLive, GetHeat, GetRig, GetMetrics;
RouteHandler PostStop, PostCheck, PostPause, PostResume, PostClear, PostGo, PostLoan;

// queue_routes.cpp
RouteHandler GetPlans, PostRun, PostSweep, PostAgain, PostPosition, DeleteJob;

// history_routes.cpp
RouteHandler GetRuns, GetRun, GetRunEvents, GetTrials, GetRatePlot, GetReplay, GetVideo;
RouteHandler GetReport, GetCsv, PostReport, GetFiles, GetFile, PostNotes;

// field_routes.cpp
RouteHandler PostField, PostLiveField, PostLiveSetting, DeleteLiveField;

// workshop_routes.cpp
RouteHandler PostDesign, GetDesign, DeleteDesign, GetDesignTask, GetDesignFile;
RouteHandler PostDoctor, GetDoctor, GetDoctorPicture, PostCalibrate, GetCalibrate, GetCalibratedRig;

}  // namespace tiltd
