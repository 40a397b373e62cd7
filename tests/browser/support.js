// Makes pages with the binary in $SELFSTAB_BINARY, and opens them in Firefox if $BROWSER_ENGINE
// is `firefox`, and else in Chromium. $BROWSER_PATH is that browser's program.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium, firefox } from "playwright-core";

export const IS_FIREFOX = process.env.BROWSER_ENGINE === "firefox";

const DESKTOP = { width: 1400, height: 850 };
export const PHONE = { width: 390, height: 700 };

const folder = mkdtempSync(join(tmpdir(), "selfstab-page-"));
const browser = await launch(process.env.BROWSER_PATH);

/** Both browsers run with their background networking off. */
function launch(executablePath) {
  if (!IS_FIREFOX) return chromium.launch({ executablePath, args: ["--disable-quic"] });
  // This channel drives an unpatched Firefox, through WebDriver BiDi. Later versions of Playwright
  // than the pinned one send it a command that Firefox ESR does not know.
  const firefoxUserPrefs = {
    "network.captive-portal-service.enabled": false,
    "network.connectivity-service.enabled": false,
    "network.dns.disabled": true,
  };
  return firefox.launch({ channel: "moz-firefox", executablePath, firefoxUserPrefs });
}

after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** Writes a file that later commands can name. */
export const writeFile = (name, text) => writeFileSync(join(folder, name), text);

/** Runs the command with the words of `line`, and returns its JSON report. */
export function command(line, { input, exit = 0 } = {}) {
  const words = [...line.split(" "), "--json"];
  if (["run", "replay"].includes(words[0])) words.push("--registers");
  const options = { cwd: folder, input, encoding: "utf8", maxBuffer: Infinity };
  const { status, stdout, stderr, error } = spawnSync(process.env.SELFSTAB_BINARY, words, options);
  assert.equal(status, exit, error ?? stderr);
  return JSON.parse(stdout);
}

/** Runs `line` and opens its page. The test fails on any console message, error or request. */
export async function open(test, line, { viewport = DESKTOP, ...options } = {}) {
  const report = command(`${line} --html page.html`, options);
  const url = pathToFileURL(join(folder, "page.html")).href;
  const page = await browser.newPage({ viewport, offline: true });
  const trouble = [];
  page.on("console", (message) => trouble.push(message.text()));
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("request", (request) => request.url() === url || trouble.push(request.url()));
  test.after(async () => {
    await page.close();
    assert.deepEqual(trouble, []);
  });
  await page.goto(url);
  return { page, report };
}

export const texts = (page, selector) => page.locator(selector).allTextContents();

export const count = (page, selector) => page.locator(`#drawing ${selector}`).count();

/** The names of the nodes that are drawn with this class. */
export const marked = (page, kind) => texts(page, `#drawing .node.${kind} title`);

export const numbers = (text) => text.match(/\d[\d,]*/g).map((n) => +n.replaceAll(",", ""));

/** The current move, and the last. */
export const moves = async (page) => numbers(await page.textContent("#move"));

/** The text of each `inner` element within each `outer` one. */
const nested = (locator, inner) =>
  locator.evaluateAll(
    (all, inner) =>
      all.map((outer) => [...outer.querySelectorAll(inner)].map((e) => e.textContent)),
    inner,
  );

export const rows = (page, table) => nested(page.locator(`${table} tbody tr`), "th, td");

/** The answers under the heading that matches, each as a list of names. */
export function listed(page, heading) {
  const summary = page.locator("summary", { hasText: heading });
  return nested(page.locator("details", { has: summary }).locator("li"), "button");
}

/** The rows that the inspector must show at the end for this register of a report. */
export function registerRows(register) {
  const path = (ports) => (ports ? ["root", ...ports].join(".") : "lost");
  const exit = (exit) => (exit ? `level ${exit.level}, ports [${exit.ports.join(", ")}]` : "none");
  const spell = { path, bcc: path, count: String, exit };
  return Object.entries(register).map(([field, value]) => {
    const text = spell[field](value);
    return [field, text, text];
  });
}

/** Clicks the timeline this far along it. */
export async function scrub(page, share) {
  const { x, y, width, height } = await page.locator("#scrubber").boundingBox();
  await page.mouse.click(x + share * width, y + height / 2);
}

/** Whether all of the element's box lies within the other box. */
export async function liesWithin(locator, { x = 0, y = 0, width, height }) {
  const box = await locator.boundingBox();
  return (
    box.x >= x && box.y >= y && box.x + box.width <= x + width && box.y + box.height <= y + height
  );
}

/** The value that is written beside each node of a network with one variable. */
export const values = async (page) =>
  (await texts(page, "#drawing .value")).map((it) => numbers(it)[0]);
