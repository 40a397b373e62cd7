// How the page judges and shows a connectivity protocol.

import { otherEnd, figure, runData } from "../data.js";
import { counted, grouped, html } from "../dom.js";
import { start } from "../player.js";
import { summarize } from "../messages.js";
import { WIDTH, run } from "../run.js";
import { nodeSwatch } from "../drawing.js";
import { showAnswers } from "./answers.js";
import { FINDINGS, pathData } from "./data.js";
import { STABLE_STATES, PARTLY, WRONG, findingsNow, statusOf } from "./status.js";
import { drawConnectivityLegend, markFindings, markNetwork } from "./marks.js";
import { linkKind, pathText } from "./paths.js";

const STATUS_NAMES = {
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
  if (field % 2 === 1) return html("td", { class: classes }, pathData.summaries[value]);
  const title = pathText(value, PORTS_SHOWN.tooltip);
  return html("td", { class: classes, title }, pathText(value, PORTS_SHOWN.cell));
}

/**
 * @param {number} node
 * @param {import("./data.js").Findings | null | undefined} findings
 */
function roleOf(node, findings) {
  if (findings?.unreachable.includes(node)) return "unreachable from the root";
  const point = findings?.articulationPoints.find(({ nodes }) => nodes[0] === node);
  return point ? `articulation point: its loss cuts off ${counted(point.lost, "node")}` : "";
}

/**
 * A processor now, and once the network is stable with the links that are down now.
 * @param {number} node
 * @returns {import("../inspector.js").Inspection}
 */
function inspectProcessor(node) {
  const target = STABLE_STATES[run.frame.phase.index];
  const moments = [
    { registers: run.registers, findings: findingsNow() },
    ...(target ? [target] : []),
  ];
  const times = ["now", "once stable"].slice(0, moments.length);
  const fields = runData.fields.map((name, field) => {
    const values = moments.map(({ registers }) => registers[WIDTH * node + field]);
    const mark = !target ? "" : values[0] === values[1] ? "right" : "differs";
    return [name, ...values.map((value, later) => valueCell(field, value, later ? "" : mark))];
  });
  const ports = figure.nodes[node].ports.map(([link, back], port) => {
    const far = otherEnd(node, link);
    const kinds = moments.map(({ registers, findings }) => {
      if (run.frame.phase.down.has(link)) return "down";
      const kind = linkKind(registers[WIDTH * node], registers[WIDTH * far], port, back);
      return findings?.bridges.some((bridge) => bridge.link === link) ? `${kind}, bridge` : kind;
    });
    return [`${port}`, figure.nodes[far].name, ...kinds];
  });
  const role = roleOf(node, findingsNow() ?? target?.findings);
  return {
    role: role && !findingsNow() ? `once stable, ${role}` : role,
    verdict: [statusOf(node), STATUS_NAMES[statusOf(node)]],
    register: { headings: ["", ...times], rows: fields },
    ports: { headings: ["port", "to", ...times], rows: ports },
  };
}

/** How many registers have each status. */
function countStatuses() {
  const [all, wrong, partly] = [figure.nodes.length, WRONG[run.at], PARTLY[run.at]];
  const judged = STABLE_STATES[run.frame.phase.index] !== undefined;
  /** @type {[import("./status.js").Status, number, boolean][]} */
  const counts = [
    ["wrong", wrong, judged],
    ["partly", partly, judged && runData.fields.length > 1],
    ["legitimate", all - wrong - partly, judged],
    ["unjudged", all, !judged],
  ];
  return counts
    .filter(([, , applies]) => applies)
    .map(([kind, count]) =>
      html("li", {}, nodeSwatch(kind), html("b", {}, grouped(count)), ` ${STATUS_NAMES[kind]}`),
    );
}

/** What the panels and the tints were last drawn for. */
let drawnFor = "";

drawConnectivityLegend();
start({
  curve: {
    label: "not legitimate",
    areas: { partly: (frame) => WRONG[frame] + PARTLY[frame], wrong: (frame) => WRONG[frame] },
  },
  pace: { frames: 10, maxSeconds: 30 },
  notices: [
    FINDINGS.at(-1) || figure.info.ending
      ? ""
      : "The recording ends, and the network has not stabilized.",
    STABLE_STATES.every(Boolean)
      ? ""
      : "Registers are not judged where the run never reached the legitimate ones.",
  ],
  stops: [],
  show() {
    markNetwork();
    const findings = findingsNow();
    const moment = `${run.frame.phase.index} ${findings !== null}`;
    if (moment === drawnFor) return;
    drawnFor = moment;
    markFindings(findings);
    showAnswers(findings);
  },
  describe: () => ({
    summary: findingsNow()?.summary ?? summarize(["not stable at this move, so no answers"]),
    describeMove: ({ fields }) =>
      `wrote its ${fields.map(({ field }) => runData.fields[field]).join(" and ")}`,
    remark: findingsNow() ? "Stable." : "",
    tally: countStatuses(),
  }),
  inspect: inspectProcessor,
});
