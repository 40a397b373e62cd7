// The page of a rules file, compared with the report and with the rules' own meaning.

import assert from "node:assert/strict";
import { test } from "node:test";

import {
  PHONE,
  liesWithin,
  rows,
  scrub,
  writeFile,
  command,
  count,
  marked,
  moves,
  numbers,
  open,
  texts,
  values,
} from "./support.js";

const RING = "run --graph ring:5 --protocol token-ring --seed 3 --window 12";

const reported = (registers) => Object.values(registers).map(({ x }) => x);

/** Who holds a token, by Dijkstra's rules. */
const holders = (x) => [...x.keys()].filter((p) => (x[p] === x.at(p - 1)) === (p === 0));

/** The page marks who holds a token, and says that one is legitimate. Returns the values. */
async function assertTokens(page) {
  const x = await values(page);
  assert.deepEqual((await marked(page, "enabled")).map(Number), holders(x));
  const status = holders(x).length === 1 ? "legitimate" : "not legitimate";
  assert.equal(await page.textContent("#legitimacy"), status);
  return x;
}

for (const daemon of ["central", "synchronous"]) {
  test(`each ${daemon} step shows its rules, what they read and the tokens`, async (t) => {
    const { page, report } = await open(t, `${RING} --engine sim --daemon ${daemon}`);
    let x = await assertTokens(page);
    assert.ok(holders(x).length > 1);
    for (let step = 0; step < report.metrics.steps; step++) {
      await page.keyboard.press("ArrowRight");
      const movers = (await texts(page, "#moves b")).map(Number);
      if (daemon === "synchronous") assert.deepEqual(movers, holders(x));
      const rules = movers.map((p) => (p === 0 ? "count_on" : "copy"));
      assert.deepEqual(await texts(page, "#moves code"), rules);
      const lit = (await texts(page, "#source .fired")).map((line) => /^rule (\w+)/.exec(line)[1]);
      assert.deepEqual(lit, [...new Set(rules)]);
      const reads = (await texts(page, "#moves .reads")).map((text) => text.split(", ").sort());
      assert.deepEqual(
        reads,
        movers.map((p) => [`pred.x = ${x.at(p - 1)}`, `x = ${x[p]}`]),
      );
      x = await assertTokens(page);
    }
    assert.equal(holders(x).length, 1);
    await page.keyboard.press("ArrowRight");
    assert.match(await page.textContent("#event"), /window opens/);
    assert.equal(await page.locator("#copies").count(), 0);
  });
}

test("on real threads each phase has the report's moves, and then its window", async (t) => {
  const { page, report } = await open(t, `${RING} --set K=9 --fault corrupt:all`);
  const names = ["start", "window", "corrupt:all", "window"];
  assert.deepEqual(await texts(page, "#phases b"), names);
  const costs = (await texts(page, "#phases button")).map((mark) => numbers(mark).at(-1));
  assert.deepEqual([costs[0], costs[2]], [report.metrics.moves, report.faults[0].moves]);
  await page.keyboard.press("End");
  assert.deepEqual(await assertTokens(page), reported(report.registers));
  assert.match(await page.textContent("#ending"), /observed, not proved/);
  assert.match(await page.textContent("#copies"), /out of date/);
});

test("a neighbour is an arrow, and any variable can give the colours", async (t) => {
  const line = "run --graph grid:3x3 --protocol spanning-tree --engine sim --seed 1";
  const { page, report } = await open(t, line);
  await page.keyboard.press("End");
  assert.deepEqual([await count(page, ".arrow"), await count(page, ".enabled")], [8, 0]);
  const alike = (list) => list.map((item) => list.indexOf(item));
  for (const name of Object.keys(report.registers[0])) {
    await page.selectOption("#colour", name);
    const fills = await page
      .locator("#drawing .body")
      .evaluateAll((all) => all.map((body) => body.parentNode.style.getPropertyValue("--fill")));
    assert.deepEqual(alike(fills), alike(Object.values(report.registers).map((it) => it[name])));
  }
});

const CHECK = "check --graph ring:5 --protocol token-ring --model central";

test("a livelock has its cycle marked, and plays round it", async (t) => {
  const { page, report } = await open(t, `${CHECK} --set K=3`, { exit: 1 });
  const { configurations, cycle_from: from } = report.results[0].trace;
  assert.match(await page.textContent("#ending.failed"), /livelock/);
  await page.click("#phases .cycle button");
  assert.deepEqual(await moves(page), [from, configurations.length - 1]);
  for (const registers of configurations.slice(from)) {
    assert.deepEqual(await assertTokens(page), reported(registers));
    await page.keyboard.press("ArrowRight");
  }
  assert.match(await page.textContent("#event"), /Back where the cycle began/);

  await page.clock.install({ time: 0 });
  await page.selectOption("#speed", "16");
  await page.click("#play");
  await page.clock.runFor(3000);
  assert.equal(await page.textContent("#play"), "Pause");
});

test("the slowest execution plays from its recording, and says that it is one", async (t) => {
  const { worst } = command(`${CHECK} --record worst.rec`).results[0];
  const { page } = await open(t, "replay worst.rec");
  assert.deepEqual(await moves(page), [0, worst.steps]);
  assert.match(await page.textContent("#ending"), new RegExp(`slowest.* ${worst.steps} steps`));
  await page.keyboard.press("End");
  assert.equal(holders(await assertTokens(page)).length, 1);
  assert.equal(await page.locator("#phases .cycle").count(), 0);
});

test("a move that lets go of a link that is down is put in words", async (t) => {
  const { page } = await open(t, "run path:2 --protocol matching --engine sim --fault cut:0,1");
  await page.keyboard.press("End");
  const words = /fired the built-in rule for a link that is down, and wrote mate: \d → none/;
  assert.match(await page.textContent("#event"), words);
});

test("the page says when labels wait for a zoom", async (t) => {
  const line = "run grid:12x3 --protocol leader --engine sim --start clean";
  const { page } = await open(t, line, { viewport: PHONE });
  await page.waitForSelector("#closer:not([hidden])", { state: "attached" });
  await page.hover("#drawing");
  await page.mouse.wheel(0, -2000);
  await page.waitForSelector("#closer[hidden]", { state: "attached" });
  assert.equal(await count(page, ".labels text:has(.value):visible"), 36);
});

test("a read-write livelock is counted in moves, and its stale copies are marked", async (t) => {
  const line = "check ring:4 --protocol colouring --model read-write";
  const { page } = await open(t, line, { exit: 1 });
  const [, last] = await moves(page);
  assert.match(await page.textContent("#ending"), new RegExp(`comes back after move ${last},`));
  const seen = new Set();
  for (let move = 0; move < last; move++) {
    const before = await values(page);
    await page.keyboard.press("ArrowRight");
    const copies = (await texts(page, "#moves .reads > *")).filter((read) => / of /.test(read));
    const stale = copies.filter((read) => numbers(read)[1] !== before[numbers(read)[0]]);
    assert.deepEqual(await texts(page, "#moves mark"), stale);
    const warning = (read, [owner] = numbers(read)) =>
      `${read} is an old copy: processor ${owner} now holds ${before[owner]}`;
    assert.deepEqual(
      await texts(page, "#moves .stale"),
      stale.map((read) => warning(read)),
    );
    assert.equal(await count(page, ".link.stale"), stale.length);
    seen.add(stale.length > 0);
  }
  assert.equal(seen.size, 2, "some moves read a stale copy, and some do not");
});

test("a deadlock is called one", async (t) => {
  writeFile(
    "stuck.rules",
    "protocol stuck silent var x: 0..2 rule up: x == 0 -> x := 1 legitimate: all(p in nodes: p.x == 2)",
  );
  for (const line of ["check path:2 --model central", "run path:2 --engine sim --start clean"]) {
    const { page } = await open(t, `${line} --protocol stuck.rules`, { exit: 1 });
    assert.match(await page.textContent("#ending.failed"), /^How it ends A deadlock/);
    assert.doesNotMatch(await page.textContent("#ending"), /stabilized/);
  }
});

test("a thinned run still shows its oscillation", async (t) => {
  const line = "run ring:5 --protocol blink.rules --engine sim --daemon synchronous --start clean";
  writeFile(
    "blink.rules",
    "protocol blink var x: 0..1 rule flip: true -> x := 1 - x legitimate: true",
  );
  const { page } = await open(t, `${line} --window 300000`);
  assert.match(await page.textContent("#notices"), /Thinned/);
  await page.keyboard.press("PageDown");
  await page.keyboard.press("ArrowRight");
  assert.deepEqual(await texts(page, "#moves code"), Array(5).fill("flip"));
  await scrub(page, 0.6);
  const seen = new Set();
  for (let frame = 0, before = await values(page); frame < 16; frame++) {
    await page.keyboard.press("ArrowRight");
    const [[step], now] = [await moves(page), await values(page)];
    assert.deepEqual(now, Array(5).fill(step % 2));
    const said = now[0] === before[0] ? /back where it was/ : /5 registers changed/;
    assert.match(await page.textContent("#event"), said);
    seen.add(now[0]);
    before = now;
  }
  assert.equal(seen.size, 2);
});

test("each draw is shown, also one that changes nothing", async (t) => {
  const { page } = await open(t, "run ring:5 --protocol herman --engine sim --seed 2 --window 40");
  const effects = new Set();
  for (let step = 0; step < 4; step++) {
    const before = await values(page);
    await page.keyboard.press("ArrowRight");
    const [after, tossers] = [await values(page), page.locator("article:has(.draws)")];
    const nodes = (await tossers.locator("b").allTextContents()).map(Number);
    assert.deepEqual(
      nodes,
      [...before.keys()].filter((p) => before[p] === before.at(p - 1)),
    );
    assert.deepEqual(
      await texts(page, ".draws"),
      nodes.map((p) => `random(0..1) → ${after[p]}`),
    );
    (await tossers.locator(".writes").allTextContents()).forEach((it) => effects.add(it));
  }
  assert.ok(effects.has("no change") && effects.size > 1, [...effects].join());
});

test("a composite model on real threads is named, and reads no copies", async (t) => {
  for (const model of ["central", "synchronous"]) {
    const { page, report } = await open(t, `${RING} --engine threads --model ${model}`);
    assert.match(await page.textContent("#caption"), new RegExp(`${model} model · threads`));
    assert.equal(await page.locator("#copies").count(), 0);
    const before = await assertTokens(page);
    await page.keyboard.press("ArrowRight");
    const movers = (await texts(page, "#moves b")).map(Number);
    assert.equal(movers.length, model === "central" ? 1 : holders(before).length);
    await page.keyboard.press("End");
    assert.deepEqual(await assertTokens(page), reported(report.registers));
  }
});

test("a used file's rule is highlighted in that file, and lists are shown", async (t) => {
  const line = "run paper --protocol saifullah --engine sim --start clean --seed 1";
  const laptop = { width: 1280, height: 800 };
  const { page, report } = await open(t, line, { viewport: laptop });
  for (const panel of ["#register", "#ports", "#moves", "#source"]) {
    assert.ok(
      await liesWithin(page.locator(panel), await page.locator("aside").boundingBox()),
      panel,
    );
  }
  const files = new Set();
  for (let move = 0; move < 12; move++) {
    await page.keyboard.press("ArrowRight");
    const [rule] = await texts(page, "#moves code");
    assert.match((await texts(page, "#source .fired"))[0], new RegExp(`^rule ${rule}:`));
    files.add(await page.textContent("#source div:has(.fired) h3"));
  }
  assert.equal(files.size, 2);
  await page.keyboard.press("End");
  await page.selectOption("#chooser", "16");
  const path = `[${report.registers[16].path.join(", ")}]`;
  assert.deepEqual((await rows(page, "#register"))[1], ["path", path]);
});

test("a per-link variable stands at its end of the link, and an input along it", async (t) => {
  const rules = `protocol ends silent input at: 0..9 link km: 0..99 var sent[neighbours]: 0..108
    rule tell for q in neighbours: true -> sent[q] := at + km[q] legitimate: true`;
  writeFile("ends.rules", rules);
  const input = 'graph { a [at=1, pos="0,0"]; b [at=2, pos="9,0"]; a -- b [km=40] }';
  const { page } = await open(t, "run - --protocol ends.rules --start clean", { input });
  await page.keyboard.press("End");
  const marks = await page
    .locator("#drawing :is(.link-variable, .link-input)")
    .evaluateAll((all) => all.map((it) => [it.getBoundingClientRect().x, it.textContent]));
  assert.deepEqual(
    marks.sort((a, b) => a[0] - b[0]).map(([, text]) => text),
    ["41", "40", "42"],
  );
  assert.deepEqual(await texts(page, "#drawing .value"), ["at = 1", "at = 2"]);
  assert.match(await page.textContent("#event"), /wrote sent\[[ab]\]: 0 → 4[12]/);
});
