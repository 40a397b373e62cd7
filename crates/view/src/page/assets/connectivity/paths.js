// Paths, by their numbers. Equal paths have equal numbers, and a prefix has the lower number.

import { pathData } from "./data.js";

const LOST = 0;
const ROOT = 1;

/** @param {number} path */
const prefixOf = (path) => path - pathData.paths[2 * path];

/** @param {number} path */
const lastPort = (path) => pathData.paths[2 * path + 1];

/**
 * Whether `path` is `prefix` extended by `port`.
 * @param {number} path
 * @param {number} prefix
 * @param {number} port
 */
export function extendsBy(path, prefix, port) {
  return path > ROOT && prefixOf(path) === prefix && lastPort(path) === port;
}

/**
 * @param {number} prefix
 * @param {number} path
 */
function isProperPrefix(prefix, path) {
  let rest = path;
  while (rest > prefix) rest = prefixOf(rest);
  return rest === prefix && path !== prefix;
}

/**
 * What a link is to the processor whose path is `mine`, in the words of its protocol.
 * @param {number} mine
 * @param {number} theirs
 * @param {number} port
 * @param {number} back
 */
export function linkKind(mine, theirs, port, back) {
  if (mine === LOST || theirs === LOST) return "other";
  if (extendsBy(theirs, mine, port)) return "child";
  if (extendsBy(mine, theirs, back)) return "parent";
  if (pathData.fields[1] === "exit") return "non-tree";
  if (isProperPrefix(mine, theirs)) return "incoming";
  return isProperPrefix(theirs, mine) ? "outgoing" : "other";
}

/**
 * The root symbol and the ports. Of more than `most` ports, the middle ones are only counted.
 * @param {number} path
 * @param {number} most An even number.
 */
export function pathText(path, most) {
  if (path === LOST) return "lost";
  /** @type {(number | string)[]} */
  const ports = [];
  for (let rest = path; rest !== ROOT; rest = prefixOf(rest)) ports.push(lastPort(rest));
  const surplus = ports.reverse().length - most;
  if (surplus > 4) ports.splice(most / 2, surplus, `…${surplus}\u00a0more…`);
  return ["root", ...ports].join(".");
}
