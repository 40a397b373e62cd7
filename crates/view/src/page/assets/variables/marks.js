// The registers on the drawing: as words, as colours and as arrows, with a glow on who is enabled.

import { otherEnd, figure } from "../data.js";
import { setClasses, find, html, setChildren, svg } from "../dom.js";
import { LEADING } from "../labels.js";
import { drawing } from "../player.js";
import { run } from "../run.js";
import { RADIUS, drawLegend, linkSample, nodeShapes, swatch } from "../drawing.js";
import {
  variableFigure,
  enabledAt,
  firingsNow,
  linkText,
  valueOf,
  variableData,
  valueText,
} from "./data.js";

let { coloured } = variableData;

drawing.nodes.forEach((node) =>
  node.prepend(svg("circle", { class: "glow", r: RADIUS + variableFigure.glow })),
);
const captions = variableFigure.sampleCaptions.map((sample, node) =>
  sample ? drawing.labels.addBeside(node, variableFigure.captions[node], sample) : null,
);

/**
 * Drops the first items of a list that is too long for the room beside `node`.
 * @param {string} line
 * @param {number} node
 */
function fitted(line, node) {
  const room = Math.max(...variableFigure.sampleCaptions[node].split("\n").map((it) => it.length));
  let [text, before] = [line, ""];
  while (text.length > room && text !== before) {
    [text, before] = [text.replace(/ = \[(…,)?-?\d+,/, " = […,"), text];
  }
  return text;
}

/**
 * A label for the inputs of the link from `node` to `far`, or else for `node`'s variables for it.
 * @param {import("../data.js").Point} at
 * @param {number} node
 * @param {number} far
 * @param {boolean} inputs
 */
function linkLabels(at, node, far, inputs) {
  const fields = [...variableData.variables.keys()].filter((field) => {
    const { perLink, input } = variableData.variables[field];
    return perLink !== null && input === inputs;
  });
  if (fields.length === 0) return [];
  const text = () => fields.map((field) => linkText(field, valueOf(node, field), far)).join(", ");
  const label = drawing.labels.addOnLink(at, text(), inputs ? "link-input" : "link-variable");
  return [{ label, text }];
}

/** A variable stands at its end of a link, and an input in the middle. Parallel links count once. */
const linkValues = figure.nodes.flatMap(({ ports }, node) => {
  const neighbours = ports.map(([link]) => otherEnd(node, link));
  return neighbours.flatMap((far, port) => {
    if (neighbours.indexOf(far) < port) return [];
    const end = variableFigure.linkEnds?.[node][port];
    return [
      ...(end ? linkLabels(end, node, far, false) : []),
      ...(node < far ? linkLabels(figure.links[ports[port][0]].middle, node, far, true) : []),
    ];
  });
});

/** The links over which the latest step read a stale copy. */
function staleLinks() {
  const links = [...firingsNow()].flatMap(([node, { stale }]) =>
    figure.nodes[node].ports
      .map(([link]) => link)
      .filter((link) => stale.some(([, neighbour]) => neighbour === otherEnd(node, link))),
  );
  return new Set(links);
}

/**
 * @param {string} path
 * @param {string} colour
 */
const arrowMark = (path, colour) =>
  svg("path", { class: "arrow", d: path, fill: colour, stroke: colour });

/** @param {number} node */
function arrowsOf(node) {
  return variableData.variables.flatMap(({ arrow }, field) => {
    const target = arrow?.targets[valueOf(node, field)] ?? null;
    if (!arrow || target === null) return [];
    const port = figure.nodes[node].ports.findIndex(([link]) => otherEnd(node, link) === target);
    return port < 0 ? [] : [arrowMark(variableFigure.arrows[arrow.lane][node][port], arrow.colour)];
  });
}

/**
 * @param {number} node
 * @param {SVGElement} text
 * @param {number[]} fresh The fields that the latest step wrote.
 */
function writeRegister(node, text, fresh) {
  const x = text.getAttribute("x") ?? 0;
  const lines = variableData.variables
    .map(({ lines }, field) => ({ field, words: lines?.[valueOf(node, field)] ?? "" }))
    .filter(({ words }) => words)
    .map(({ field, words }, row) => {
      const classes = fresh.includes(field) ? "value fresh" : "value";
      return svg("tspan", { class: classes, x, dy: row ? `${LEADING}em` : 0 }, fitted(words, node));
    });
  setChildren(text, lines);
}

export function markRegisters() {
  const enabled = enabledAt();
  const changes = run.isSingle ? run.changes() : [];
  const fresh = new Map(changes.map(({ node, fields }) => [node, fields.map((it) => it.field)]));
  const stale = staleLinks();
  drawing.paintLinks((link) => (stale.has(link) ? "stale" : ""));
  drawing.nodes.forEach((mark, node) => {
    setClasses(mark, enabled[node] ? "node enabled" : "node");
    const fill =
      coloured === null ? "" : variableData.variables[coloured].colours[valueOf(node, coloured)];
    mark.style.setProperty("--fill", fill ?? "");
    const caption = captions[node];
    if (caption?.isShown) writeRegister(node, caption.element, fresh.get(node) ?? []);
  });
  for (const { label, text } of linkValues) {
    if (label.isShown && label.element.textContent !== text()) label.element.textContent = text();
  }
  setChildren(
    drawing.over,
    figure.nodes.flatMap((_, node) => arrowsOf(node)),
  );
}

/** A small picture of a node that is enabled. */
export function glowSwatch() {
  const glow = svg("circle", { class: "glow", r: 10 });
  return swatch(22, svg("g", { class: "node enabled" }, glow, ...nodeShapes(5.5, false)));
}

/** Explains the colours and the arrows, and offers the variables to colour by. */
export function drawVariablesLegend() {
  /** @type {import("../drawing.js").Key[]} */
  const keys = [];
  const field = coloured;
  for (const value of field === null ? [] : variableData.variables[field].keys) {
    const style = `--fill: ${variableData.variables[field ?? 0].colours[value]}`;
    const sample = swatch(18, svg("g", { class: "node", style }, ...nodeShapes(7, false)));
    keys.push([sample, valueText(field ?? 0, value), true]);
  }
  variableData.variables.forEach(({ arrow }, field) => {
    const sample = arrowMark("M-12 0H4M4-4L12 0 4 4Z", arrow?.colour ?? "none");
    keys.push([swatch(30, sample), variableData.fields[field], arrow !== null]);
  });
  keys.push([swatch(22, svg("circle", { class: "mover", r: 10 })), "just moved", true]);
  const anyStale = variableData.firings.some(({ stale }) => stale.length > 0);
  keys.push([swatch(30, linkSample("stale")), "stale copy read", anyStale]);
  drawLegend(keys);
  if (field !== null)
    find("legend", HTMLElement).prepend(html("li", {}, "Colour by", colourChooser));
}

const colourChooser = html(
  "select",
  { id: "colour", "aria-label": "The variable that colours the nodes" },
  ...variableData.fields.map((name, field) =>
    html("option", field === coloured ? { selected: "" } : {}, name),
  ),
);
colourChooser.addEventListener("change", () => {
  coloured = find("colour", HTMLSelectElement).selectedIndex;
  drawVariablesLegend();
  // Rebuilding the legend takes the list out of the document for a moment.
  colourChooser.focus();
  markRegisters();
});
