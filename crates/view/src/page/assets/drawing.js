// The network at the current frame, and its legend. A view adds its own marks to both.

import { figure, runData } from "./data.js";
import { setClasses, find, html, setChildren, svg } from "./dom.js";
import { Labels, movedTo } from "./labels.js";
import { run } from "./run.js";

/** The radius of a node. A small one is enlarged, as here its colour matters. */
export const RADIUS = figure.nodes[0]?.label?.inside ? figure.radius : figure.radius + 1;

/**
 * A node's shapes around the origin.
 * @param {number} radius
 * @param {boolean} root
 */
export function nodeShapes(radius, root) {
  const ring = svg("circle", { class: "ring round", r: radius + 4 });
  return [...(root ? [ring] : []), svg("circle", { class: "body round", r: radius })];
}

/** @param {import("./data.js").Point} point */
const cross = ([x, y]) => svg("path", { class: "cross", d: `M${x} ${y}m-5-5l10 10m0-10l-10 10` });

/** @param {number} node */
const onNode = (node) => movedTo(figure.nodes[node].at);

export class Drawing {
  /** Layers for a view, below and above the links. */
  under = svg("g");
  over = svg("g");
  links = figure.links.map(({ line }) => svg("path", { d: line }));
  labels = new Labels(RADIUS);
  #crosses = svg("g");
  #movers = svg("g");
  #selection = svg("circle", { class: "selection", r: 1.36 * RADIUS + 7 });

  /** @param {(node: number) => void} select Called when a node is clicked. */
  constructor(select) {
    this.nodes = figure.nodes.map(({ name, root, label, at }, index) => {
      const target = svg("circle", { class: "target", r: RADIUS + 4 }, svg("title", {}, name));
      const node = svg("g", onNode(index), ...nodeShapes(RADIUS, root), target);
      node.addEventListener("click", () => select(index));
      if (label?.inside) {
        const style = { "font-size": label.size, "text-anchor": "middle" };
        node.append(svg("text", { y: (label.at[1] - at[1]).toFixed(1), ...style }, label.text));
      }
      return node;
    });
    const canvas = find("drawing", SVGSVGElement);
    canvas.style.setProperty("--weight", `${Math.min(0.55 + RADIUS / 20, 1)}`);
    const [links, nodes] = [svg("g", {}, ...this.links), svg("g", {}, ...this.nodes)];
    const marks = [this.#crosses, this.over, this.#selection];
    canvas.append(this.under, this.#movers, links, ...marks, nodes, this.labels.layer);
  }

  /** @param {number} selected */
  show(selected) {
    const { data, first } = run.frame.phase;
    setChildren(
      this.#crosses,
      data.down.map((link) => cross(figure.links[link].middle)),
    );
    /** @param {{node: number}} change */
    const mover = ({ node }) =>
      svg("circle", { class: "mover", r: 1.5 * RADIUS + 6, ...onNode(node) });
    const isFault = run.at === first && data.cause === "fault";
    setChildren(this.#movers, run.isSingle || isFault ? run.changes().map(mover) : []);
    this.#selection.setAttribute("style", onNode(selected).style);
  }

  /** @param {(link: number) => string} kind The class of a link that is up. */
  paintLinks(kind) {
    const { down } = run.frame.phase;
    this.links.forEach((line, link) => {
      setClasses(line, `link ${down.has(link) ? "down" : kind(link)}`);
    });
  }
}

/**
 * A small picture of these marks.
 * @param {number} width
 * @param {...SVGElement} marks
 */
export const swatch = (width, ...marks) =>
  svg("svg", { width, height: 22, viewBox: `${-width / 2} -11 ${width} 22` }, ...marks);

/**
 * A small picture of a node with these classes.
 * @param {string} classes
 */
export function nodeSwatch(classes, root = false) {
  return swatch(22, svg("g", { class: `node ${classes}` }, ...nodeShapes(root ? 4.5 : 6.5, root)));
}

/** @param {string} kind */
export const linkSample = (kind) => svg("path", { class: `link ${kind}`, d: "M-12 0h24" });

/** @typedef {[mark: Element, meaning: string, used: boolean]} Key */

/** @param {Key[]} own The keys of a view's marks. */
export function drawLegend(own) {
  const anyDown = runData.phases.some((data) => data.down.length > 0);
  /** @type {Key[]} */
  const keys = [
    ...own,
    [swatch(22, svg("circle", { class: "selection", r: 9 })), "selected", true],
    [nodeSwatch("", true), "root", true],
    [swatch(30, linkSample("down"), cross([0, 0])), "down", anyDown],
  ];
  const items = keys.filter((key) => key[2]).map(([mark, words]) => html("li", {}, mark, words));
  const note = html("li", { class: "note" }, figure.notes.join(" "));
  find("legend", HTMLElement).replaceChildren(...items, note);
}
