// The viewport: the wheel or a pinch zooms, a drag pans, and a double click shows the whole.
//
// A scale is screen pixels per pixel of the drawing. Labels do not follow it: they are enlarged
// where it is small, and in a crowded drawing they stop growing, so that zooming in makes room.

import { figure } from "./data.js";
import { find } from "./dom.js";

const MAX_WHOLE_SCALE = 1.7;
const MIN_LABEL_SCALE = 0.85;
const MAX_CROWDED_LABEL_SCALE = 1.15;
const MAX_LABEL_GROWTH = 4;
const MAX_ZOOM = 12;
/** A crowded drawing can be zoomed this far, and then shows every label. */
const MAX_CROWDED_SCALE = 20;
/** The least scale at which a node is shown after it was chosen from a list. */
const REVEAL_SCALE = 2.5;

/** @typedef {import("./labels.js").Labels} Labels */

/**
 * What labels are scaled by, relative to the drawing.
 * @param {Labels} labels
 * @param {number} scale
 */
function growthAt(labels, scale) {
  const largest = labels.isCrowded ? MAX_CROWDED_LABEL_SCALE : Infinity;
  return Math.min(Math.max(MIN_LABEL_SCALE / scale, 1), largest / scale, MAX_LABEL_GROWTH);
}

/**
 * The middle and the size of the viewport that shows everything in this many screen pixels.
 * @param {Labels} labels
 * @param {number[]} pixels
 */
function wholeView(labels, pixels) {
  let [middle, scale] = [[0, 0], MAX_WHOLE_SCALE];
  // Larger labels need a wider view, which in turn needs larger labels.
  for (let round = 0; round < 3; round++) {
    const { min, max } = labels.bounds(growthAt(labels, scale));
    middle = min.map((least, axis) => (least + max[axis]) / 2);
    scale = Math.min(scale, ...pixels.map((room, axis) => room / (max[axis] - min[axis] + 16)));
  }
  return { middle, size: pixels.map((room) => room / scale), scale };
}

/**
 * Returns a function that brings a node into view.
 * @param {Labels} labels
 * @param {() => void} onLabelsChanged
 */
export function enableZoom(labels, onLabelsChanged) {
  const canvas = find("drawing", SVGSVGElement);
  let whole = measure();
  let [centre, zoom, growth] = [whole.middle, 1, 0];
  const maxZoom = () => (labels.isCrowded ? MAX_CROWDED_SCALE / whole.scale : MAX_ZOOM);

  function measure() {
    const measured = wholeView(labels, [canvas.clientWidth || 1, canvas.clientHeight || 1]);
    const corner = (/** @type {number} */ sign) =>
      measured.middle.map((value, axis) => value + (sign * measured.size[axis]) / 2);
    labels.limits = { min: corner(-1), max: corner(1) };
    return measured;
  }

  /**
   * Keeps the centre within the drawing.
   * @param {number[]} wanted
   */
  function panTo(wanted) {
    const { middle, size, scale } = whole;
    centre = wanted.map((value, axis) => {
      const slack = (size[axis] * Math.min(zoom - 1, 1)) / 2;
      return Math.max(middle[axis] - slack, Math.min(value, middle[axis] + slack));
    });
    const corner = centre.map((value, axis) => value - size[axis] / zoom / 2);
    canvas.setAttribute("viewBox", `${corner} ${size.map((extent) => extent / zoom)}`);
    // A finger on the whole view scrolls the page.
    canvas.style.touchAction = zoom === 1 ? "pan-y" : "none";
    if (growth === growthAt(labels, scale * zoom)) return;
    growth = growthAt(labels, scale * zoom);
    canvas.style.setProperty("--grow", `${growth}`);
    labels.setGrowth(growth, zoom >= maxZoom());
    onLabelsChanged();
  }

  /**
   * @param {{clientX: number, clientY: number}} pointer It stays over the same spot.
   * @param {number} factor
   */
  function zoomBy({ clientX, clientY }, factor) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(
      canvas.getScreenCTM()?.inverse(),
    );
    const before = zoom;
    zoom = Math.max(1, Math.min(zoom * factor, maxZoom()));
    panTo([x, y].map((fixed, axis) => fixed + ((centre[axis] - fixed) * before) / zoom));
  }

  /** @type {Map<number, PointerEvent>} */
  const pressed = new Map();
  /** @param {PointerEvent} now */
  function onMove(now) {
    const before = pressed.get(now.pointerId);
    if (!before) return;
    pressed.set(now.pointerId, now);
    const other = [...pressed.values()].find((event) => event !== now);
    if (other) {
      const gap = (/** @type {PointerEvent} */ event) =>
        Math.max(1, Math.hypot(event.clientX - other.clientX, event.clientY - other.clientY));
      return zoomBy(other, gap(now) / gap(before));
    }
    const moved = [now.clientX - before.clientX, now.clientY - before.clientY];
    panTo(centre.map((value, axis) => value - moved[axis] / (whole.scale * zoom)));
  }

  /** @param {WheelEvent} event */
  function onWheel(event) {
    // With nothing left to zoom out of, the wheel scrolls the page.
    if (zoom === 1 && event.deltaY > 0) return;
    event.preventDefault();
    zoomBy(event, Math.exp(-event.deltaY / 400));
  }

  canvas.addEventListener("wheel", onWheel, { passive: false });
  canvas.addEventListener("pointerdown", (event) => pressed.set(event.pointerId, event));
  canvas.addEventListener("pointermove", onMove);
  canvas.addEventListener("pointerup", (event) => pressed.delete(event.pointerId));
  canvas.addEventListener("pointerleave", (event) => pressed.delete(event.pointerId));
  canvas.addEventListener("dblclick", (event) => zoomBy(event, 0));
  new ResizeObserver(() => {
    // The labels are placed anew, within the new limits.
    [whole, growth] = [measure(), 0];
    panTo(centre);
  }).observe(canvas);
  panTo(centre);

  return (/** @type {number} */ node) => {
    if (zoom === 1 && labels.hidden === 0) return;
    zoom = Math.max(zoom, 2, REVEAL_SCALE / whole.scale);
    panTo(figure.nodes[node].at);
  };
}
