// A volume as the server sends it, and what the page reads from one.

import { cross, dot, minus, plus, scaled } from "./vectors.js";

export class Voxels {
  constructor({ size, origin, steps }, values) {
    this.size = size;
    this.origin = origin;
    this.values = values;
    const [i, j, k] = steps;
    const volume = dot(i, cross(j, k));
    this.inverse = [cross(j, k), cross(k, i), cross(i, j)].map((row) => scaled(row, 1 / volume));
  }

  stepOf(direction) {
    return this.inverse.map((row) => dot(row, direction));
  }

  indexOf(point) {
    return this.stepOf(minus(point, this.origin));
  }

  /** Returns the mask of some labels, whose surface is at one half. */
  mask(isChosen) {
    return Object.assign(Object.create(Voxels.prototype), this, { values: this.values.map((label) => (isChosen(label) ? 1 : 0)) });
  }

  /** Interpolates trilinearly on a lattice of points, row by row, with NaN beyond the volume. */
  sample(corner, columnStep, rowStep, columns, rows) {
    const values = this.values;
    const [ni, nj, nk] = this.size;
    const [ci, cj, ck] = this.stepOf(columnStep);
    const samples = new Float32Array(columns * rows).fill(NaN);
    for (let row = 0; row < rows; row++) {
      const start = this.indexOf(plus(corner, rowStep, row));
      let x = start[0];
      let y = start[1];
      let z = start[2];
      for (let n = row * columns; n < (row + 1) * columns; n++, x += ci, y += cj, z += ck) {
        if (x >= 0 && y >= 0 && z >= 0 && x < ni - 1 && y < nj - 1 && z < nk - 1) {
          const u = x - (x | 0);
          const v = y - (y | 0);
          const w = z - (z | 0);
          const a = (x | 0) + ni * ((y | 0) + nj * (z | 0));
          const b = a + ni * nj;
          const near = (1 - v) * ((1 - u) * values[a] + u * values[a + 1]) + v * ((1 - u) * values[a + ni] + u * values[a + ni + 1]);
          const far = (1 - v) * ((1 - u) * values[b] + u * values[b + 1]) + v * ((1 - u) * values[b + ni] + u * values[b + ni + 1]);
          samples[n] = near + w * (far - near);
        }
      }
    }
    return samples;
  }
}

/** Returns the line on which samples cross one half, by marching squares, as x1, y1, x2, y2 in turn. */
export function outline(samples, columns, rows) {
  const ends = [];
  const edge = (x0, y0, from, x1, y1, to) => {
    if (from > 0.5 !== to > 0.5) {
      const share = (0.5 - from) / (to - from);
      ends.push(x0 + share * (x1 - x0), y0 + share * (y1 - y0));
    }
  };
  for (let y = 0; y < rows - 1; y++) {
    for (let x = 0, n = y * columns; x < columns - 1; x++, n++) {
      const a = samples[n] || 0;
      const b = samples[n + 1] || 0;
      const c = samples[n + columns + 1] || 0;
      const d = samples[n + columns] || 0;
      if (Math.min(a, b, c, d) <= 0.5 && Math.max(a, b, c, d) > 0.5) {
        edge(x, y, a, x + 1, y, b);
        edge(x + 1, y, b, x + 1, y + 1, c);
        edge(x + 1, y + 1, c, x, y + 1, d);
        edge(x, y + 1, d, x, y, a);
      }
    }
  }
  return ends;
}
