// The run as a list of frames, and the registers at any one of them.

import { figure, script } from "./data.js";

/** A register is this many numbers: its path, its summary and its bcc. */
export const WIDTH = 3;

/** @typedef {"wrong" | "partly" | "legitimate" | "unjudged"} Standing */

/**
 * @typedef {object} Phase
 * @property {import("./data.js").Act} act
 * @property {number} first Its first frame.
 * @property {number} last Its last frame.
 * @property {Set<number>} down
 * @property {import("./data.js").Findings | null} findings Present if its last frame is stable.
 * @property {Int32Array | null} goal The legitimate registers, if the run ever showed them.
 */

/**
 * @typedef {object} Frame
 * @property {Phase} phase
 * @property {number} moves Since the start of the run.
 * @property {number} end How many of the run's changes lead here.
 * @property {number} wrong How many registers are wrong.
 * @property {number} partly How many are partly right.
 */

export class Run {
  /** @type {Phase[]} */
  phases = [];
  /** @type {Frame[]} */
  frames = [];
  /** The current frame. */
  at = 0;
  /** Every register at the current frame. */
  registers = new Int32Array(WIDTH * figure.nodes.length);
  /**
   * A change that is yet to come holds its node's new register, and one that has been made holds
   * the old one. So the same swap both makes it and takes it back.
   */
  #changes = Int32Array.from(script.phases.flatMap((act) => act.changes));
  #made = 0;

  constructor() {
    script.phases.forEach((act, index) => this.#addPhase(act, figure.found[index]));
    this.#findGoals();
    this.seek(this.last);
    /** Every register at the last frame. */
    this.final = this.registers.slice();
    this.phases.forEach((phase) => this.#count(phase));
    this.seek(0);
  }

  get last() {
    return this.frames.length - 1;
  }

  get frame() {
    return this.frames[this.at];
  }

  /** What the processors have found, if the current frame is stable. */
  get findings() {
    return this.at === this.frame.phase.last ? this.frame.phase.findings : null;
  }

  /** @param {number} frame */
  seek(frame) {
    this.at = Math.max(0, Math.min(frame, this.last));
    while (this.#made < this.frame.end) this.#swap(this.#made++);
    while (this.#made > this.frame.end) this.#swap(--this.#made);
  }

  /**
   * Wrong if its path is, partly right if only another field is, and otherwise legitimate.
   * @param {number} node
   * @returns {Standing}
   */
  standing(node) {
    const [now, goal, at] = [this.registers, this.frame.phase.goal, WIDTH * node];
    if (!goal) return "unjudged";
    if (now[at] !== goal[at]) return "wrong";
    return now[at + 1] === goal[at + 1] && now[at + 2] === goal[at + 2] ? "legitimate" : "partly";
  }

  /**
   * The nodes that a frame changes, each with the fields that it changes if it is the current one.
   * @param {number} frame
   */
  changes(frame = this.at) {
    const changes = [];
    for (let change = this.frames[frame - 1]?.end ?? 0; change < this.frames[frame].end; change++) {
      const at = (WIDTH + 1) * change;
      const node = this.#changes[at];
      const differs = (/** @type {number} */ field) =>
        this.#changes[at + 1 + field] !== this.registers[WIDTH * node + field];
      changes.push({ node, fields: [0, 1, 2].filter(differs) });
    }
    return changes;
  }

  /** @param {number} change */
  #swap(change) {
    const from = (WIDTH + 1) * change + 1;
    const to = WIDTH * this.#changes[from - 1];
    for (let field = 0; field < WIDTH; field++) {
      const held = this.registers[to + field];
      this.registers[to + field] = this.#changes[from + field];
      this.#changes[from + field] = held;
    }
  }

  /**
   * @param {import("./data.js").Act} act
   * @param {number | null} found
   */
  #addPhase(act, found) {
    const first = this.frames.length;
    const last = first + act.sizes.length - 1;
    const findings = found === null ? null : figure.findings[found];
    const phase = { act, first, last, down: new Set(act.down), findings, goal: null };
    this.phases.push(phase);
    act.sizes.forEach((size, index) => {
      const { moves, end } = this.frames.at(-1) ?? { moves: 0, end: 0 };
      const frame = { phase, moves: moves + act.moves[index], end: end + size };
      this.frames.push({ ...frame, wrong: 0, partly: 0 });
    });
  }

  /** A phase that was cut short has the goal of a stable one with the same links down. */
  #findGoals() {
    const stable = this.phases.filter((phase) => phase.findings);
    for (const phase of stable) {
      this.seek(phase.last);
      phase.goal = this.registers.slice();
    }
    for (const phase of this.phases) {
      phase.goal ??= stable.find(({ act }) => `${act.down}` === `${phase.act.down}`)?.goal ?? null;
    }
  }

  /** @param {Phase} phase */
  #count(phase) {
    const tally = { wrong: 0, partly: 0, legitimate: 0, unjudged: 0 };
    this.seek(phase.first);
    figure.nodes.forEach((_, node) => tally[this.standing(node)]++);
    for (;;) {
      this.frame.wrong = tally.wrong;
      this.frame.partly = tally.partly;
      if (this.at === phase.last) return;
      const changes = this.changes(this.at + 1);
      changes.forEach(({ node }) => tally[this.standing(node)]--);
      this.seek(this.at + 1);
      changes.forEach(({ node }) => tally[this.standing(node)]++);
    }
  }
}
