// What a drag or a key does to a screw. Each returns a new screw, whose entry lies on the bone.

import { directionOf, dot, lengthOf, minus, norm, plus, pointAt, scaled, unit } from "./vectors.js";

const REACH_MM = 20;
const STEP_MM = 0.1;

/** A screw steeper than this has no axial or sagittal cut worth the name, and is no pedicle screw. */
const MIN_FORWARD = 0.3;

export const nearest = (choices, value) => choices.reduce((a, b) => (Math.abs(b - value) < Math.abs(a - value) ? b : a));

export const withLength = (screw, length) => ({ ...screw, tip: pointAt(screw, length) });

/** Slides a screw along its axis to where that first meets its vertebra. One that meets none stays. */
function seated(screw, { bone }) {
  const along = directionOf(screw);
  const count = (2 * REACH_MM) / STEP_MM;
  const first = bone.sample(pointAt(screw, -REACH_MM), scaled(along, STEP_MM), along, count, 1).findIndex((share) => share >= 0.5);
  const depth = first * STEP_MM - REACH_MM;
  return first <= 0 ? screw : { ...screw, entry: plus(screw.entry, along, depth), tip: plus(screw.tip, along, depth) };
}

/**
 * Moves the "entry" about the tip, the "tip" about the entry, or the "whole" screw. The length stays, unless the
 * tip is pulled nearer to another of the given ones. Returns null for an axis that does not point forwards.
 */
export function moved(screw, part, shift, anatomy, lengths = []) {
  const entry = part === "tip" ? screw.entry : plus(screw.entry, shift);
  const tip = part === "entry" ? screw.tip : plus(screw.tip, shift);
  const axis = minus(tip, entry);
  if (!(unit(axis)[1] > MIN_FORWARD)) {
    return null;
  }
  const pulled = part === "tip" && Math.abs(dot(shift, directionOf(screw))) > 1;
  const length = pulled ? nearest([lengthOf(screw), ...lengths], norm(axis)) : lengthOf(screw);
  const result = withLength({ ...screw, entry, tip }, length);
  return part === "tip" ? result : seated(result, anatomy);
}

/** A first guess for a pedicle that the planner refused: through its isthmus, converging a little. */
export function through({ name, level, side, isthmus }, diameter, length, anatomy) {
  const along = unit([side === "left" ? 0.2 : -0.2, 1, 0]);
  const entry = plus(isthmus, along, -12);
  return seated({ name, level, side, diameter, proud: 0, entry, tip: plus(entry, along, length) }, anatomy);
}

/** Plans, oldest first, with a place among them for undo and redo. */
export class History {
  constructor(screws) {
    this.steps = [screws];
    this.place = 0;
  }

  get current() {
    return this.steps[this.place];
  }

  push(screws) {
    this.steps.splice(++this.place, Infinity, screws);
  }

  canMove(by) {
    return this.steps[this.place + by] !== undefined;
  }

  move(by) {
    this.place += this.canMove(by) ? by : 0;
  }
}
