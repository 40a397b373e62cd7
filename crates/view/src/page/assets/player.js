// The controls, and the start of the page.

import { figure } from "./data.js";
import { find } from "./dom.js";
import { inspect, offerNodes } from "./inspector.js";
import { narrate, showAnswers, showNotices } from "./prose.js";
import { Run } from "./run.js";
import { Stage, drawLegend } from "./stage.js";
import { Timeline } from "./timeline.js";
import { enableZoom } from "./zoom.js";

/** At normal speed a run plays at this many frames a second, within these times in all. */
const PACE = { frames: 10, leastSeconds: 2, mostSeconds: 30 };

/** How far along the timeline an arrow key goes with Shift. */
const LEAP = 0.02;

const run = new Run();
const timeline = new Timeline(run);
const stage = new Stage(select);
const scrubber = find("scrubber", HTMLInputElement);
const playButton = find("play", HTMLButtonElement);

let position = 0;
let selected = figure.nodes.findIndex(({ root }) => !root);
/** The request for the next animation frame while the run plays, and otherwise 0. */
let playing = 0;

function render() {
  stage.show(run, selected);
  inspect(run, selected);
  narrate(run);
}

/** @param {number} node */
function select(node) {
  selected = find("chooser", HTMLSelectElement).selectedIndex = node;
  render();
}

/**
 * @param {number} to A position on the timeline.
 * @param {number} frame The frame that lies there.
 */
function slide(to, frame = timeline.frameAt(to)) {
  position = Math.max(0, Math.min(to, 1));
  scrubber.valueAsNumber = position * Number(scrubber.max);
  if (frame === run.at) return;
  run.seek(frame);
  render();
}

/** @param {number} wanted A frame, which may lie beyond either end. */
function go(wanted) {
  const frame = Math.max(0, Math.min(wanted, run.last));
  pause();
  slide(timeline.positionOf(frame), frame);
}

function pause() {
  cancelAnimationFrame(playing);
  playing = 0;
  playButton.textContent = "Play";
}

function play() {
  const seconds = Math.max(PACE.leastSeconds, Math.min(run.last / PACE.frames, PACE.mostSeconds));
  let before = Infinity;
  /** @param {number} now */
  const advance = (now) => {
    // A tab that was hidden goes on from where it was.
    const elapsed = Math.max(0, Math.min(now - before, 250)) / 1000;
    before = now;
    slide(position + (Number(find("speed", HTMLSelectElement).value) * elapsed) / seconds);
    if (position < 1) playing = requestAnimationFrame(advance);
    else pause();
  };
  if (run.at === run.last) slide(0);
  playing = requestAnimationFrame(advance);
  playButton.textContent = "Pause";
}

/**
 * @param {number} direction
 * @param {boolean} leap
 */
function step(direction, leap = false) {
  const landing = leap ? timeline.frameAt(position + direction * LEAP) : run.at;
  go(landing === run.at ? run.at + direction : landing);
}

const toggle = () => (playing ? pause() : play());
const landmarks = run.phases.flatMap(({ first, last }) => [first, last]);

/** @type {Record<string, (shift: boolean) => void>} */
const KEYS = {
  " ": toggle,
  ArrowLeft: (shift) => step(-1, shift),
  ArrowRight: (shift) => step(1, shift),
  PageUp: () => go(landmarks.findLast((frame) => frame < run.at) ?? 0),
  PageDown: () => go(landmarks.find((frame) => frame > run.at) ?? run.last),
  Home: () => go(0),
  End: () => go(run.last),
};

/** @param {KeyboardEvent} event */
function onKey(event) {
  const { key, target, altKey, ctrlKey, metaKey } = event;
  const browsing = target instanceof HTMLSelectElement && !key.startsWith("Arrow");
  if (!Object.hasOwn(KEYS, key) || altKey || ctrlKey || metaKey || browsing) return;
  // Some browsers press a focused button when Space comes up, so both halves are taken.
  event.preventDefault();
  if (event.type === "keydown") KEYS[key](event.shiftKey);
}

const BUTTONS = { first: "Home", back: "ArrowLeft", play: " ", forward: "ArrowRight", last: "End" };
for (const [id, key] of Object.entries(BUTTONS)) {
  find(id, HTMLButtonElement).addEventListener("click", (event) => KEYS[key](event.shiftKey));
}
document.addEventListener("keydown", onKey);
document.addEventListener("keyup", onKey);
scrubber.addEventListener("input", () => {
  pause();
  slide(scrubber.valueAsNumber / Number(scrubber.max));
});

enableZoom();
drawLegend();
timeline.draw(go);
showNotices(run);
showAnswers(select);
offerNodes(select);
select(Math.max(selected, 0));
