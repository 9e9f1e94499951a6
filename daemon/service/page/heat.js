// The graph of each coil's heat.
import { get } from "./api.js";
import { drawChart } from "./chart.js";
import { find } from "./dom.js";

const SPANS_MIN = [2, 4, 10, 20, 30];
const GRID_C = 10;
const ROOM_C = 20;
const GAP_PERIODS = 3; // Readings further apart than this are not joined.

const canvas = find("heat-chart", HTMLCanvasElement);

/** @type {{coils: string[], period_s: number, samples: number[][]}} Each is an age, then a temperature for each coil. */
let heat = { coils: [], period_s: 0, samples: [] };

function drawHeat() {
  const samples = heat.samples.filter(([age_s]) => age_s <= 60 * Math.max(...SPANS_MIN));
  const span_min = SPANS_MIN.find((span) => 60 * span >= (samples[0]?.[0] ?? 0)) ?? 0;
  const temperatures = samples.flatMap((sample) => sample.slice(1));
  const from = GRID_C * Math.floor(Math.min(ROOM_C, ...temperatures) / GRID_C);
  const to = GRID_C * (1 + Math.floor(Math.max(ROOM_C, ...temperatures) / GRID_C));
  drawChart(canvas, {
    x: { from: -span_min, to: 0, ticks: [[-span_min, `${span_min} min ago`], [-span_min / 2, `${span_min / 2} min ago`], [0, "now"]] },
    y: { from, to, ticks: [from, (from + to) / 2, to].map((value) => [value, `${value} °C`]) },
    series: heat.coils.map((_, coil) => ({
      points: samples.map((sample, i) => ({
        x: -sample[0] / 60,
        y: sample[coil + 1],
        isAfterGap: i > 0 && samples[i - 1][0] - sample[0] > GAP_PERIODS * heat.period_s,
      })),
    })),
  });
}

export async function refreshHeat() {
  heat = await get("/heat");
  drawHeat();
}

new ResizeObserver(drawHeat).observe(canvas);
