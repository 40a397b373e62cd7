// The stage's view: the wheel zooms, a drag pans, and a double click shows the whole again.

import { figure } from "./data.js";
import { find } from "./dom.js";

/** A tiny network is not blown up beyond a view of this size. */
const LEAST_VIEW = [640, 420];
const MOST_ZOOM = 12;

export function enableZoom() {
  const stage = find("stage", SVGSVGElement);
  const { min, max } = figure.bounds;
  const size = [0, 1].map((axis) => Math.max(max[axis] - min[axis] + 16, LEAST_VIEW[axis]));
  const middle = [0, 1].map((axis) => (min[axis] + max[axis]) / 2);
  let [centre, zoom] = [middle, 1];

  /**
   * Keeps the view within the drawing.
   * @param {number[]} wanted
   */
  function look(wanted) {
    centre = wanted.map((value, axis) => {
      const slack = (size[axis] * (1 - 1 / zoom)) / 2;
      return Math.max(middle[axis] - slack, Math.min(value, middle[axis] + slack));
    });
    const corner = centre.map((value, axis) => value - size[axis] / zoom / 2);
    stage.setAttribute("viewBox", `${corner} ${size.map((extent) => extent / zoom)}`);
  }

  /** @param {WheelEvent} event */
  function onWheel(event) {
    event.preventDefault();
    const pointer = new DOMPoint(event.clientX, event.clientY);
    const { x, y } = pointer.matrixTransform(stage.getScreenCTM()?.inverse());
    const before = zoom;
    zoom = Math.max(1, Math.min(zoom * Math.exp(-event.deltaY / 400), MOST_ZOOM));
    look([x, y].map((fixed, axis) => fixed + ((centre[axis] - fixed) * before) / zoom));
  }

  stage.addEventListener("wheel", onWheel, { passive: false });
  stage.addEventListener("pointermove", ({ buttons, movementX, movementY }) => {
    if (buttons !== 1) return;
    const scale = stage.getScreenCTM()?.a ?? 1;
    look([centre[0] - movementX / scale, centre[1] - movementY / scale]);
  });
  stage.addEventListener("dblclick", () => {
    zoom = 1;
    look(middle);
  });
  look(middle);
}
