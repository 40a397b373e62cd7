// Building and finding elements. Text goes in as text nodes only, so no name can become markup.

/** @typedef {Record<string, string | number>} Attributes */

/**
 * @param {Element} element
 * @param {Attributes} attributes
 */
export function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
}

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
function build(element, attributes, children) {
  setAttributes(element, attributes);
  element.append(...children);
  return element;
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {...(Node | string)} children
 */
export function html(tag, attributes = {}, ...children) {
  return build(document.createElement(tag), attributes, children);
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {...(Node | string)} children
 */
export function svg(tag, attributes = {}, ...children) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * The page's element with this id, which must be of this kind.
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} kind
 */
export function find(id, kind) {
  const element = document.getElementById(id);
  if (element instanceof kind) return element;
  throw new Error(`the page has no ${kind.name} #${id}`);
}

/**
 * Sets the classes, sparing the browser a repaint if they are the same.
 * @param {Element} element
 * @param {string} classes
 */
export function setClasses(element, classes) {
  if (element.getAttribute("class") !== classes) element.setAttribute("class", classes);
}

/**
 * Replaces the children, sparing the browser a layout if they are the same.
 * @param {Element} element
 * @param {Element[]} children
 */
export function setChildren(element, children) {
  const old = element.children;
  if (old.length === children.length && children.every((c, at) => c.isEqualNode(old[at]))) return;
  element.replaceChildren(...children);
}

const THOUSANDS = new Intl.NumberFormat("en-US");

/** @param {number} number */
export const grouped = (number) => THOUSANDS.format(number);

/**
 * @param {number} number
 * @param {string} noun
 */
export const counted = (number, noun) => `${grouped(number)} ${noun}${number === 1 ? "" : "s"}`;
