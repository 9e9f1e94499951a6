// A worker's clock. A hidden tab's own timers may run only once a minute, which is too late for
// the sound that calls someone back to the bench.
setInterval(() => postMessage("tick"), 2000);
