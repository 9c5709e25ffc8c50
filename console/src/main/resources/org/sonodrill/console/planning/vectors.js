// Points and directions are [x, y, z] in RAS millimetres: x grows to the patient's right, y forwards, z cranially.

export const RIGHT = [1, 0, 0];
export const CRANIAL = [0, 0, 1];

export const plus = (a, b, times = 1) => [a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]];
export const minus = (a, b) => plus(a, b, -1);
export const scaled = (a, times) => [times * a[0], times * a[1], times * a[2]];
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
export const norm = (a) => Math.sqrt(dot(a, a));
export const unit = (a) => scaled(a, 1 / norm(a));
export const mean = (points) => scaled(points.reduce((a, b) => plus(a, b)), 1 / points.length);

/** The part of a vector at right angles to a unit axis. */
export const across = (a, axis) => plus(a, axis, -dot(a, axis));

export const lengthOf = (screw) => norm(minus(screw.tip, screw.entry));
export const directionOf = (screw) => unit(minus(screw.tip, screw.entry));
export const pointAt = (screw, depth) => plus(screw.entry, directionOf(screw), depth);

const LETTERS = [["L", "R"], ["P", "A"], ["I", "S"]];

/** Names the patient's direction that is nearest to a vector. Every edge of every view is labelled by this. */
export function letterOf(direction) {
  const sizes = direction.map(Math.abs);
  const axis = sizes.indexOf(Math.max(...sizes));
  return LETTERS[axis][direction[axis] > 0 ? 1 : 0];
}
