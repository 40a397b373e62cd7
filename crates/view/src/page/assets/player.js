// The controls, and the start of the page.

import { figure } from "./data.js";
import { find } from "./dom.js";
import { inspect, fillNodeList } from "./inspector.js";
import { showDescription, showNotices } from "./messages.js";
import { run } from "./run.js";
import { Drawing } from "./drawing.js";
import { Timeline } from "./timeline.js";
import { enableZoom } from "./zoom.js";

/**
 * How one kind of protocol is judged and shown. Each function is about the current frame.
 * @typedef {object} View
 * @property {import("./timeline.js").Curve} curve
 * @property {{frames: number, maxSeconds: number}} pace Frames a second, unless all would take longer.
 * @property {string[]} notices
 * @property {number[]} stops Frames worth a stop, besides the ends of the phases.
 * @property {() => void} show Adds its marks to the drawing, and fills its own panels.
 * @property {() => import("./messages.js").Description} describe
 * @property {(node: number) => import("./inspector.js").Inspection} inspect
 */

/** At normal speed no run plays in less time. */
const MIN_SECONDS = 2;

/** How far along the timeline an arrow key goes with Shift. */
const JUMP = 0.02;

/** How long after a letter a space still counts as typing. */
const TYPING_MILLISECONDS = 1000;

const timeline = new Timeline();
export const drawing = new Drawing(select);
const scrubber = find("scrubber", HTMLInputElement);
const playButton = find("play", HTMLButtonElement);

/** A run that ends in a cycle plays on from this frame. */
const cycle = run.phases.find(({ data }) => data.cause === "cycle")?.first;

/** @type {View} */
let view;
/** @type {(node: number) => void} */
let reveal;
let position = 0;
let selected = figure.nodes.findIndex(({ root }) => !root);
/** The request for the next animation frame while the run plays, and otherwise 0. */
let playing = 0;

function render() {
  drawing.show(selected);
  view.show();
  inspect(view.inspect(selected));
  showDescription(view.describe());
}

/** @param {number} node */
function select(node) {
  selected = find("chooser", HTMLSelectElement).selectedIndex = node;
  drawing.labels.select(node);
  render();
}

/**
 * Selects a node that was chosen from a list, and so may be out of view.
 * @param {number} node
 */
export function choose(node) {
  select(node);
  reveal(node);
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
export function go(wanted) {
  const frame = Math.max(0, Math.min(wanted, run.last));
  pause();
  slide(timeline.positionOf(frame), frame);
}

function pause() {
  cancelAnimationFrame(playing);
  playing = 0;
  playButton.textContent = "Play";
}

/** How much of the timeline goes by in a second, at the current position. */
function velocity() {
  const { frames, maxSeconds } = view.pace;
  const normal = Math.max(frames * timeline.spanAt(position).pitch, 1 / maxSeconds);
  return Number(find("speed", HTMLSelectElement).value) * Math.min(normal, 1 / MIN_SECONDS);
}

function play() {
  let before = Infinity;
  /** @param {number} now */
  const advance = (now) => {
    // A tab that was hidden goes on from where it was.
    const elapsed = Math.max(0, Math.min(now - before, 250)) / 1000;
    before = now;
    slide(position + velocity() * elapsed);
    if (position === 1 && cycle !== undefined) slide(timeline.positionOf(cycle));
    if (position < 1) playing = requestAnimationFrame(advance);
    else pause();
  };
  if (run.at === run.last) slide(0);
  playing = requestAnimationFrame(advance);
  playButton.textContent = "Pause";
}

/**
 * @param {number} direction
 * @param {boolean} jump
 */
function step(direction, jump = false) {
  const landing = jump ? timeline.frameAt(position + direction * JUMP) : run.at;
  go(landing === run.at ? run.at + direction : landing);
}

const toggle = () => (playing ? pause() : play());
const stops = () =>
  [...run.phases.flatMap(({ first, last }) => [first, last]), ...view.stops].sort((a, b) => a - b);

/** @type {Record<string, (shift: boolean) => void>} */
const KEYS = {
  " ": toggle,
  ArrowLeft: (shift) => step(-1, shift),
  ArrowRight: (shift) => step(1, shift),
  PageUp: () => go(stops().findLast((frame) => frame < run.at) ?? 0),
  PageDown: () => go(stops().find((frame) => frame > run.at) ?? run.last),
  Home: () => go(0),
  End: () => go(run.last),
};

/** When a letter was last typed, to find an entry in a drop-down list. */
let typedAt = -Infinity;

/**
 * Space presses a focused button, and may be part of a name that is being typed. All other keys of
 * the player work wherever the focus is; a drop-down list keeps ↑, ↓, Enter and the letters.
 * @param {KeyboardEvent} event
 */
function isForFocusedControl({ key, target, timeStamp }) {
  if (!(target instanceof Element)) return false;
  const isList = target instanceof HTMLSelectElement;
  if (isList && /^\S$/u.test(key)) typedAt = timeStamp;
  const isTyping = isList && timeStamp - typedAt < TYPING_MILLISECONDS;
  return key === " " && (isTyping || target.matches("button, summary"));
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const { key, altKey, ctrlKey, metaKey } = event;
  if (altKey || ctrlKey || metaKey) return;
  if (isForFocusedControl(event) || !Object.hasOwn(KEYS, key)) return;
  event.preventDefault();
  KEYS[key](event.shiftKey);
}

const BUTTONS = { first: "Home", back: "ArrowLeft", play: " ", forward: "ArrowRight", last: "End" };
for (const [id, key] of Object.entries(BUTTONS)) {
  find(id, HTMLButtonElement).addEventListener("click", (event) => KEYS[key](event.shiftKey));
}
document.addEventListener("keydown", onKey);
scrubber.addEventListener("input", () => {
  pause();
  slide(scrubber.valueAsNumber / Number(scrubber.max));
});

/** @param {View} chosen */
export function start(chosen) {
  view = chosen;
  timeline.draw(view.curve, go);
  showNotices(view.notices);
  fillNodeList(choose);
  select(Math.max(selected, 0));
  reveal = enableZoom(drawing.labels, render);
}
