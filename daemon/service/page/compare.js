// Chosen runs side by side, in the groups that a report would make of them.
import { get, post, runRoute } from "./api.js";
import { byId, link, make, meter } from "./dom.js";
import { counted, intervalText, kindText, noVerdictText, rateText, rigMark, startText, tagMarks } from "./wording.js";

/** @param {Rate} rate */
function intervalBar({ trials, succeeded, interval95 }) {
  if (trials === 0) return make("span", "empty", "no finished trial");
  const bar = meter("interval", ...interval95);
  const mark = bar.appendChild(make("b", ""));
  mark.style.left = `${(100 * succeeded) / trials}%`;
  return bar;
}

/**
 * @param {Group | Run} result
 * @param {(Node | string)[]} title
 * @param {string[]} about
 */
function resultRow(result, title, about) {
  const facts = [
    ...about,
    `${result.succeeded} of ${counted(result.trials, "trial")}`,
    result.trials > 0 && `${(result.rig_seconds / result.trials).toFixed(1)} s a trial`,
    ...Object.entries(result.causes).map(([cause, count]) => `${count} ${cause}`),
  ];
  return make("li", "",
    make("div", "", rigMark(result), " ", ...title, make("small", "", facts.filter(Boolean).join(" · "))),
    intervalBar(result),
    make("div", "number", rateText(result), make("small", "", intervalText(result)), make("div", "no-verdict", noVerdictText(result))));
}

/** @param {Run} run */
function runRow(run) {
  return resultRow(run, [link(`#${runRoute(run.id)}`, run.plan_name), " ", ...tagMarks(run)], [startText(run), kindText(run)]);
}

/** @param {string[]} ids of runs and studies */
export async function openComparison(ids) {
  const address = location.hash;
  for (const list of ["groups", "compared-runs"]) byId(list).replaceChildren();
  /** @type {{groups: Group[]}} */
  const { groups } = await post("/report", { runs: ids });
  /** @type {Run[]} */
  const runs = [];
  // One at a time, which leaves the browser a connection for Stop.
  for (const id of ids) {
    /** @type {Run} */
    const entry = await get(runRoute(id));
    runs.push(...(entry.points?.flatMap(({ run }) => run ?? []) ?? [entry]));
  }
  if (location.hash !== address) return;
  byId("groups").replaceChildren(...groups.map((group) => resultRow(group, [group.label], [counted(group.runs, "run")])));
  byId("compared-runs").replaceChildren(...runs.map(runRow));
}
