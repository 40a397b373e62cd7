// The network as it is at the current frame, and its legend.

import { across, figure, script } from "./data.js";
import { classify, find, html, refill, svg } from "./dom.js";
import { extendsBy } from "./paths.js";
import { WIDTH } from "./run.js";

/**
 * A node's shapes around the origin. Its classes decide which of them show.
 * @param {number} radius
 * @param {boolean} root
 */
function nodeShapes(radius, root) {
  /** @param {number} reach */
  const diamond = (reach) => `M0 ${-reach} ${reach} 0 0 ${reach} ${-reach} 0z`;
  const ring = [
    svg("circle", { class: "ring round", r: radius + 4 }),
    svg("path", { class: "ring pointed", d: diamond(1.36 * (radius + 3.5)) }),
  ];
  return [
    ...(root ? ring : []),
    svg("circle", { class: "body round", r: radius }),
    svg("path", { class: "body pointed", d: diamond(1.36 * radius + 1) }),
  ];
}

/** @param {import("./data.js").Point} point */
const cross = ([x, y]) => svg("path", { class: "cross", d: `M${x} ${y}m-5-5l10 10m0-10l-10 10` });

export class Stage {
  #tints = svg("g");
  #crosses = svg("g");
  #mover = svg("circle", { class: "mover" });
  #selection = svg("circle", { class: "selection" });
  #links = figure.links.map(({ line }) => svg("path", { d: line }));
  /** @type {import("./data.js").Findings | null} */
  #findings = null;

  /** @param {(node: number) => void} select Called when a node is clicked. */
  constructor(select) {
    // A small node is enlarged, as here its colour matters.
    const radius = figure.nodes[0]?.label?.inside ? figure.radius : figure.radius + 1;
    const labels = svg("g");
    this.nodes = figure.nodes.map(({ name, at, root, label }, index) => {
      const target = svg("circle", { class: "target", r: radius + 4 }, svg("title", {}, name));
      const node = svg("g", { transform: `translate(${at})` }, ...nodeShapes(radius, root), target);
      node.addEventListener("click", () => select(index));
      if (label) {
        const [x, y] = label.inside ? [0, label.at[1] - at[1]] : label.at;
        const style = { x, y, "font-size": label.size, "text-anchor": label.anchor };
        (label.inside ? node : labels).append(svg("text", style, label.text));
      }
      return node;
    });
    labels.classList.add("labels");
    this.#mover.setAttribute("r", `${1.5 * radius + 6}`);
    this.#selection.setAttribute("r", `${1.36 * radius + 7}`);
    const links = svg(
      "g",
      { style: `--weight: ${Math.min(0.55 + radius / 20, 1)}` },
      ...this.#links,
    );
    const layers = [this.#tints, this.#mover, links, this.#crosses, this.#selection];
    find("stage", SVGSVGElement).append(...layers, svg("g", {}, ...this.nodes), labels);
  }

  /**
   * @param {import("./run.js").Run} run
   * @param {number} selected
   */
  show(run, selected) {
    const { findings, frame } = run;
    this.#showLinks(run);
    const cuts = new Set(findings?.articulationPoints);
    const parted = new Set(findings?.unreachable);
    this.nodes.forEach((node, index) => {
      const role = cuts.has(index) ? " articulation" : parted.has(index) ? " unreachable" : "";
      classify(node, `node ${run.standing(index)}${role}`);
    });
    const crosses = frame.phase.act.down.map((link) => cross(figure.links[link].middle));
    refill(this.#crosses, crosses);
    const changes = findings ? [] : run.changes();
    encircle(this.#mover, changes.length === 1 ? changes[0].node : null);
    encircle(this.#selection, selected);
    if (findings !== this.#findings) {
      this.#findings = findings;
      const regions = (findings?.tints ?? []).flatMap(({ colour, links, width, cycles }) => [
        svg("path", {
          class: "tint",
          d: links,
          fill: "none",
          stroke: colour,
          "stroke-width": width,
        }),
        svg("path", { d: cycles, fill: colour }),
      ]);
      this.#tints.replaceChildren(...regions);
    }
  }

  /**
   * A link is in the tree while the path at one end extends the path at the other.
   * @param {import("./run.js").Run} run
   */
  #showLinks(run) {
    const kinds = figure.links.map(() => "link");
    figure.nodes.forEach(({ ports }, node) => {
      for (const [link, back] of ports) {
        const [mine, theirs] = [node, across(node, link)].map((end) => run.registers[WIDTH * end]);
        if (!extendsBy(mine, theirs, back)) continue;
        kinds[link] = run.standing(node) === "wrong" ? "link false" : "link tree";
      }
    });
    run.findings?.bridges.forEach((link) => (kinds[link] = "link bridge"));
    run.frame.phase.down.forEach((link) => (kinds[link] = "link down"));
    this.#links.forEach((link, index) => classify(link, kinds[index]));
  }
}

/**
 * Moves `circle` to a node, or hides it.
 * @param {SVGElement} circle
 * @param {number | null} node
 */
function encircle(circle, node) {
  circle.setAttribute("visibility", node === null ? "hidden" : "visible");
  if (node !== null) circle.setAttribute("transform", `translate(${figure.nodes[node].at})`);
}

/**
 * A small picture of these marks.
 * @param {number} width
 * @param {...SVGElement} marks
 */
const swatch = (width, ...marks) =>
  svg("svg", { width, height: 22, viewBox: `${-width / 2} -11 ${width} 22` }, ...marks);

/**
 * A small picture of a node with these classes.
 * @param {string} classes
 */
export function nodeSwatch(classes, root = false) {
  return swatch(22, svg("g", { class: `node ${classes}` }, ...nodeShapes(root ? 4.5 : 6.5, root)));
}

/** Explains each mark that the run uses, except the nodes' colours: the tally explains those. */
export function drawLegend() {
  /** @param {string} kind */
  const line = (kind) => svg("path", { class: `link ${kind}`, d: "M-12 0h24" });
  /** @param {keyof import("./data.js").Findings} list */
  const found = (list) => figure.findings.some((findings) => findings[list].length > 0);
  const tint = svg("rect", { x: -13, y: -8, width: 26, height: 16, rx: 8, class: "sample-tint" });
  /** @type {[SVGElement, string, boolean][]} */
  const keys = [
    [nodeSwatch("unjudged", true), "root", true],
    [swatch(30, line("tree")), "tree link", true],
    [swatch(30, line("false")), "tree link of a wrong path", figure.findings.length > 0],
    [swatch(30, line("")), "other link", true],
    [swatch(30, line("down"), cross([0, 0])), "down", script.phases.some((act) => act.down.length)],
    [swatch(30, line("bridge")), "bridge", found("bridges")],
    [nodeSwatch("articulation"), "articulation point", found("articulationPoints")],
    [swatch(30, tint), "component", found("tints")],
    [nodeSwatch("unreachable"), "unreachable", found("unreachable")],
  ];
  const items = keys.filter((key) => key[2]).map(([mark, words]) => html("li", {}, mark, words));
  find("legend", HTMLElement).append(...items);
}
