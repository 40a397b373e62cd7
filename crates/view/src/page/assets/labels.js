// The texts beside the nodes and on the links, and which of them have room at the current zoom.
//
// The layout has placed those that fit at the drawing's own size. A text that has no such place, or
// has outgrown it, tries a few positions around its node, and else waits for a closer view.

import { figure } from "./data.js";
import { find, setAttributes, svg } from "./dom.js";

/** The distance between the lines of a label, over the size of its font. */
export const LEADING = 1.15;

const FONT_SIZE = 11;
const MAX_TALL_FONT_SIZE = 11;
/** Room for a font that is wider than the layout expects. */
const FONT_MARGIN = 1.1;
const MAX_NAME_LENGTH = 32;
/** Past this growth, a name that lay on its node stands above it. */
const LIFT_GROWTH = 1.5;

/** Where a text may stand, seen from its node, in the order in which they are tried. */
// prettier-ignore
const DIRECTIONS = [[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [-1, -1], [1, 1], [-1, 1]];

/** @typedef {import("./data.js").Point} Point */
/** @typedef {{min: number[], max: number[]}} Box */

/**
 * Where a text goes, relative to its origin, before it is scaled.
 * @typedef {{x: number, y: number, anchor: string, box: Box}} Position
 */

/**
 * @typedef {object} PlacedText
 * @property {SVGElement} element
 * @property {Point} origin
 * @property {Position[]} positions The best first.
 * @property {"fixed" | "lifted" | "free" | "link"} kind Only the first two come from the layout.
 * @property {boolean} isShown
 */

/**
 * The attribute that moves a mark to this point.
 * @param {Point} point
 */
export const movedTo = (point) => ({ style: `translate: ${point.join("px ")}px` });

/** The boxes that are taken, in a grid, so that a query looks only at those nearby. */
class BoxGrid {
  /** @type {Map<number, Box[]>} */
  #cells = new Map();

  /** @param {number} growth What the texts are scaled by. */
  constructor(growth) {
    this.cellSize = 50 * growth;
    /** A text does not fill its box, so boxes may overlap by this much. */
    this.tolerance = 2.5 * growth;
  }

  /** @param {Box} box */
  *#keys({ min, max }) {
    const [left, top, right, bottom] = [...min, ...max].map((it) => Math.floor(it / this.cellSize));
    for (let x = left; x <= right; x++) for (let y = top; y <= bottom; y++) yield x * 1e6 + y;
  }

  /** @param {Box} box */
  add(box) {
    for (const key of this.#keys(box)) this.#cells.set(key, [...(this.#cells.get(key) ?? []), box]);
  }

  /** @param {Box} box */
  overlaps(box) {
    const meets = (/** @type {Box} */ { min, max }) =>
      [0, 1].every(
        (axis) =>
          Math.min(max[axis], box.max[axis]) - Math.max(min[axis], box.min[axis]) > this.tolerance,
      );
    return [...this.#keys(box)].some((key) => this.#cells.get(key)?.some(meets));
  }
}

/**
 * The position of `text` when it lies `gap` away from its origin, in this direction.
 * @param {string} text
 * @param {number} size
 * @param {number[]} direction Each part is -1, 0 or 1.
 * @param {number} gap
 * @returns {Position}
 */
function positionToward(text, size, [dx, dy], gap) {
  const lines = text.split("\n");
  const width = 0.56 * size * Math.max(...lines.map((line) => line.length)) + 2;
  const height = size * LEADING * lines.length;
  const reach = gap / Math.max(Math.hypot(dx, dy), 1);
  const [x, top] = [dx * reach, dy * reach + ((dy - 1) * height) / 2];
  const left = x + ((dx - 1) * width) / 2;
  const box = { min: [left, top], max: [left + width, top + height] };
  return { x, y: top + 0.9 * size, anchor: ["end", "middle", "start"][dx + 1], box };
}

/**
 * @param {Point} origin
 * @param {Box} box Relative to the origin.
 * @param {number} growth
 * @returns {Box}
 */
function scaledBox(origin, { min, max }, growth) {
  const scaled = (/** @type {number[]} */ corner) =>
    corner.map((value, axis) => origin[axis] + value * growth);
  return { min: scaled(min), max: scaled(max) };
}

export class Labels {
  layer = svg("g", { class: "labels" });
  /** Whether the layout left some text out. */
  isCrowded = false;
  /** How many texts wait for a closer view. */
  hidden = 0;
  /** @type {Box} What the whole view shows. No text is moved beyond it. */
  limits = figure.bounds;
  /** @type {PlacedText[]} */
  #texts = [];
  #selected = 0;
  #growth = 1;
  #showsAll = false;

  /**
   * Begins with the names, so that a node's index is also that of its name.
   * @param {number} radius That of a node.
   */
  constructor(radius) {
    this.radius = radius;
    figure.nodes.forEach(({ name, label, at }, node) => {
      const isLong = name.length > MAX_NAME_LENGTH;
      const text = label?.text ?? (isLong ? `${name.slice(0, MAX_NAME_LENGTH - 1)}…` : name);
      const placed = label?.inside
        ? this.#add(at, [positionToward(text, 12, [0, -1], 0.4 * radius)], "lifted", 12)
        : this.addBeside(node, label, text);
      placed.element.append(text);
    });
  }

  /**
   * Adds an empty text beside a node: at `label`, or else wherever `sample` has room.
   * @param {number} node
   * @param {import("./data.js").Label | null} label
   * @param {string} sample
   */
  addBeside(node, label, sample) {
    const origin = figure.nodes[node].at;
    // Smaller type lets a tall text fit between the nodes.
    const isTall = sample.split("\n").length >= 3;
    const size = Math.min(label?.size ?? FONT_SIZE, isTall ? MAX_TALL_FONT_SIZE : Infinity);
    const gap = 1.36 * this.radius + 5;
    const positions = DIRECTIONS.map((direction) => positionToward(sample, size, direction, gap));
    if (!label) {
      this.isCrowded = true;
      return this.#add(origin, positions, "free", size);
    }
    const relative = (/** @type {Point} */ point) =>
      point.map((value, axis) => ((value - origin[axis]) * size) / label.size);
    const [x, y] = relative(label.at);
    const box = { min: relative(label.frame.min), max: relative(label.frame.max) };
    return this.#add(origin, [{ x, y, anchor: label.anchor, box }, ...positions], "fixed", size);
  }

  /**
   * Adds an empty text that is centred on a point of a link.
   * @param {Point} at
   * @param {string} sample
   * @param {string} classes
   */
  addOnLink(at, sample, classes) {
    this.isCrowded = true;
    const placed = this.#add(at, [positionToward(sample, FONT_SIZE, [0, 0], 0)], "link", FONT_SIZE);
    placed.element.setAttribute("class", classes);
    return placed;
  }

  /**
   * @param {Point} origin
   * @param {Position[]} positions
   * @param {PlacedText["kind"]} kind
   * @param {number} size
   */
  #add(origin, positions, kind, size) {
    const element = svg("text", { "font-size": size, ...movedTo(origin) });
    this.layer.append(element);
    /** @type {PlacedText} */
    const text = { element, origin, positions, kind, isShown: false };
    this.#texts.push(text);
    return text;
  }

  /**
   * The selected node's name is always shown.
   * @param {number} node
   */
  select(node) {
    this.#texts[this.#selected].element.classList.remove("selected");
    this.#texts[node].element.classList.add("selected");
    this.#selected = node;
    this.#update();
  }

  /**
   * @param {number} growth What texts are scaled by, relative to the drawing.
   * @param {boolean} showsAll Whether to show even those that overlap.
   */
  setGrowth(growth, showsAll) {
    [this.#growth, this.#showsAll] = [growth, showsAll];
    this.#update();
  }

  /**
   * The box around the drawing and the texts that the layout placed.
   * @param {number} growth
   */
  bounds(growth) {
    const placed = this.#wanted(growth).filter(({ kind }) => kind === "fixed" || kind === "lifted");
    const boxes = placed.map(({ origin, positions }) =>
      scaledBox(origin, positions[0].box, growth * FONT_MARGIN),
    );
    boxes.push(figure.bounds);
    const min = [0, 1].map((axis) => Math.min(...boxes.map((box) => box.min[axis])));
    const max = [0, 1].map((axis) => Math.max(...boxes.map((box) => box.max[axis])));
    return { min, max };
  }

  /** @param {number} growth */
  #wanted(growth) {
    return this.#texts.filter(({ kind }) => kind !== "lifted" || growth > LIFT_GROWTH);
  }

  #update() {
    const [growth, selected] = [this.#growth, this.#texts[this.#selected]];
    const [taken, nodes] = [new BoxGrid(growth), new BoxGrid(growth)];
    const disc = { min: [-this.radius, -this.radius], max: [this.radius, this.radius] };
    figure.nodes.forEach(({ at }) => nodes.add(scaledBox(at, disc, Math.min(growth, 1.3))));

    const isInDrawing = (/** @type {Box} */ { min, max }) =>
      [0, 1].every(
        (axis) => min[axis] > this.limits.min[axis] && max[axis] < this.limits.max[axis],
      );
    const priority = (/** @type {PlacedText} */ text) =>
      text === selected ? 0 : ["lifted", "fixed", "link", "free"].indexOf(text.kind) + 1;
    const wanted = this.#wanted(growth).sort((a, b) => priority(a) - priority(b));
    this.#texts.forEach((text) => (text.isShown = false));
    for (const text of wanted) {
      const boxes = text.positions.map(({ box }) => scaledBox(text.origin, box, growth));
      /** @type {(box: Box, at: number) => boolean} */
      const hasRoom = (box, at) => {
        const isPlanned = at === 0 && text.kind !== "free";
        return !taken.overlaps(box) && (isPlanned || (isInDrawing(box) && !nodes.overlaps(box)));
      };
      let choice = boxes.findIndex(hasRoom);
      if (
        choice < 0 &&
        (text === selected || this.#showsAll || (text.kind === "fixed" && growth === 1))
      ) {
        choice = text.kind === "free" ? Math.max(boxes.findIndex(isInDrawing), 0) : 0;
      }
      if (choice < 0) continue;
      taken.add(boxes[choice]);
      const { x, y, anchor } = text.positions[choice];
      setAttributes(text.element, { x: x.toFixed(1), y: y.toFixed(1), "text-anchor": anchor });
      text.isShown = true;
    }
    this.#texts.forEach(({ element, isShown }) => (element.style.display = isShown ? "" : "none"));
    this.layer.classList.toggle("lifted", growth > LIFT_GROWTH);
    this.hidden = wanted.filter(({ isShown }) => !isShown).length;
    find("closer", HTMLElement).hidden = this.hidden === 0;
  }
}
