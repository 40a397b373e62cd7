// How the page judges and shows any protocol whose registers are named values.

import { otherEnd, figure } from "../data.js";
import { find, grouped, html } from "../dom.js";
import { start } from "../player.js";
import { summarize } from "../messages.js";
import { run } from "../run.js";
import { drawVariablesLegend, glowSwatch, markRegisters } from "./marks.js";
import { highlightRules, sourcePanel } from "./source.js";
import { showStep, stepPanel, written } from "./step.js";
import {
  ENABLED,
  enabledAt,
  firingsNow,
  linkText,
  valueOf,
  variableData,
  valueText,
} from "./data.js";

/** @param {number} frame */
const isLegitimate = (frame) => variableData.legitimate[frame] === "y";

/**
 * @param {number} node
 * @returns {import("../inspector.js").Inspection}
 */
function inspectProcessor(node) {
  const { fields, variables } = variableData;
  const rows = fields.map((name, field) => [
    variables[field].input ? `${name} (input)` : name,
    valueText(field, valueOf(node, field)),
  ]);
  /** @param {number} far Of its per-link values, only those for the link to `node` can be read. */
  const visible = (far) =>
    fields.map((name, field) =>
      variables[field].perLink
        ? `${name}[${figure.nodes[node].name}] = ${linkText(field, valueOf(far, field), node)}`
        : `${name} = ${valueText(field, valueOf(far, field))}`,
    );
  const ports = figure.nodes[node].ports.map(([link], port) => {
    const far = otherEnd(node, link);
    const down = run.frame.phase.down.has(link);
    return [`${port}`, figure.nodes[far].name, down ? "down" : visible(far).join(", ")];
  });
  return {
    verdict: enabledAt()[node] ? ["enabled", "enabled"] : ["", "not enabled"],
    register: { headings: [], rows },
    ports: { headings: ["port", "to", "which holds"], rows: ports },
  };
}

/** @returns {import("../messages.js").Description} */
function describeFrame() {
  const [count, mark] = [ENABLED[run.at], variableData.legitimate[run.at]];
  const status = mark === "?" ? [] : [mark === "y" ? "legitimate" : "not legitimate"];
  const classes = mark === "y" ? "good" : "bad";
  const isStillMoving =
    count === 0 &&
    run.at < run.frame.phase.last &&
    figure.info.copies &&
    run.frames[run.at + 1].moves > run.frame.moves;
  return {
    summary: summarize([...status, count > 0 ? `${grouped(count)} enabled` : "at rest"]),
    describeMove(change) {
      const firing = firingsNow().get(change.node);
      const outcomes = firing?.draws.map(([, outcome]) => outcome).join(" and ");
      const copy = firing?.stale.length ? " on a stale copy" : "";
      const fired = firing ? `fired ${firing.rule}${copy}, ` : "";
      const drew = outcomes ? `drew ${outcomes}, ` : "";
      const effect = written(change) ? `wrote ${written(change)}` : "changed nothing";
      return `${fired}${drew}${firing ? "and " : ""}${effect}`;
    },
    remark: isStillMoving ? "Nobody is enabled, but a stale copy will cause another move." : "",
    tally: [
      html("li", {}, glowSwatch(), html("b", {}, grouped(count)), " enabled"),
      ...status.map((words) => html("li", { id: "legitimacy", class: classes }, words)),
    ],
  };
}

/**
 * The first frame from which a phase stays legitimate, or else its last.
 * @param {import("../run.js").Phase} phase
 */
function legitimateFrom({ first, last }) {
  let frame = last;
  while (frame > first && isLegitimate(frame) && isLegitimate(frame - 1)) frame--;
  return frame;
}

const panels = html("div", { id: "panels" }, find("inspector", HTMLElement), stepPanel);
if (figure.info.sources.length > 0) panels.append(sourcePanel);
find("keys", HTMLElement).before(panels);
drawVariablesLegend();
start({
  curve: {
    label: "enabled",
    areas: {
      bad: (frame) => (variableData.legitimate[frame] === "n" ? ENABLED[frame] : 0),
      good: (frame) => (isLegitimate(frame) ? ENABLED[frame] : 0),
      unknown: (frame) => (variableData.legitimate[frame] === "?" ? ENABLED[frame] : 0),
    },
    shaded: isLegitimate,
  },
  // In a small network each move can be followed, and is worth its time.
  pace: { frames: 1.5, maxSeconds: figure.nodes.length <= 32 ? 3600 : 120 },
  notices: [],
  stops: run.phases.map(legitimateFrom),
  show() {
    markRegisters();
    showStep();
    highlightRules();
  },
  describe: describeFrame,
  inspect: inspectProcessor,
});
