// A depth buffer for triangles. It needs no WebGL, which a remote desktop or a locked-down browser may lack.

import { dot } from "./vectors.js";

/** For each pixel, the nearest surface: its depth, its light, and its mesh's colour. */
export class Layer {
  constructor(width, height) {
    Object.assign(this, { width, height });
    this.depth = new Float32Array(width * height).fill(Infinity);
    this.light = new Float32Array(width * height);
    this.colour = new Uint32Array(width * height);
  }

  clear() {
    this.depth.fill(Infinity);
  }

  copy(other) {
    ["depth", "light", "colour"].forEach((buffer) => this[buffer].set(other[buffer]));
  }

  /** The camera is orthographic: a centre, unit vectors right, up and ahead, and a scale in pixels a millimetre. */
  draw({ points, normals, corners }, camera, colour, shine = 0) {
    const count = points.length / 3;
    const project = (values, [a, b, c], times, offset) => {
      const result = new Float32Array(count);
      for (let n = 0; n < count; n++) {
        result[n] = offset + times * (a * values[3 * n] + b * values[3 * n + 1] + c * values[3 * n + 2]);
      }
      return result;
    };
    const { centre, right, up, ahead, scale } = camera;
    const x = project(points, right, scale, this.width / 2 - scale * dot(centre, right));
    const y = project(points, up, -scale, this.height / 2 + scale * dot(centre, up));
    const z = project(points, ahead, 1, -dot(centre, ahead));
    const lamp = ahead.map((part, axis) => -0.86 * part + 0.42 * up[axis] - 0.29 * right[axis]);
    const light = project(normals, lamp, 1, 0).map((lit) => 0.26 + 0.72 * Math.max(0, lit) + shine * Math.max(0, lit) ** 16);
    for (let n = 0; n < corners.length; n += 3) {
      this.#fill(corners[n], corners[n + 1], corners[n + 2], x, y, z, light, colour);
    }
  }

  /** Darkens what lies behind its surroundings, so that one bone stands out from the next. */
  shadeHollows(reach) {
    const { width, depth, light } = this;
    const steps = [1, -1, width, -width].flatMap((step) => [step * reach, step * (reach >> 1)]);
    for (let n = reach * width; n < depth.length - reach * width; n++) {
      if (depth[n] < Infinity) {
        let behind = 0;
        for (let k = 0; k < steps.length; k++) {
          behind += Math.max(0, Math.min(8, depth[n] - depth[n + steps[k]] - 1.5));
        }
        light[n] *= 1 - behind / 75;
      }
    }
  }

  #fill(a, b, c, x, y, z, light, colour) {
    const area = (x[b] - x[a]) * (y[c] - y[a]) - (x[c] - x[a]) * (y[b] - y[a]);
    // Seen from outside a triangle runs anticlockwise, and y grows downwards.
    if (area >= 0) {
      return;
    }
    const left = Math.max(0, Math.ceil(Math.min(x[a], x[b], x[c])));
    const right = Math.min(this.width - 1, Math.max(x[a], x[b], x[c]));
    const bottom = Math.min(this.height - 1, Math.max(y[a], y[b], y[c]));
    for (let row = Math.max(0, Math.ceil(Math.min(y[a], y[b], y[c]))); row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        const u = ((column - x[a]) * (y[c] - y[a]) - (x[c] - x[a]) * (row - y[a])) / area;
        const v = ((x[b] - x[a]) * (row - y[a]) - (column - x[a]) * (y[b] - y[a])) / area;
        if (u >= -1e-4 && v >= -1e-4 && u + v <= 1.0001) {
          const n = row * this.width + column;
          const depth = z[a] + u * (z[b] - z[a]) + v * (z[c] - z[a]);
          if (depth < this.depth[n]) {
            this.depth[n] = depth;
            this.light[n] = light[a] + u * (light[b] - light[a]) + v * (light[c] - light[a]);
            this.colour[n] = colour;
          }
        }
      }
    }
  }
}

/** Lays bone over metal, which shows through it by the given share. */
export function compose(bone, metal, showing) {
  const image = new ImageData(bone.width, bone.height);
  const data = image.data;
  for (let n = 0; n < bone.depth.length; n++) {
    const hasMetal = metal.depth[n] < Infinity;
    if (hasMetal || bone.depth[n] < Infinity) {
      const share = !hasMetal ? 0 : metal.depth[n] <= bone.depth[n] ? 1 : showing;
      const ofMetal = share * metal.light[n];
      const ofBone = (1 - share) * bone.light[n];
      for (let channel = 0, shift = 16; channel < 3; channel++, shift -= 8) {
        data[4 * n + channel] = ofMetal * ((metal.colour[n] >> shift) & 255) + ofBone * ((bone.colour[n] >> shift) & 255);
      }
      data[4 * n + 3] = 255;
    }
  }
  return image;
}

/** Adds a normal at each point: the mean of its triangles', blurred `passes` times to hide the voxels' steps. */
export function shaded(points, corners, passes = 0) {
  let normals = new Float32Array(points.length);
  const spread = (valueOf) => {
    const sums = new Float32Array(points.length);
    for (let n = 0; n < corners.length; n += 3) {
      const a = 3 * corners[n];
      const b = 3 * corners[n + 1];
      const c = 3 * corners[n + 2];
      for (let axis = 0; axis < 3; axis++) {
        const value = valueOf(a, b, c, axis);
        sums[a + axis] += value;
        sums[b + axis] += value;
        sums[c + axis] += value;
      }
    }
    for (let n = 0; n < sums.length; n += 3) {
      const size = Math.sqrt(sums[n] ** 2 + sums[n + 1] ** 2 + sums[n + 2] ** 2) || 1;
      sums[n] /= size;
      sums[n + 1] /= size;
      sums[n + 2] /= size;
    }
    normals = sums;
  };
  spread((a, b, c, axis) => {
    const i = (axis + 1) % 3;
    const j = (axis + 2) % 3;
    return (points[b + i] - points[a + i]) * (points[c + j] - points[a + j]) - (points[b + j] - points[a + j]) * (points[c + i] - points[a + i]);
  });
  for (let pass = 0; pass < passes; pass++) {
    spread((a, b, c, axis) => normals[a + axis] + normals[b + axis] + normals[c + axis]);
  }
  return { points, normals, corners };
}
