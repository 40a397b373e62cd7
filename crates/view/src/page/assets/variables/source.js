// The panel that lists the rules files, with the rules that have just fired highlighted.

import { figure } from "../data.js";
import { html, setClasses } from "../dom.js";
import { firingsNow } from "./data.js";

/** @param {string} line */
function lineItem(line) {
  const comment = line.includes("#") ? line.indexOf("#") : line.length;
  return html("li", {}, line.slice(0, comment), html("i", {}, line.slice(comment)));
}

const files = figure.info.sources.map(({ name, text }) => {
  const lines = text.trimEnd().split(/\r?\n/);
  return { name, lines, items: lines.map(lineItem) };
});

const listings = files.map(({ name, items }) => {
  const heading = files.length > 1 ? [html("h3", {}, name.replace(/^.*[/\\]/, ""))] : [];
  return html("div", {}, ...heading, html("ol", {}, ...items));
});
const listing = html("div", { id: "source" }, ...listings);
export const sourcePanel = html("section", {}, html("h2", {}, "Source"), listing);

/**
 * The items of a rule's lines: its first, and those that are indented under it.
 * @param {import("./data.js").Firing} firing
 */
function itemsOfRule({ file, line }) {
  const source = file === null ? files[0] : files.find(({ name }) => name === file);
  if (!source || line === null) return [];
  const indent = (/** @type {number} */ at) => source.lines[at]?.search(/\S/) ?? -1;
  let end = line;
  while (indent(end) > Math.max(indent(line - 1), 0)) end++;
  return source.items.slice(line - 1, end);
}

export function highlightRules() {
  const fired = new Set([...firingsNow().values()].flatMap(itemsOfRule));
  const items = files.flatMap(({ items }) => items);
  items.forEach((item) => setClasses(item, fired.has(item) ? "fired" : ""));
  const first = items.find((item) => fired.has(item));
  if (!first) return;
  // Only the listing scrolls: on a phone the page must stay on the drawing.
  const fromTop = first.offsetTop - listing.scrollTop;
  if (fromTop < 24 || fromTop > listing.clientHeight - 60) listing.scrollTop = first.offsetTop - 44;
}
