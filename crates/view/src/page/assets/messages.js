// What the page says in words: notices, where the run is, and what has just happened.

import { figure, runData } from "./data.js";
import { counted, find, grouped, html, setChildren } from "./dom.js";
import { run } from "./run.js";

/**
 * What a view says of the current frame.
 * @typedef {object} Description
 * @property {string} summary For the page's heading.
 * @property {(change: ReturnType<typeof run.changes>[0]) => string} describeMove What one mover did.
 * @property {string} remark It follows the latest event.
 * @property {HTMLElement[]} tally
 */

/** @param {string[]} own A view's notices. */
export function showNotices(own) {
  const stride = runData.phases.reduce((most, data) => Math.max(most, data.stride), 1);
  const skip = runData.phases.find((data) => data.cause === "skip");
  const skipped = skip?.skipped ? ` Not recorded: ${skip.skipped}.` : "";
  const notices = [
    stride > 1 &&
      `Thinned to stay small: the states shown are up to ${grouped(stride)} steps apart, ` +
        "at irregular intervals.",
    skip && `The recording filled up, so the page skips to the end of the run.${skipped}`,
    ...own,
  ];
  const board = find("notices", HTMLElement);
  const { ending, failed } = figure.info;
  const attributes = { id: "ending", class: failed ? "failed" : "" };
  if (ending) board.append(html("p", attributes, html("b", {}, "How it ends"), ` ${ending}`));
  board.append(...notices.flatMap((it) => (it ? html("p", {}, it) : [])));
}

/**
 * The network's size, these phrases, and how many links are down.
 * @param {string[]} phrases
 */
export function summarize(phrases) {
  const down = run.frame.phase.down.size;
  const size = [counted(figure.nodes.length, "node"), counted(figure.links.length, "link")];
  return [...size, ...phrases, ...(down > 0 ? [`${counted(down, "link")} down`] : [])].join(" · ");
}

/** What happened in a frame that stands for several steps. */
export function describeThinned() {
  const differ = run.changes().filter(({ fields }) => fields.length > 0).length;
  const { latestSteps: steps, latestMoves: moves } = run;
  const length = steps === moves ? counted(moves, "move") : counted(steps, "step");
  const effect =
    differ > 0 ? `${counted(differ, "register")} changed` : "every register is back where it was";
  return `After ${length}, ${effect}.`;
}

/** @param {Description["describeMove"]} describeMove */
function latestEvent(describeMove) {
  const { data, first } = run.frame.phase;
  if (run.at === first) {
    return {
      start: "The start.",
      fault: `Fault ${data.fault}.`,
      skip: "The end of the run, beyond the recording.",
      cycle: "The cycle begins here.",
      window: "The window opens: every configuration in it is legitimate.",
    }[data.cause];
  }
  const changes = run.changes();
  if (!run.isSingle) return describeThinned();
  if (changes.length > 1) return `${counted(changes.length, "processor")} moved at once.`;
  const [change] = changes;
  const what = run.latestMoves > 0 ? describeMove(change) : "was corrupted";
  return `Processor ${figure.nodes[change.node].name} ${what}.`;
}

/** @param {Description} description */
export function showDescription({ summary, describeMove, remark, tally }) {
  const [now, end] = [run.frame, run.frames[run.last]];
  const move =
    end.steps === end.moves
      ? `Move ${grouped(now.moves)} of ${grouped(end.moves)}`
      : `Step ${grouped(now.steps)} of ${grouped(end.steps)}`;
  find("move", HTMLElement).textContent = move;
  find("scrubber", HTMLElement).setAttribute("aria-valuetext", move);
  const closed = now === end && now.phase.data.cause === "cycle";
  const after = closed ? "Back where the cycle began." : remark;
  find("event", HTMLElement).textContent = `${latestEvent(describeMove)} ${after}`.trim();
  find("summary", HTMLElement).textContent = summary;
  setChildren(find("tally", HTMLElement), tally);
}
