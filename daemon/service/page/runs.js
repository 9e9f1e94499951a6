// The list of past runs.
import { get, post, runRoute } from "./api.js";
import { attempt, button, byId, make } from "./dom.js";
import { intervalText, noVerdictText, rateText, rigMark, tagMarks } from "./wording.js";

/** @param {import("./api.js").Run} run */
function runRow(run) {
  const link = make("a", "", run.id);
  link.href = `#${runRoute(run.id)}`;
  const state = make("td", run.state, run.state);
  state.title = run.message;
  const resume = button("Resume", async () => {
    await post("/resume", { run: run.id });
    location.hash = "#/";
  });
  return make("tr", "",
    make("td", "", link),
    make("td", "", run.plan_name),
    make("td", "", rigMark(run)),
    make("td", "", ...tagMarks(run)),
    state,
    make("td", "number", `${run.trials} / ${run.planned_trials}`),
    make("td", "number", rateText(run), make("div", "no-verdict", noVerdictText(run))),
    make("td", "number", intervalText(run)),
    make("td", "", run.resumable ? resume : ""));
}

/** @param {number} skip */
export async function openRuns(skip = 0) {
  /** @type {{runs: import("./api.js").Run[], next: number | null}} */
  const { runs, next } = await get(`/runs?skip=${skip}`);
  if (skip === 0) byId("runs").replaceChildren();
  byId("runs").append(...runs.map(runRow));
  byId("no-runs").hidden = byId("runs").hasChildNodes();
  byId("older").hidden = next === null;
  byId("older").onclick = () => attempt(() => openRuns(next ?? 0));
}
