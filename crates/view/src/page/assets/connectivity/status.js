// Each register, compared with the one on which the network next stabilized.

import { figure } from "../data.js";
import { WIDTH, run } from "../run.js";
import { FINDINGS } from "./data.js";

/** @typedef {"wrong" | "partly" | "legitimate" | "unjudged"} Status */

const stable = run.phases
  .filter(({ index }) => FINDINGS[index])
  .map((phase) => {
    run.seek(phase.last);
    return { phase, findings: FINDINGS[phase.index], registers: run.registers.slice() };
  });

/**
 * For each phase, its legitimate registers if the run ever showed them. A phase that was cut short
 * has those of a stable one with the same links down.
 */
export const STABLE_STATES = run.phases.map(
  (phase) =>
    stable.find((target) => target.phase === phase) ??
    stable.find((target) => `${target.phase.data.down}` === `${phase.data.down}`),
);

/** What the processors have found, if the current frame is stable. */
export function findingsNow() {
  const { index, last } = run.frame.phase;
  return run.at === last ? FINDINGS[index] : null;
}

/**
 * Wrong if its path is, partly right if only another field is, and otherwise legitimate.
 * @param {number} node
 * @returns {Status}
 */
export function statusOf(node) {
  const [now, target, at] = [
    run.registers,
    STABLE_STATES[run.frame.phase.index]?.registers,
    WIDTH * node,
  ];
  if (!target) return "unjudged";
  if (now[at] !== target[at]) return "wrong";
  for (let field = 1; field < WIDTH; field++) {
    if (now[at + field] !== target[at + field]) return "partly";
  }
  return "legitimate";
}

/** For each frame, how many registers are wrong, and how many are partly right. */
export const WRONG = new Int32Array(run.frames.length);
export const PARTLY = new Int32Array(run.frames.length);

for (const phase of run.phases) {
  const tally = { wrong: 0, partly: 0, legitimate: 0, unjudged: 0 };
  run.seek(phase.first);
  figure.nodes.forEach((_, node) => tally[statusOf(node)]++);
  for (;;) {
    [WRONG[run.at], PARTLY[run.at]] = [tally.wrong, tally.partly];
    if (run.at === phase.last) break;
    const changes = run.changes(run.at + 1);
    changes.forEach(({ node }) => tally[statusOf(node)]--);
    run.seek(run.at + 1);
    changes.forEach(({ node }) => tally[statusOf(node)]++);
  }
}
run.seek(0);
