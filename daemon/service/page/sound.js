// A few notes when a trial waits for a person, at a fault and at the end of a run.
import { input } from "./dom.js";

const SETTING_KEY = "sound";
const NOTE_S = 0.16;
const LOUDNESS = 0.2;
/** @type {Record<string, number[]>} In hertz. */
const TUNES = { waiting: [880, 880], fault: [440, 330, 440, 330, 440, 330], end: [523, 659, 784] };

/** @type {AudioContext | undefined} */
let audio;
/** @type {number | undefined} */
let heard;

/** @param {number[]} tune */
function play(tune) {
  audio ??= new AudioContext();
  for (const [index, frequency] of tune.entries()) {
    const start = audio.currentTime + index * NOTE_S;
    const tone = new OscillatorNode(audio, { frequency });
    const volume = new GainNode(audio);
    volume.gain.setValueAtTime(LOUDNESS, start);
    volume.gain.linearRampToValueAtTime(0, start + NOTE_S);
    tone.connect(volume).connect(audio.destination);
    tone.start(start);
    tone.stop(start + NOTE_S);
  }
}

/** @param {Status["alerts"]} alerts */
export function soundAlerts({ count, last }) {
  const isNews = heard !== undefined && count !== heard;
  heard = count;
  // Without a first click or key, a browser would keep the notes and play them late.
  if (isNews && audio && input("sound").checked) play(TUNES[last] ?? []);
}

for (const gesture of ["click", "keydown"]) addEventListener(gesture, () => (audio ??= new AudioContext()).resume());
input("sound").checked = localStorage.getItem(SETTING_KEY) !== "off";
input("sound").onchange = () => {
  localStorage.setItem(SETTING_KEY, input("sound").checked ? "on" : "off");
  if (input("sound").checked) play(TUNES.waiting);
};
