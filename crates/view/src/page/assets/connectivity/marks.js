// The tree, the weak points and the components on the drawing.

import { otherEnd, figure } from "../data.js";
import { setClasses, svg } from "../dom.js";
import { drawing } from "../player.js";
import { WIDTH, run } from "../run.js";
import { RADIUS, drawLegend, linkSample, nodeSwatch, swatch } from "../drawing.js";
import { FINDINGS } from "./data.js";
import { findingsNow, statusOf } from "./status.js";
import { extendsBy } from "./paths.js";

/**
 * The shapes that take the place of a node's round ones while it is an articulation point.
 * @param {number} radius
 * @param {boolean} root
 */
function diamonds(radius, root) {
  /** @type {(kind: string, reach: number) => SVGElement} */
  const diamond = (kind, reach) =>
    svg("path", { class: `${kind} pointed`, d: `M0 ${-reach} ${reach} 0 0 ${reach} ${-reach} 0z` });
  const ring = diamond("ring", 1.36 * (radius + 3.5));
  return [...(root ? [ring] : []), diamond("body", 1.36 * radius + 1)];
}

drawing.nodes.forEach((node, index) => node.prepend(...diamonds(RADIUS, figure.nodes[index].root)));

/** A link is in the tree while the path at one end extends the path at the other. */
export function markNetwork() {
  const findings = findingsNow();
  const kinds = figure.links.map(() => "");
  figure.nodes.forEach(({ ports }, node) => {
    for (const [link, back] of ports) {
      const [mine, theirs] = [node, otherEnd(node, link)].map((end) => run.registers[WIDTH * end]);
      if (extendsBy(mine, theirs, back))
        kinds[link] = statusOf(node) === "wrong" ? "false" : "tree";
    }
  });
  findings?.bridges.forEach(({ link }) => (kinds[link] = "bridge"));
  drawing.paintLinks((link) => kinds[link]);

  const cuts = new Set(findings?.articulationPoints.flatMap(({ nodes }) => nodes));
  const parted = new Set(findings?.unreachable);
  drawing.nodes.forEach((node, index) => {
    const role = cuts.has(index) ? " articulation" : parted.has(index) ? " unreachable" : "";
    setClasses(node, `node ${statusOf(index)}${role}`);
  });
}

/**
 * Draws what changes only with the findings: the tints, and the widths of the bridges.
 * @param {import("./data.js").Findings | null} findings
 */
export function markFindings(findings) {
  const regions = (findings?.tints ?? []).flatMap(({ colour, links, width, cycles }) => [
    svg("path", { class: "tint", d: links, fill: "none", stroke: colour, "stroke-width": width }),
    svg("path", { d: cycles, fill: colour }),
  ]);
  drawing.under.replaceChildren(...regions);
  drawing.links.forEach((link) => link.removeAttribute("style"));
  for (const { link, width } of findings?.bridges ?? []) {
    drawing.links[link].setAttribute("style", `--width: ${width}px`);
  }
}

/** Explains each mark that the run uses, except the nodes' colours: the tally explains those. */
export function drawConnectivityLegend() {
  /** @param {keyof import("./data.js").Findings} list */
  const isFound = (list) => FINDINGS.some((findings) => findings && findings[list].length > 0);
  const tint = svg("rect", { x: -13, y: -8, width: 26, height: 16, rx: 8, class: "sample-tint" });
  const point = svg("g", { class: "node articulation" }, ...diamonds(6.5, false));
  const bridge = svg("g", { style: "--width: 5px" }, linkSample("bridge"));
  drawLegend([
    [swatch(30, linkSample("tree")), "tree link", true],
    [swatch(30, linkSample("false")), "of a wrong path", FINDINGS.some(Boolean)],
    [swatch(30, linkSample("")), "other link", true],
    [swatch(30, bridge), "bridge, wider if worse", isFound("bridges")],
    [swatch(22, point), "articulation point", isFound("articulationPoints")],
    [swatch(30, tint), "component", isFound("tints")],
    [nodeSwatch("unreachable"), "unreachable", isFound("unreachable")],
  ]);
}
