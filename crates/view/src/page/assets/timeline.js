// The timeline: where each frame lies on it, the curve, and the marks of the faults.
//
// A position runs from 0 to 1. Within a phase it is proportional to moves, but a short phase gets
// more than its share of the whole: a recovery of 40 moves would vanish beside a start of 40,000.

import { counted, find, grouped, html, svg } from "./dom.js";

/** The curve is sampled in this many columns. */
const COLUMNS = 1500;

/** The share of the timeline, and at most of its phase, for which a stable frame lingers. */
const LINGER = { whole: 0.05, phase: 0.3 };

/**
 * @typedef {object} Span
 * @property {import("./run.js").Phase} phase
 * @property {number} start
 * @property {number} width
 * @property {number} pitch The width of each frame but the last.
 */

export class Timeline {
  /** @param {import("./run.js").Run} run */
  constructor(run) {
    this.run = run;
    const sizes = run.phases.map(({ act }) => Math.sqrt(act.sizes.length * act.stride));
    const least = sizes.reduce((a, b) => Math.max(a, b)) / 5;
    const weights = sizes.map((size) => Math.max(size, least));
    const total = weights.reduce((a, b) => a + b);
    let end = 0;
    /** @type {Span[]} */
    this.spans = run.phases.map((phase, index) => {
      const [start, width] = [end, weights[index] / total];
      const linger = phase.findings ? Math.min(LINGER.whole, LINGER.phase * width) : 0;
      end += width;
      return { phase, start, width, pitch: (width - linger) / phase.act.sizes.length };
    });
  }

  /** @param {number} position */
  frameAt(position) {
    const { phase, start, pitch } =
      this.spans.findLast((span) => span.start <= position) ?? this.spans[0];
    return Math.min(phase.first + Math.floor(Math.max(position - start, 0) / pitch), phase.last);
  }

  /** @param {number} frame */
  positionOf(frame) {
    if (frame === 0 || frame === this.run.last) return Math.sign(frame);
    const { phase, start, pitch } =
      this.spans[this.run.phases.indexOf(this.run.frames[frame].phase)];
    return start + (frame - phase.first + 0.001) * pitch;
  }

  /** @param {(frame: number) => void} go Called when a phase's mark is chosen. */
  draw(go) {
    this.#drawCurve();
    find("phases", HTMLElement).append(...this.spans.map((span) => this.#mark(span, go)));
  }

  /** Each column shows its worst frame, so that no peak is lost. */
  #drawCurve() {
    const [wrong, unsettled] = [new Int32Array(COLUMNS), new Int32Array(COLUMNS)];
    for (let column = 0; column < COLUMNS; column++) {
      const [from, to] = [column, column + 0.999].map((x) => this.frameAt(x / COLUMNS));
      for (const frame of this.run.frames.slice(from, to + 1)) {
        wrong[column] = Math.max(wrong[column], frame.wrong);
        unsettled[column] = Math.max(unsettled[column], frame.wrong + frame.partly);
      }
    }
    const peak = Math.max(...unsettled);
    const top = Math.max(peak, 1);
    /** @param {Int32Array} heights */
    const outline = (heights) =>
      `M0 ${top}${Array.from(heights, (y) => `V${top - y}h1`).join("")}V${top}z`;
    const curve = find("curve", SVGSVGElement);
    curve.setAttribute("viewBox", `0 0 ${COLUMNS} ${top}`);
    curve.append(
      svg("path", { class: "partly", d: outline(unsettled) }),
      svg("path", { class: "wrong", d: outline(wrong) }),
    );
    find("peak", HTMLElement).append(
      html("b", {}, grouped(peak)),
      "not legitimate",
      html("b", {}, "0"),
    );
  }

  /**
   * @param {Span} span
   * @param {(frame: number) => void} go
   */
  #mark({ phase, width }, go) {
    const { cause, fault, moves } = phase.act;
    const name = { start: "start", fault, skip: "end" }[cause];
    const cost =
      cause === "skip"
        ? ""
        : counted(
            moves.reduce((a, b) => a + b),
            "move",
          );
    const button = html("button", { title: `${name} ${cost}` }, html("b", {}, name), ` ${cost}`);
    button.addEventListener("click", () => go(phase.first));
    return html("div", { class: cause, style: `width: ${100 * width}%` }, button);
  }
}
