// The data that the page carries. Nodes and links are positions in the figure's lists.

/** @typedef {[x: number, y: number]} Point */

/**
 * @typedef {object} Label
 * @property {string} text
 * @property {Point} at
 * @property {string} anchor
 * @property {number} size
 * @property {boolean} inside Whether it lies on its node.
 */

/**
 * @typedef {object} Processor
 * @property {string} name
 * @property {Point} at
 * @property {boolean} root
 * @property {Label | null} label
 * @property {[link: number, back: number][]} ports
 */

/**
 * What a stable phase found.
 * @typedef {object} Findings
 * @property {number[]} bridges
 * @property {number[]} articulationPoints
 * @property {number[]} unreachable
 * @property {{colour: string, links: string, width: number, cycles: string}[]} tints
 */

/**
 * Lists of nodes. A protocol that builds only the tree has only the last.
 * @typedef {object} Answers
 * @property {number[][]} [bridges]
 * @property {number[]} [articulationPoints]
 * @property {number[][]} [components]
 * @property {number[][]} [blocks]
 * @property {number[]} unreachable
 */

/**
 * @typedef {object} Figure
 * @property {{min: Point, max: Point}} bounds
 * @property {number} radius
 * @property {string[]} notes
 * @property {Processor[]} nodes
 * @property {{ends: [number, number], line: string, middle: Point}[]} links
 * @property {Findings[]} findings
 * @property {(number | null)[]} found For each phase, its findings if it ended stable.
 * @property {Answers | null} answers
 */

/**
 * The frames of one phase. The first is the state before any move.
 * @typedef {object} Act
 * @property {"start" | "fault" | "skip"} cause
 * @property {string} fault
 * @property {number[]} down The links that are down, in ascending order.
 * @property {number} stride The most moves in one frame.
 * @property {number[]} moves For each frame, the moves since the frame before.
 * @property {number[]} sizes For each frame, how many of the changes are its own.
 * @property {number[]} changes Four numbers each: a node, and its path, summary and bcc.
 */

/**
 * @typedef {object} Script
 * @property {string | null} summary The second field's name, unless there is only the path.
 * @property {string[]} summaries That field's values.
 * @property {number[]} paths Two numbers each: how far back its prefix lies, and its last port.
 * @property {Act[]} phases
 */

/** @param {string} id */
const carried = (id) => JSON.parse(document.getElementById(id)?.textContent ?? "");

/** @type {Figure} */
export const figure = carried("figure-data");

/** @type {Script} */
export const script = carried("script-data");

/**
 * The node at the other end of a link.
 * @param {number} node
 * @param {number} link
 */
export function across(node, link) {
  const [a, b] = figure.links[link].ends;
  return a === node ? b : a;
}
