// The extra data of any other protocol's page: its variables, its firings and who is enabled.

import { figure, runData } from "../data.js";
import { WIDTH, run } from "../run.js";

/**
 * A register holds a position in each list of its variable, or one beyond if it lacks that.
 * @typedef {object} Variable
 * @property {string[]} values
 * @property {string[] | null} lines What to write beside a node, if there is room for it.
 * @property {string[]} colours
 * @property {number[]} keys The values that the legend shows.
 * @property {boolean} input Whether it is an input, and so never changes.
 * @property {Record<number, string>[] | null} perLink For each value, its entries by neighbour.
 * @property {{lane: number, colour: string, targets: (number | null)[]} | null} arrow
 */

/**
 * @typedef {object} Firing
 * @property {string} rule
 * @property {string | null} file The file that holds the rule, unless that is the main one.
 * @property {number | null} line
 * @property {[name: string, value: string][]} reads
 * @property {[draw: string, outcome: string][]} draws
 * @property {[read: number, neighbour: number, trueValue: string][]} stale
 */

/**
 * @typedef {object} VariableData
 * @property {Variable[]} variables
 * @property {number | null} coloured The variable that colours the nodes at first.
 * @property {string} legitimate For each frame `y`, `n`, or `?` if nobody can say.
 * @property {number[][]} toggles For each frame, the nodes that became enabled or ceased to be.
 * @property {number[][]} fired For each frame, two numbers a move: its node and its firing.
 * @property {Firing[]} firings
 */

/**
 * @typedef {object} VariableFigure
 * @property {(import("../data.js").Label | null)[]} captions Room for each node's register.
 * @property {string[]} sampleCaptions For each node, a text that takes as much room.
 * @property {number} glow How far it reaches beyond a node.
 * @property {import("../data.js").Point[][]} [linkEnds] For each node and port, where to write.
 * @property {string[][][]} arrows For each lane, node and port.
 */

export const variableData = /** @type {typeof runData & VariableData} */ (runData);
export const variableFigure = /** @type {typeof figure & VariableFigure} */ (figure);

const enabled = new Uint8Array(figure.nodes.length);
/** How many frames' toggles `enabled` holds. */
let toggled = 0;

/** For each node, 1 if it is enabled at this frame. */
export function enabledAt(frame = run.at) {
  while (toggled <= frame) variableData.toggles[toggled++].forEach((node) => (enabled[node] ^= 1));
  while (toggled > frame + 1)
    variableData.toggles[--toggled].forEach((node) => (enabled[node] ^= 1));
  return enabled;
}

let enabledCount = 0;
/** For each frame, how many nodes are enabled. */
export const ENABLED = variableData.toggles.map((nodes, frame) => {
  const now = enabledAt(frame);
  return (enabledCount += nodes.reduce((sum, node) => sum + (now[node] ? 1 : -1), 0));
});

/**
 * @param {number} node
 * @param {number} field
 */
export const valueOf = (node, field) => run.registers[WIDTH * node + field];

/**
 * @param {number} field
 * @param {number} value
 */
export const valueText = (field, value) => variableData.variables[field].values[value] ?? "–";

/**
 * The entry of a per-link value for the link to `far`.
 * @param {number} field
 * @param {number} value
 * @param {number} far
 */
export const linkText = (field, value, far) =>
  variableData.variables[field].perLink?.[value]?.[far] ?? "–";

/** Why each node moved in the step to the current frame. */
export function firingsNow() {
  const pairs = variableData.fired[run.at];
  /** @type {Map<number, Firing>} */
  const firings = new Map();
  for (let at = 0; at < pairs.length; at += 2)
    firings.set(pairs[at], variableData.firings[pairs[at + 1]]);
  return firings;
}
