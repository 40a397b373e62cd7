// The run as a list of frames, and the registers at any one of them.

import { figure, runData } from "./data.js";

/**
 * @typedef {object} Phase
 * @property {import("./data.js").PhaseData} data
 * @property {number} index Its place among the phases.
 * @property {number} first Its first frame.
 * @property {number} last Its last frame.
 * @property {Set<number>} down
 */

/**
 * @typedef {object} Frame
 * @property {Phase} phase
 * @property {number} moves Since the start of the run.
 * @property {number} steps Likewise.
 * @property {number} end How many of the run's changes lead here.
 */

export const WIDTH = runData.width;

class Run {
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
  #changes = Int32Array.from(runData.phases.flatMap((data) => data.changes));
  #made = 0;

  constructor() {
    runData.phases.forEach((data) => this.#addPhase(data));
    this.seek(0);
  }

  get last() {
    return this.frames.length - 1;
  }

  get frame() {
    return this.frames[this.at];
  }

  /** @param {number} frame */
  seek(frame) {
    this.at = Math.max(0, Math.min(frame, this.last));
    while (this.#made < this.frame.end) this.#swap(this.#made++);
    while (this.#made > this.frame.end) this.#swap(--this.#made);
  }

  /**
   * The nodes that a frame writes. If it is the current one, each comes with the fields that
   * changed and what they held before.
   * @param {number} frame
   */
  changes(frame = this.at) {
    const changes = [];
    for (let change = this.frames[frame - 1]?.end ?? 0; change < this.frames[frame].end; change++) {
      const at = (WIDTH + 1) * change;
      const node = this.#changes[at];
      const fields = runData.fields
        .map((_, field) => ({ field, before: this.#changes[at + 1 + field] }))
        .filter(({ field, before }) => before !== this.registers[WIDTH * node + field]);
      changes.push({ node, fields });
    }
    return changes;
  }

  /** Whether the current frame is one step, or one corruption, after the frame before. */
  get isSingle() {
    const { first, data } = this.frame.phase;
    return this.at > first && this.at <= first + data.exact;
  }

  /** How many moves lead from the frame before to the current one. */
  get latestMoves() {
    return this.frame.moves - (this.frames[this.at - 1]?.moves ?? 0);
  }

  /** Likewise the steps. */
  get latestSteps() {
    return this.frame.steps - (this.frames[this.at - 1]?.steps ?? 0);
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

  /** @param {import("./data.js").PhaseData} data */
  #addPhase(data) {
    const first = this.frames.length;
    const last = first + data.sizes.length - 1;
    const phase = { data, index: this.phases.length, first, last, down: new Set(data.down) };
    this.phases.push(phase);
    let { moves, steps, end } = this.frames.at(-1) ?? { moves: 0, steps: 0, end: 0 };
    data.sizes.forEach((size, index) => {
      moves += data.moves[index];
      steps += (data.steps ?? data.moves)[index];
      end += size;
      this.frames.push({ phase, moves, steps, end });
    });
  }
}

export const run = new Run();
