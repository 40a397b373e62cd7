// The keyboard, the zoom and the layout on small screens.

import assert from "node:assert/strict";
import { test } from "node:test";

import { liesWithin, moves, open } from "./support.js";

test("the player keeps its keys after a drop-down list is used", async (t) => {
  const { page } = await open(t, "run grid:3x3 --protocol spanning-tree --engine sim --seed 1");
  for (const list of ["#chooser", "#speed", "#colour"]) {
    await page.focus(list);
    await page.selectOption(list, { index: 0 });
    const chosen = await page.inputValue(list);
    await page.keyboard.press("PageDown");
    const [move, last] = await moves(page);
    assert.equal(move, last);
    await page.keyboard.press("Space");
    assert.equal(await page.textContent("#play"), "Pause");
    await page.keyboard.press("Home");
    assert.equal(await page.inputValue(list), chosen);
    await page.keyboard.press("ArrowDown");
    assert.notEqual(await page.inputValue(list), chosen);
    await page.selectOption("#speed", "0.05");
  }
});

test("Space presses a focused button", async (t) => {
  const { page } = await open(t, "run paper --engine sim --seed 7");
  await page.focus("#forward");
  await page.keyboard.press("Space");
  assert.deepEqual([(await moves(page))[0], await page.textContent("#play")], [1, "Play"]);
  await page.keyboard.press("End");
  await page.locator("summary", { hasText: "block" }).focus();
  await page.keyboard.press("Space");
  assert.equal(await page.locator("details[open]", { hasText: "block" }).count(), 1);
  await page.selectOption("#speed", "0.05");
  await page.focus("#play");
  await page.keyboard.press("Space");
  assert.equal(await page.textContent("#play"), "Pause");
});

/** A path that winds through a square of 30 by 20 nodes, whose names are too long to all fit. */
function crowdedMap() {
  const name = (node) => `"Exchange number ${node}"`;
  const statements = [...Array(600).keys()].map((node) => {
    const [row, column] = [Math.floor(node / 30), node % 30];
    const link = node > 0 ? `${name(node - 1)} -- ${name(node)}` : "";
    return `${name(node)} [pos="${row % 2 ? 29 - column : column},${row}"] ${link}`;
  });
  return `graph { ${statements.join("\n")} }`;
}

test("a node from a list comes into view with its label, and zooming shows all", async (t) => {
  const { page } = await open(t, "run - --engine pool --start clean", { input: crowdedMap() });
  await page.keyboard.press("End");
  const hidden = () => page.locator(".labels text:not(:visible)");
  const names = await hidden().allTextContents();
  assert.ok(names.length > 100, `${names.length} labels are hidden`);

  await page.locator("summary", { hasText: "articulation" }).click();
  const points = page.locator("details", { hasText: "articulation" });
  for (const [name, choose] of [
    [names.at(-1), (name) => page.selectOption("#chooser", name)],
    [names[1], (name) => points.getByText(name, { exact: true }).click()],
  ]) {
    await choose(name);
    const label = page.locator(".labels").getByText(name, { exact: true });
    assert.ok(await liesWithin(label, await page.locator("#drawing").boundingBox()), name);
  }

  await page.hover("#drawing");
  await page.mouse.wheel(0, -600);
  await page.waitForSelector("#closer[hidden]", { state: "attached" });
  assert.equal(await hidden().count(), 0);
});

test("a phone held sideways has a large picture beside the controls, and scrolls", async (t) => {
  const viewport = { width: 915, height: 360 };
  for (const line of ["run paper --engine sim", "run ring:5 --protocol token-ring --window 12"]) {
    const { page } = await open(t, line, { viewport });
    assert.ok((await page.locator("#drawing").boundingBox()).height >= 230);
    for (const part of ["#drawing", "#play", "#curve"]) {
      assert.ok(await liesWithin(page.locator(part), viewport), part);
    }
    await page.hover("#drawing");
    await page.mouse.wheel(0, 300);
    await page.waitForFunction(() => scrollY > 100);
  }
});
