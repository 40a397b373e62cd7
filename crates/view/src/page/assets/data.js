// The data that is embedded in the page. Nodes and links are positions in the figure's lists.

/** @typedef {[x: number, y: number]} Point */

/**
 * @typedef {object} Label
 * @property {string} text
 * @property {Point} at
 * @property {string} anchor
 * @property {number} size
 * @property {boolean} inside Whether it lies on its node.
 * @property {{min: Point, max: Point}} frame
 */

/**
 * @typedef {object} Processor
 * @property {string} name
 * @property {Point} at
 * @property {boolean} root
 * @property {Label | null} label Null if the layout had no room for it.
 * @property {[link: number, back: number][]} ports
 */

/**
 * @typedef {object} Figure
 * @property {{min: Point, max: Point}} bounds
 * @property {number} radius
 * @property {string[]} notes
 * @property {Processor[]} nodes
 * @property {{ends: [number, number], line: string, middle: Point}[]} links
 * @property {RunInfo} info
 */

/**
 * @typedef {object} RunInfo
 * @property {{name: string, text: string}[]} sources The rules files, the main one first.
 * @property {boolean} copies Whether a rule reads copies, which may be out of date.
 * @property {string | null} ending
 * @property {boolean} failed Whether the ending is a failure.
 */

/**
 * The frames of one phase. The first is the state before any move.
 * @typedef {object} PhaseData
 * @property {"start" | "fault" | "skip" | "cycle" | "window"} cause
 * @property {string} fault
 * @property {string} skipped What the recording lacks, if the cause is a skip.
 * @property {number[]} down The links that are down, in ascending order.
 * @property {number} stride The most steps in one frame.
 * @property {number} exact How many frames after the first show one step each.
 * @property {boolean} truncated Whether the recording ends before the phase does.
 * @property {boolean} settles Whether its last frame is stable or legitimate.
 * @property {number[]} moves For each frame, the moves since the frame before.
 * @property {number[]} [steps] Likewise the steps, if some step has several moves.
 * @property {number[]} sizes For each frame, how many of the changes are its own.
 * @property {number[]} changes For each change a node, and then its register.
 */

/**
 * @typedef {object} RunData
 * @property {string[]} fields The names of a register's fields.
 * @property {number} width A register is this many numbers, and its fields are the first.
 * @property {PhaseData[]} phases
 */

/** @param {string} id */
const embeddedJson = (id) => JSON.parse(document.getElementById(id)?.textContent ?? "");

/** @type {Figure} */
export const figure = embeddedJson("figure-data");

/** @type {RunData} */
export const runData = embeddedJson("script-data");

/**
 * The node at the other end of a link.
 * @param {number} node
 * @param {number} link
 */
export function otherEnd(node, link) {
  const [a, b] = figure.links[link].ends;
  return a === node ? b : a;
}
