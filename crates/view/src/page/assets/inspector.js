// The selected processor: its register and its links.

import { figure } from "./data.js";
import { find, html, setChildren } from "./dom.js";

/** @typedef {{headings: string[], rows: (HTMLElement | string)[][]}} Table */

/**
 * @typedef {object} Inspection
 * @property {[classes: string, words: string]} verdict
 * @property {string} [role] What the processor is to the network, if that is worth saying.
 * @property {Table} register
 * @property {Table} ports
 */

/**
 * @param {string} id
 * @param {Table} table
 */
function fillTable(id, { headings, rows }) {
  const head = html("tr", {}, ...headings.map((heading) => html("th", { scope: "col" }, heading)));
  /** @type {(cell: HTMLElement | string, column: number) => HTMLElement} */
  const element = (cell, column) => {
    if (typeof cell !== "string") return cell;
    return column === 0 ? html("th", { scope: "row" }, cell) : html("td", {}, cell);
  };
  const body = html("tbody", {}, ...rows.map((cells) => html("tr", {}, ...cells.map(element))));
  setChildren(
    find(id, HTMLTableElement),
    headings.length > 0 ? [html("thead", {}, head), body] : [body],
  );
}

/** @param {(node: number) => void} select Called when a node is chosen from the list. */
export function fillNodeList(select) {
  const chooser = find("chooser", HTMLSelectElement);
  const options = figure.nodes.map(({ name, root }) =>
    html("option", {}, root ? `${name}, root` : name),
  );
  chooser.append(...options);
  chooser.addEventListener("change", () => select(chooser.selectedIndex));
}

/** @param {Inspection} inspection */
export function inspect({ verdict, role = "", register, ports }) {
  const badge = find("verdict", HTMLElement);
  [badge.className, badge.textContent] = verdict;
  find("roles", HTMLElement).textContent = role;
  fillTable("register", register);
  fillTable("ports", ports);
}
