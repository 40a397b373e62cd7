// The panel of answers, which only a stable frame has.

import { figure, runData } from "../data.js";
import { counted, find, grouped, html } from "../dom.js";
import { choose, go } from "../player.js";
import { run } from "../run.js";
import { FINDINGS } from "./data.js";

const answers = html("div");
const panel = html("section", { id: "answers" }, html("h2", {}, "Answers"), answers);
find("inspector", HTMLElement).after(panel);

/**
 * @param {string} words
 * @param {() => void} action
 */
function button(words, action) {
  const element = html("button", {}, words);
  element.addEventListener("click", action);
  return element;
}

/** @param {number} node */
function showNode(node) {
  choose(node);
  // On a small screen the answers lie below the drawing.
  find("drawing", SVGSVGElement).scrollIntoView({ block: "nearest" });
}

/**
 * @param {string} noun
 * @param {{nodes: number[], lost?: number}[]} items
 * @param {string} between
 */
function list(noun, items, between, open = false) {
  if (items.length === 0) return html("p", { class: "empty" }, `No ${noun}s`);
  const entries = items.map(({ nodes, lost }) => {
    const names = nodes.map((node) => button(figure.nodes[node].name, () => showNode(node)));
    const loss = lost ? [html("small", {}, ` cuts off ${grouped(lost)}`)] : [];
    return html("li", {}, ...names.flatMap((name) => [between, name]).slice(1), ...loss);
  });
  const summary = html("summary", {}, counted(items.length, noun));
  const state = open && items.length <= 12 ? { open: "" } : undefined;
  return html("details", state, summary, html("ul", {}, ...entries));
}

/** @param {import("./data.js").Findings} findings */
function lists({ bridges, articulationPoints, components, blocks, unreachable }) {
  /** @param {number[][]} all */
  const groups = (all) => all.map((nodes) => ({ nodes }));
  const parted = list("unreachable node", groups(unreachable.map((node) => [node])), "", true);
  const last = unreachable.length > 0 ? [parted] : [];
  if (runData.fields.length === 1) {
    return [html("p", {}, "This protocol builds the spanning tree only."), ...last];
  }
  return [
    list("bridge", bridges, " – ", true),
    list("articulation point", articulationPoints, "", true),
    list("bridge-connected component", groups(components), ", "),
    list("block", groups(blocks), ", "),
    ...last,
  ];
}

function goToStable() {
  const next = run.phases.find(({ index, last }) => FINDINGS[index] && last > run.at);
  go(next?.last ?? run.at);
}

/** @param {import("./data.js").Findings | null} findings */
export function showAnswers(findings) {
  if (findings) return answers.replaceChildren(...lists(findings));
  const later = FINDINGS.slice(run.frame.phase.index).some(Boolean);
  const words = later
    ? ["None yet. ", button("Go to where the network is stable", goToStable)]
    : ["None: the run did not stabilize."];
  answers.replaceChildren(html("p", {}, ...words));
}
