// The panel of the latest step: for each move, what fired, what it read and drew, and what it wrote.

import { figure, otherEnd } from "../data.js";
import { html, setChildren } from "../dom.js";
import { describeThinned } from "../messages.js";
import { run } from "../run.js";
import { firingsNow, linkText, valueOf, valueText, variableData } from "./data.js";

/** @typedef {ReturnType<typeof run.changes>[0]} Change */
/** @typedef {import("./data.js").Firing} Firing */

const MAX_LISTED_MOVES = 40;

const moveList = html("div", { id: "moves" });
export const stepPanel = html("section", {}, html("h2", {}, "This step"), moveList);
if (figure.info.copies && variableData.firings.length > 0) {
  const words = "Under read/write atomicity a rule reads copies, which may be out of date.";
  stepPanel.append(html("p", { id: "copies" }, words));
}

/**
 * What changed, as `x: 1 → 2`. Of a per-link variable, only the links that changed are listed.
 * @param {Change} change
 */
export function written({ node, fields }) {
  const neighbours = new Set(figure.nodes[node].ports.map(([link]) => otherEnd(node, link)));
  const parts = fields.flatMap(({ field, before }) => {
    const [name, values] = [variableData.fields[field], [before, valueOf(node, field)]];
    if (!variableData.variables[field].perLink) {
      return `${name}: ${values.map((value) => valueText(field, value)).join(" → ")}`;
    }
    return [...neighbours].flatMap((far) => {
      const [from, to] = values.map((value) => linkText(field, value, far));
      return from === to ? [] : `${name}[${figure.nodes[far].name}]: ${from} → ${to}`;
    });
  });
  return parts.join(", ");
}

/**
 * One row of a move's description, or none if it has no content.
 * @param {string} term
 * @param {string} classes
 * @param {(Node | string)[]} items
 */
function fact(term, classes, items) {
  if (items.length === 0) return [];
  const content = items.flatMap((item) => [", ", item]).slice(1);
  return [html("dt", {}, term), html("dd", { class: classes }, ...content)];
}

/** @param {Firing} firing */
function factsOf({ reads, draws, stale }) {
  const texts = reads.map(([name, value]) => `${name} = ${value}`);
  const marked = texts.map((text, at) =>
    stale.some(([read]) => read === at)
      ? html("mark", { title: "a stale copy" }, text)
      : html("span", {}, text),
  );
  const warnings = stale.flatMap(([read, neighbour, value]) => {
    const owner = html("strong", {}, figure.nodes[neighbour].name);
    const words = [`${texts[read]} is an old copy: processor `, owner, ` now holds ${value}`];
    return fact("stale", "stale", [html("span", {}, ...words)]);
  });
  const outcomes = draws.map(([draw, outcome]) => `${draw} → ${outcome}`);
  return [...warnings, ...fact("drew", "draws", outcomes), ...fact("read", "reads", marked)];
}

/**
 * @param {Change} change
 * @param {Firing | undefined} firing
 */
function moveItem(change, firing) {
  const isMove = run.latestMoves > 0;
  const effect = fact(isMove ? "wrote" : "now", "writes", [written(change) || "no change"]);
  const facts = html("dl", {}, ...effect, ...(firing ? factsOf(firing) : []));
  const who = html("b", {}, figure.nodes[change.node].name);
  const plain = isMove ? " moved" : " was corrupted";
  const action = firing ? [" fired ", html("code", {}, firing.rule)] : [plain];
  return html("article", {}, html("p", {}, "Processor ", who, ...action), facts);
}

function stepItems() {
  const { data, first } = run.frame.phase;
  const changes = run.changes();
  if (run.at === first && (data.cause !== "fault" || changes.length === 0)) {
    const hint = run.at < run.last ? " Step forward with →." : "";
    return [html("p", {}, `No move leads here.${hint}`)];
  }
  if (run.at > first && !run.isSingle) return [html("p", {}, describeThinned())];
  const firings = firingsNow();
  const items = changes.slice(0, MAX_LISTED_MOVES).map((it) => moveItem(it, firings.get(it.node)));
  const more = changes.length - items.length;
  return more > 0 ? [...items, html("p", {}, `And ${more} more.`)] : items;
}

export function showStep() {
  setChildren(moveList, stepItems());
}
