// What the page says in words: notices, the final answers, and what has just happened.

import { figure, script } from "./data.js";
import { counted, find, grouped, html, refill } from "./dom.js";
import { FIELDS, STANDINGS } from "./inspector.js";
import { nodeSwatch } from "./stage.js";

/** @param {import("./run.js").Run} run */
export function showNotices(run) {
  const stride = script.phases.reduce((most, act) => Math.max(most, act.stride), 1);
  /** @type {[boolean, string][]} */
  const notices = [
    [stride > 1, `Thinned to stay under 10 MB: one step covers up to ${grouped(stride)} moves.`],
    [
      script.phases.some((act) => act.cause === "skip"),
      "The recording filled up, so the page skips from its last move to the end of the run.",
    ],
    [
      !run.frames[run.last].phase.findings,
      "The recording ends, and the network has not stabilized.",
    ],
    [
      run.phases.some((phase) => !phase.goal),
      "Registers are not judged where the run never reached the legitimate ones.",
    ],
  ];
  const texts = notices.filter(([applies]) => applies).map(([, text]) => html("p", {}, text));
  find("notices", HTMLElement).append(...texts);
  find("legend", HTMLElement).append(html("li", { class: "note" }, figure.notes.join(" ")));
}

/** @param {(node: number) => void} select Called when a node's name is clicked. */
export function showAnswers(select) {
  const section = find("answers", HTMLElement);
  if (!figure.answers) return section.append(html("p", {}, "None: the run did not stabilize."));
  const { bridges, articulationPoints, components, blocks, unreachable } = figure.answers;
  if (!bridges) section.append(html("p", {}, "This protocol builds the spanning tree only."));

  /** @param {number} node */
  const name = (node) => {
    const button = html("button", {}, figure.nodes[node].name);
    button.addEventListener("click", () => select(node));
    return button;
  };
  /**
   * @param {string} noun
   * @param {(number | number[])[] | undefined} items
   * @param {string} between
   */
  const list = (noun, items, between, open = false) => {
    if (!items) return;
    if (items.length === 0) return section.append(html("p", { class: "empty" }, `No ${noun}s`));
    /** @param {number[]} nodes */
    const joined = (nodes) => nodes.flatMap((node) => [between, name(node)]).slice(1);
    const entries = html(
      "ul",
      {},
      ...items.map((item) => html("li", {}, ...joined([item].flat()))),
    );
    const summary = html("summary", {}, counted(items.length, noun));
    section.append(
      html("details", open && items.length <= 12 ? { open: "" } : {}, summary, entries),
    );
  };
  list("bridge", bridges, " – ", true);
  list("articulation point", articulationPoints, "", true);
  list("bridge-connected component", components, ", ");
  list("block", blocks, ", ");
  if (unreachable.length > 0) list("unreachable node", unreachable, "", true);
}

/** @param {import("./run.js").Run} run */
function latestEvent(run) {
  const { phase, moves } = run.frame;
  const stable = run.findings ? "Stable." : "";
  if (run.at === phase.first) {
    const { cause, fault } = phase.act;
    return `${{ start: "The start.", fault: `Fault ${fault}.`, skip: "The end." }[cause]} ${stable}`;
  }
  const changes = run.changes();
  if (phase.act.stride > 1) return `${counted(changes.length, "register")} changed. ${stable}`;
  const [{ node, fields }] = changes;
  const written = fields.map((field) => FIELDS[field]).join(" and ");
  const deed = moves > run.frames[run.at - 1].moves ? `wrote its ${written}` : "was corrupted";
  return `Processor ${figure.nodes[node].name} ${deed}. ${stable}`;
}

/**
 * Says where the run is, and how many registers stand how.
 * @param {import("./run.js").Run} run
 */
export function narrate(run) {
  const { moves, wrong, partly, phase } = run.frame;
  const move = `Move ${grouped(moves)} of ${grouped(run.frames[run.last].moves)}`;
  find("move", HTMLElement).textContent = move;
  find("scrubber", HTMLElement).setAttribute("aria-valuetext", move);
  find("event", HTMLElement).textContent = latestEvent(run).trim();

  const all = figure.nodes.length;
  /** @type {[import("./run.js").Standing, number, boolean][]} */
  const tally = [
    ["wrong", wrong, !!phase.goal],
    ["partly", partly, !!phase.goal && FIELDS.length > 1],
    ["legitimate", all - wrong - partly, !!phase.goal],
    ["unjudged", all, !phase.goal],
  ];
  const items = tally
    .filter(([, , applies]) => applies)
    .map(([standing, count]) =>
      html(
        "li",
        {},
        nodeSwatch(standing),
        html("b", {}, grouped(count)),
        ` ${STANDINGS[standing]}`,
      ),
    );
  refill(find("tally", HTMLElement), items);
}
