// The selected processor: its register and its links, now and at the end.

import { across, figure, script } from "./data.js";
import { find, html, refill } from "./dom.js";
import { linkKind, spelled } from "./paths.js";
import { WIDTH } from "./run.js";

/** The names of the register's fields. */
export const FIELDS = script.summary === null ? ["path"] : ["path", script.summary, "bcc"];

export const STANDINGS = {
  wrong: "wrong",
  partly: "partly right",
  legitimate: "legitimate",
  unjudged: "not judged",
};

/** The most ports of a path that a cell shows, and that its tooltip shows. */
const PORTS_SHOWN = { cell: 20, tooltip: 2000 };

/**
 * @param {number} field
 * @param {number} value
 * @param {string} classes
 */
function valueCell(field, value, classes) {
  if (field === 1) return html("td", { class: classes }, script.summaries[value]);
  const title = spelled(value, PORTS_SHOWN.tooltip);
  return html("td", { class: classes, title }, spelled(value, PORTS_SHOWN.cell));
}

/**
 * @param {string} id
 * @param {string[]} headings
 * @param {HTMLElement[][]} rows
 */
function fillTable(id, headings, rows) {
  const head = html("tr", {}, ...headings.map((heading) => html("th", { scope: "col" }, heading)));
  const body = html("tbody", {}, ...rows.map((cells) => html("tr", {}, ...cells)));
  refill(find(id, HTMLTableElement), [html("thead", {}, head), body]);
}

/**
 * @param {import("./run.js").Run} run
 * @param {number} node
 */
function showRegister(run, node) {
  const { goal } = run.frame.phase;
  const rows = FIELDS.map((name, field) => {
    const at = WIDTH * node + field;
    const mark = !goal ? "" : run.registers[at] === goal[at] ? "right" : "amiss";
    const cells = [valueCell(field, run.registers[at], mark), valueCell(field, run.final[at], "")];
    return [html("th", { scope: "row" }, name), ...cells];
  });
  fillTable("register", ["", "now", "at the end"], rows);
}

/**
 * @param {import("./run.js").Run} run
 * @param {number} node
 */
function showPorts(run, node) {
  const end = run.frames[run.last].phase;
  const moments = [
    { registers: run.registers, down: run.frame.phase.down, findings: run.findings },
    { registers: run.final, down: end.down, findings: end.findings },
  ];
  const rows = figure.nodes[node].ports.map(([link, back], port) => {
    const far = across(node, link);
    const kinds = moments.map(({ registers, down, findings }) => {
      if (down.has(link)) return "down";
      const kind = linkKind(registers[WIDTH * node], registers[WIDTH * far], port, back);
      return findings?.bridges.includes(link) ? `${kind}, bridge` : kind;
    });
    return [`${port}`, figure.nodes[far].name, ...kinds].map((text) => html("td", {}, text));
  });
  fillTable("ports", ["port", "to", "now", "at the end"], rows);
}

/** @param {(node: number) => void} select Called when a node is chosen from the list. */
export function offerNodes(select) {
  const chooser = find("chooser", HTMLSelectElement);
  const options = figure.nodes.map(({ name, root }) =>
    html("option", {}, root ? `${name}, root` : name),
  );
  chooser.append(...options);
  chooser.addEventListener("change", () => select(chooser.selectedIndex));
}

/**
 * @param {import("./run.js").Run} run
 * @param {number} node
 */
export function inspect(run, node) {
  const verdict = find("verdict", HTMLElement);
  verdict.className = run.standing(node);
  verdict.textContent = STANDINGS[run.standing(node)];
  showRegister(run, node);
  showPorts(run, node);
}
