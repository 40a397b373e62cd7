// The timeline: where each frame lies on it, the curve, and the marks of the faults.
//
// A position runs from 0 to 1. The frames of a phase are evenly spaced, but a short phase gets
// more than its share of the whole: a recovery of 40 moves would vanish beside a start of 40,000.

import { counted, find, grouped, html, svg } from "./dom.js";
import { run } from "./run.js";

/** The curve is sampled in this many columns. */
const COLUMNS = 1500;

/** The share of the timeline, and at most of its phase, for which a stable frame stays on screen. */
const PAUSE = { whole: 0.05, phase: 0.3 };

/**
 * @typedef {object} Span
 * @property {import("./run.js").Phase} phase
 * @property {number} start
 * @property {number} width
 * @property {number} pitch The width of each frame but the last.
 */

/**
 * @typedef {object} Curve
 * @property {string} label What its height counts.
 * @property {Record<string, (frame: number) => number>} areas Each by its class, from the back.
 * @property {(frame: number) => boolean} [shaded] Whether to shade the whole height at a frame.
 */

export class Timeline {
  constructor() {
    // A window's length is a setting and no result, so it gets a fixed share.
    const sizes = run.phases.map(({ data }) =>
      data.cause === "window" ? 0 : Math.sqrt(data.sizes.length * data.stride),
    );
    const most = sizes.reduce((a, b) => Math.max(a, b));
    const weights = sizes.map((size) => Math.max(size || 0.7 * most, most / 5));
    const total = weights.reduce((a, b) => a + b);
    let end = 0;
    /** @type {Span[]} */
    this.spans = run.phases.map((phase, index) => {
      const [start, width] = [end, weights[index] / total];
      const rests = phase.data.settles && run.phases[index + 1]?.data.cause !== "window";
      const pause = rests ? Math.min(PAUSE.whole, PAUSE.phase * width) : 0;
      end += width;
      return { phase, start, width, pitch: (width - pause) / phase.data.sizes.length };
    });
  }

  /** @param {number} position */
  spanAt(position) {
    return this.spans.findLast((span) => span.start <= position) ?? this.spans[0];
  }

  /** @param {number} position */
  frameAt(position) {
    const { phase, start, pitch } = this.spanAt(position);
    return Math.min(phase.first + Math.floor(Math.max(position - start, 0) / pitch), phase.last);
  }

  /** @param {number} frame */
  positionOf(frame) {
    if (frame === 0 || frame === run.last) return Math.sign(frame);
    const { phase, start, pitch } = this.spans[run.frames[frame].phase.index];
    return start + (frame - phase.first + 0.001) * pitch;
  }

  /**
   * @param {Curve} curve
   * @param {(frame: number) => void} go Called when a phase's mark is chosen.
   */
  draw(curve, go) {
    this.#drawCurve(curve);
    find("phases", HTMLElement).append(...this.spans.map((span) => this.#mark(span, go)));
  }

  /**
   * Each column shows its worst frame, so that no peak is lost.
   * @param {Curve} curve
   */
  #drawCurve({ label, areas, shaded }) {
    /** @param {(frame: number) => number} height */
    const sampled = (height) =>
      Array.from({ length: COLUMNS }, (_, column) => {
        const [from, to] = [column, column + 0.999].map((x) => this.frameAt(x / COLUMNS));
        let most = 0;
        for (let frame = from; frame <= to; frame++) most = Math.max(most, height(frame));
        return most;
      });
    const layers = Object.entries(areas).map(([name, height]) => ({ name, ys: sampled(height) }));
    const top = Math.max(1, ...layers.flatMap(({ ys }) => ys));
    if (shaded) {
      const ys = sampled((frame) => Number(!shaded(frame))).map((plain) => (plain ? 0 : top));
      layers.unshift({ name: "shaded", ys });
    }
    const curve = find("curve", SVGSVGElement);
    curve.setAttribute("viewBox", `0 0 ${COLUMNS} ${top}`);
    curve.setAttribute("aria-label", `How many processors are ${label}, move by move`);
    for (const { name, ys } of layers) {
      const outline = `M0 ${top}${ys.map((y) => `V${top - y}h1`).join("")}V${top}z`;
      curve.append(svg("path", { class: name, d: outline }));
    }
    find("peak", HTMLElement).append(html("b", {}, grouped(top)), label, html("b", {}, "0"));
  }

  /**
   * @param {Span} span
   * @param {(frame: number) => void} go
   */
  #mark({ phase, width }, go) {
    const { cause, fault, skipped, truncated, moves, steps } = phase.data;
    const name = { start: "start", fault, skip: "end", cycle: "↻ cycle", window: "window" }[cause];
    const sum = (/** @type {number[]} */ counts) => counts.reduce((a, b) => a + b);
    const inSteps = steps ? `${counted(sum(steps), "step")}, ` : "";
    const recorded = `${truncated ? "first " : ""}${inSteps}${counted(sum(moves), "move")}`;
    const cost = cause === "skip" ? skipped && `after ${skipped}` : recorded;
    const button = html("button", { title: `${name} ${cost}` }, html("b", {}, name), ` ${cost}`);
    button.addEventListener("click", () => go(phase.first));
    return html("div", { class: cause, style: `width: ${100 * width}%` }, button);
  }
}
