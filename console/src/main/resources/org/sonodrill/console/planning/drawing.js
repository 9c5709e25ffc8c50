// What every view draws alike.

import { letterOf, scaled } from "./vectors.js";

export const COLOURS = { good: "#62d19a", tight: "#f2b84b", bad: "#ff7a70", chosen: "#5cc8e8", other: "#93a1b3", bone: "#e6d3a3", ink: "#e8edf3" };

/** Fits a canvas to its box, and returns a pen that works in CSS pixels. */
export function penOf(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const [columns, rows] = [width, height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== columns || canvas.height !== rows) {
    Object.assign(canvas, { width: columns, height: rows });
  }
  const pen = canvas.getContext("2d");
  pen.reset();
  pen.scale(devicePixelRatio, devicePixelRatio);
  return Object.assign(pen, { lineJoin: "round", textAlign: "center", textBaseline: "middle" });
}

export function write(pen, text, x, y, colour = COLOURS.ink, size = 12) {
  Object.assign(pen, { font: `600 ${size}px -apple-system, "Segoe UI", Roboto, "Liberation Sans", sans-serif`, strokeStyle: "#000c", lineWidth: 3, fillStyle: colour });
  pen.setLineDash([]);
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

export function stroke(pen, points, colour, width = 1.5, dashes = []) {
  pen.beginPath();
  points.forEach(([x, y]) => pen.lineTo(x, y));
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  pen.setLineDash(dashes);
  pen.stroke();
}

/** Labels a view's edges from the very vectors by which it is drawn. */
export function labelEdges(figure, right, up) {
  const edges = { top: up, right, bottom: scaled(up, -1), left: scaled(right, -1) };
  for (const [edge, direction] of Object.entries(edges)) {
    figure.querySelector(`.edge.${edge}`).textContent = letterOf(direction);
  }
}

/** Says whether a view would look the same. The anatomy is too large to compare by value. */
export function isSame(a, b) {
  const text = (shown) => JSON.stringify({ ...shown, anatomy: null });
  return a?.anatomy === b?.anatomy && text(a) === text(b);
}

/** Returns a function that has `draw` run once before the next frame, however often it is called. */
export function oncePerFrame(draw) {
  let asked = false;
  return () => {
    if (!asked) {
      asked = true;
      requestAnimationFrame(() => {
        asked = false;
        draw();
      });
    }
  };
}
