// The replay page, used with mouse and keyboard, and compared with the run's JSON report.

import assert from "node:assert/strict";
import { test } from "node:test";

import * as support from "./support.js";

const { command, count, listed, marked, moves, numbers, open, registerRows, rows, scrub, texts } =
  support;

const PAPER = "run --graph paper --engine sim --seed 7";

async function assertAnswers(page, report) {
  await page.keyboard.press("End");
  assert.deepEqual((await listed(page, /bridges?$/)).sort(), report.bridges.toSorted());
  const points = (await listed(page, /articulation/)).flat();
  assert.deepEqual(points.sort(), report.articulation_points.toSorted());
  assert.deepEqual(await listed(page, /component/), report.bridge_components);
  assert.deepEqual(await listed(page, /block/), report.blocks);
  assert.deepEqual((await listed(page, /unreachable/)).flat(), report.unreachable);
  assert.deepEqual(
    new Set(await marked(page, "articulation")),
    new Set(report.articulation_points),
  );
  assert.deepEqual(new Set(await marked(page, "unreachable")), new Set(report.unreachable));
  assert.equal(await count(page, ".bridge"), report.bridges.length);
  assert.equal(await count(page, ".legitimate"), report.graph.nodes);
}

/** The tally says what is drawn. Returns how many nodes are wrong, partly right and legitimate. */
async function tally(page) {
  const drawn = [];
  for (const kind of ["wrong", "partly", "legitimate"]) drawn.push(await count(page, `.${kind}`));
  assert.deepEqual((await texts(page, "#tally b")).map(Number), drawn);
  return drawn;
}

for (const engine of ["threads", "pool", "sim"]) {
  test(`a run on ${engine} has the report's moves, faults and answers`, async (t) => {
    const faults = "--fault corrupt:all --fault cut:2,3 --fault cut:5,6";
    const { page, report } = await open(t, `run --graph paper --engine ${engine} ${faults}`);
    const costs = [report.metrics, ...report.faults].map(({ moves }) => moves);
    assert.deepEqual(await moves(page), [0, costs.reduce((a, b) => a + b)]);
    assert.deepEqual(await texts(page, "#phases .fault b"), ["corrupt:all", "cut:2,3", "cut:5,6"]);
    const marks = await texts(page, "#phases button");
    assert.deepEqual(
      marks.map((mark) => numbers(mark).at(-1)),
      costs,
    );
    await assertAnswers(page, report);
    assert.equal(await count(page, ".link.down"), 2);
  });
}

for (const protocol of ["dfs", "bfs", "dfs-tree"]) {
  test(`a click on a node shows its ${protocol} register`, async (t) => {
    const { page, report } = await open(t, `run --graph paper --protocol ${protocol}`);
    await page.click("#last");
    for (const name of ["1", "5", "9", "16"]) {
      await page.locator("#drawing .node", { has: page.getByText(name, { exact: true }) }).click();
      assert.deepEqual(await rows(page, "#register"), registerRows(report.registers[name]));
      assert.equal(await page.textContent("#verdict"), "legitimate");
    }
    assert.equal(await count(page, ":is(.tree, .bridge)"), 15);
    assert.equal(await count(page, ".bridge"), report.bridges?.length ?? 0);
  });
}

test("a node's links have their kinds, now and once stable", async (t) => {
  const { page } = await open(t, `${PAPER} --start clean`);
  await page
    .locator("#answers")
    .getByRole("button", { name: /stable/ })
    .click();
  await page.locator("#answers").getByRole("button", { name: "4", exact: true }).first().click();
  await page.keyboard.press("Home");
  const kinds = (await rows(page, "#ports")).map((row) => row.slice(1).join(" | "));
  const expected = ["1 | other | parent, bridge", "10 | other | incoming", "5 | other | child"];
  assert.deepEqual(kinds.sort(), expected);
  assert.deepEqual((await rows(page, "#register"))[0].slice(0, 2), ["path", "lost"]);
  assert.equal(await page.textContent("#verdict"), "wrong");
});

test("all that the page shows belongs to the moment being viewed", async (t) => {
  const { page } = await open(t, `${PAPER} --fault corrupt:3 --fault cut:5,6`);
  await page.selectOption("#chooser", "7");
  const moment = async () => {
    const said = /(\d+) bridges/.exec(await page.textContent("#summary"))?.[1] ?? 0;
    const bridges = [+said, await count(page, ".bridge"), (await listed(page, /bridges$/)).length];
    const [, now, goal] = (await rows(page, "#register"))[0];
    const ticked = await page.locator("#register tbody tr:first-child .right").count();
    assert.equal(ticked === 1, now === goal);
    return [...new Set(bridges), goal === "lost"];
  };
  const seen = [await moment()];
  for (let stop = 0; stop < 5; stop++) {
    await page.keyboard.press("PageDown");
    seen.push(await moment());
  }
  assert.equal(seen.join(" "), "0,false 4,false 0,false 4,false 0,true 3,true");
});

test("a path of bfs-freeze shows its phase", async (t) => {
  const { page } = await open(t, `${PAPER} --protocol bfs-freeze --start clean --fault cut:5,6`);
  await page.selectOption("#chooser", "6");
  await page.click("#phases .fault button");
  const phases = new Set();
  for (let [at, last] = await moves(page); at < last; at++) {
    await page.keyboard.press("ArrowRight");
    phases.add((await rows(page, "#register"))[3][1]);
  }
  assert.deepEqual(phases, new Set(["live", "freezing", "frozen"]));
});

test("on a phone the labels can be read, and the curve is on the first screen", async (t) => {
  const { page } = await open(t, "run --graph grid:12x3 --engine sim", { viewport: support.PHONE });
  const curve = await page.locator("#curve").boundingBox();
  assert.ok(curve.y + curve.height <= support.PHONE.height);
  const overflow = ({ scrollWidth, clientWidth }) => scrollWidth - clientWidth;
  assert.equal(await page.locator("html").evaluate(overflow), 0);
  const heights = await page
    .locator("#drawing text:visible")
    .evaluateAll((all) => all.map((text) => text.getBoundingClientRect().height));
  assert.ok(heights.length >= 36 && Math.min(...heights) >= 10, `${heights}`);
});

test("buttons and keys step one move, and a step back undoes it", async (t) => {
  const { page, report } = await open(t, `${PAPER} --fault corrupt:all`);
  const stable = report.metrics.moves;
  const last = stable + report.faults[0].moves;
  const start = await page.innerHTML("#drawing");
  const press = (key) => () => page.keyboard.press(key);
  const click = (id) => () => page.click(id);
  for (const [act, move, event] of [
    [press("ArrowLeft"), 0, /The start/],
    [press("ArrowRight"), 1, /^Processor \d+ wrote its \w+\.$/],
    [click("#forward"), 2, /wrote/],
    [click("#back"), 1, /wrote/],
    [press("PageDown"), stable, /Stable/],
    [press("ArrowRight"), stable, /Fault corrupt:all/],
    [press("End"), last, /Stable/],
    [press("ArrowRight"), last, /Stable/],
    [press("ArrowLeft"), last - 1, /wrote its \w+\.$/],
    [press("PageUp"), stable, /Fault/],
    [press("Home"), 0, /The start/],
    [click("#phases .fault button"), stable, /Fault/],
    [click("#first"), 0, /The start/],
  ]) {
    await act();
    assert.deepEqual(await moves(page), [move, last]);
    assert.match(await page.textContent("#event"), event);
  }
  const unmarked = (markup) => markup.replace(/<circle class="mover".*?>/, "");
  assert.equal(unmarked(await page.innerHTML("#drawing")), unmarked(start));
  await page.keyboard.press("Shift+ArrowRight");
  assert.ok((await moves(page))[0] > 1);
});

test("scrubbing shows what the curve shows", async (t) => {
  const { page } = await open(t, PAPER);
  const [seen, wrong] = [[], []];
  for (const share of [0.1, 0.4, 0.7, 0.99]) {
    await scrub(page, share);
    seen.push((await moves(page))[0]);
    wrong.push((await tally(page))[0]);
    const height = await page.evaluate(() => {
      const [curve, scrubber] = ["#curve", "#scrubber"].map((id) => document.querySelector(id));
      const { width, height } = curve.viewBox.baseVal;
      const x = (width * scrubber.value) / scrubber.max + 0.01;
      const area = curve.querySelector(".wrong");
      return [...Array(height).keys()].filter((y) => area.isPointInFill({ x, y: y + 0.5 })).length;
    });
    // A column of the curve can span two moves, and shows the worse.
    assert.ok([0, 1].includes(height - wrong.at(-1)), `${height} and ${wrong}`);
  }
  assert.ok(
    seen.every((move, index) => move > (seen[index - 1] ?? 0)),
    `${seen}`,
  );
  assert.ok(wrong[0] > 0 && wrong[3] === 0, `${wrong}`);
});

test("it plays, pauses, and stops at the end", async (t) => {
  const { page } = await open(t, PAPER);
  await page.clock.install({ time: 0 });
  await page.clock.pauseAt(3_600_000);
  await page.keyboard.press("Space");
  await page.clock.runFor(1000);
  assert.equal(await page.textContent("#play"), "Pause");
  await page.keyboard.press("Space");
  const [paused, last] = await moves(page);
  assert.ok(paused > 0 && paused < last);
  await page.clock.runFor(1000);
  assert.deepEqual(await moves(page), [paused, last]);

  await page.selectOption("#speed", "4");
  await scrub(page, 0.9);
  await page.click("#play");
  await page.clock.runFor(1000);
  assert.deepEqual(await moves(page), [last, last]);
  assert.equal(await page.textContent("#play"), "Play");
});

test("the wheel zooms, and a double click shows the whole again", async (t) => {
  const { page } = await open(t, PAPER);
  const whole = await page.getAttribute("#drawing", "viewBox");
  await page.hover("#drawing");
  await page.mouse.wheel(0, -400);
  await page.waitForSelector(`#drawing:not([viewBox="${whole}"])`);
  // In Firefox, Playwright sends two single clicks that never add up to a double one.
  if (support.IS_FIREFOX) await page.dispatchEvent("#drawing", "dblclick");
  else await page.dblclick("#drawing");
  assert.equal(await page.getAttribute("#drawing", "viewBox"), whole);
});

test("a replay shows the recorded run of a network in pieces", async (t) => {
  const input = "graph { a -- b -- c; a -- b; alone; x -- y -- z -- x }";
  const recorded = command("run --graph - --record run.rec", { input });
  const { page } = await open(t, "replay run.rec");
  assert.deepEqual(await moves(page), [0, recorded.metrics.moves]);
  await assertAnswers(page, recorded);
  assert.equal(await count(page, ".ring.round"), 3);
});

test("one node makes a page", async (t) => {
  const { page, report } = await open(t, "run --graph path:1 --start clean");
  await assertAnswers(page, report);
});

test("hostile names stay text", async (t) => {
  const ids = ["</script><b>", "<!--<script>", '"><b id="move">', "&lt;{code}", "__proto__"];
  const links = ids.slice(1).map((target, index) => ({ source: ids[index], target }));
  const input = JSON.stringify({ nodes: ids.map((id) => ({ id })), links });
  const { page, report } = await open(t, `run --graph - --fault node:${ids[0]}`, { input });
  assert.deepEqual(await texts(page, "#drawing .node title"), ids);
  assert.deepEqual(await texts(page, "#phases .fault b"), [report.faults[0].fault]);
  assert.equal(await page.locator("script").count(), 3);
  await assertAnswers(page, report);
});

test("a run that did not stabilize claims nothing", async (t) => {
  const line = "run --graph grid:30x30 --engine sim --start random --timeout 0.01";
  const { page } = await open(t, line, { exit: 3 });
  await page.keyboard.press("End");
  assert.match(await page.textContent("#notices"), /has not stabilized/);
  assert.match(await page.textContent("#answers"), /None/);
  assert.equal(await count(page, ".unjudged"), 900);
});

test("a recording that filled up skips to the true end, and shows no false fault", async (t) => {
  const faults = "--fault cut:0,1 --fault corrupt:all";
  const { page, report } = await open(
    t,
    `run grid:10x10 --seed 1 --engine sim --record-cap 1 ${faults}`,
  );
  const notices = await page.textContent("#notices");
  assert.match(notices, /filled up/);
  for (const { fault, moves } of report.faults) {
    assert.ok(notices.includes(`${fault} (${moves.toLocaleString("en-US")} moves)`), notices);
  }
  assert.deepEqual(await texts(page, "#phases b"), ["start", "end"]);
  const [recorded] = numbers(/first .*/.exec(await page.textContent("#phases .start"))[0]);
  assert.equal(recorded + numbers(/Not recorded.*/.exec(notices)[0])[0], report.metrics.moves);
  await assertAnswers(page, report);
  assert.equal(await count(page, ".link.down"), 1);
  await page.keyboard.press("ArrowLeft");
  assert.equal(await count(page, ".link.down"), 0);
});

test("the inspector names an articulation point and an unreachable node", async (t) => {
  const { page } = await open(t, `${PAPER} --fault cut:5,6`);
  const role = async (name) => {
    await page.selectOption("#chooser", name);
    return page.textContent("#roles");
  };
  assert.equal(await role("11"), "once stable, articulation point: its loss cuts off 5 nodes");
  await page.keyboard.press("End");
  assert.equal(await role("14"), "articulation point: its loss cuts off 2 nodes");
  assert.equal(await role("7"), "unreachable from the root");
  assert.equal(await role("2"), "");
});

test("a long run is thinned, says so, and still ends on the report's registers", async (t) => {
  const line = "run --graph grid:20x20 --engine sim --seed 1 --start random";
  const { page, report } = await open(t, line);
  assert.match(await page.textContent("#notices"), /Thinned/);
  assert.deepEqual(await moves(page), [0, report.metrics.moves]);
  await scrub(page, 0.5);
  assert.ok((await tally(page))[0] > 0);
  await assertAnswers(page, report);
  await page.selectOption("#chooser", "15");
  assert.deepEqual(await rows(page, "#register"), registerRows(report.registers[15]));
});
