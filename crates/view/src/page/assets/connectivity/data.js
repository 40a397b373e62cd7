// The extra data of a connectivity protocol's page: its paths, and what it found.

import { figure, runData } from "../data.js";

/** @typedef {{nodes: number[], lost: number}} WeakPoint With the nodes that its loss cuts off. */

/**
 * What a stable phase found. Weak points come worst first.
 * @typedef {object} Findings
 * @property {string} summary
 * @property {(WeakPoint & {link: number, width: number})[]} bridges
 * @property {WeakPoint[]} articulationPoints
 * @property {number[][]} components
 * @property {number[][]} blocks
 * @property {number[]} unreachable
 * @property {{colour: string, links: string, width: number, cycles: string}[]} tints
 */

/**
 * A register is its path, its summary (the count or the exit), its bcc and perhaps its phase.
 * @typedef {object} Paths
 * @property {string[]} summaries The words of the summaries and of the phases.
 * @property {number[]} paths Two numbers each: how far back its prefix lies, and its last port.
 */

export const pathData = /** @type {typeof runData & Paths} */ (runData);

/** @typedef {{findings: Findings[], found: (number | null)[]}} Found */
const { findings: distinct, found } = /** @type {typeof figure & Found} */ (figure);

/** For each phase, its findings if it ended stable. */
export const FINDINGS = found.map((index) => (index === null ? null : distinct[index]));
