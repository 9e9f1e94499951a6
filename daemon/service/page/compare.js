// Chosen runs side by side, in the groups that a report would make of them.
import { post } from "./api.js";
import { byId, make, meter } from "./dom.js";
import { counted, intervalText, noVerdictText, rateText, rigMark } from "./wording.js";

/** @param {Group} group */
function intervalBar({ trials, succeeded, interval95 }) {
  if (trials === 0) return make("span", "empty", "no finished trial");
  const bar = meter("interval", ...interval95);
  const mark = bar.appendChild(make("b", ""));
  mark.style.left = `${(100 * succeeded) / trials}%`;
  return bar;
}

/** @param {Group} group */
function groupRow(group) {
  const facts = [
    `${group.succeeded} of ${counted(group.trials, "trial")} in ${counted(group.runs, "run")}`,
    group.trials > 0 && `${(group.rig_seconds / group.trials).toFixed(1)} s a trial`,
    ...Object.entries(group.causes).map(([cause, count]) => `${count} ${cause}`),
  ];
  return make("li", "",
    make("div", "", rigMark(group), ` ${group.label}`, make("small", "", facts.filter(Boolean).join(" · "))),
    intervalBar(group),
    make("div", "number", rateText(group), make("small", "", intervalText(group)), make("div", "no-verdict", noVerdictText(group))));
}

/** @param {string[]} runs their ids */
export async function openComparison(runs) {
  byId("groups").replaceChildren();
  /** @type {{groups: Group[]}} */
  const { groups } = await post("/report", { runs });
  byId("groups").replaceChildren(...groups.map(groupRow));
}
