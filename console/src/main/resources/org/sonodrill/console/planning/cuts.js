// The three cuts of the CT through the chosen screw, and dragging in them.

import { COLOURS, isSame, labelEdges, oncePerFrame, penOf, stroke, write } from "./drawing.js";
import { CRANIAL, RIGHT, across, cross, directionOf, dot, lengthOf, minus, plus, pointAt, scaled, unit } from "./vectors.js";
import { outline } from "./voxels.js";

const GRIP_PIXELS = 14;
const FINEST_MM = 0.35;
const MAX_SAMPLES = 70_000;

/**
 * Each cut's directions and its field of view in millimetres. `side` is 1 with the patient's left on the left, and -1
 * with it on the right. A drag within a lengthwise cut leaves that cut's plane where it is.
 */
const PLANES = {
  axial: (along, side) => ({ right: scaled(RIGHT, side), up: scaled(unit(across(along, RIGHT)), -side), field: [88, 100] }),
  sagittal: (along) => ({ right: scaled(unit(across(along, CRANIAL)), -1), up: CRANIAL, field: [90, 52] }),
  across: (along, side) => {
    const right = unit(across(RIGHT, along));
    return { right: scaled(right, side), up: cross(right, along), field: [34, 34] };
  },
};

export class Cut {
  #zoom = 1;
  #pan = [0, 0];
  #picture = { key: "" };
  #drag = null;

  /** `editor` is told of drags: begin(part), shift(vector since the beginning), end() and cancel(). */
  constructor(name, editor) {
    this.name = name;
    this.editor = editor;
    this.figure = document.getElementById(name);
    this.canvas = this.figure.querySelector("canvas");
    this.redraw = oncePerFrame(() => this.#draw());
    new ResizeObserver(this.redraw).observe(this.canvas);
    this.canvas.addEventListener("pointerdown", (event) => this.#grip(event));
    this.canvas.addEventListener("pointermove", (event) => this.#move(event));
    this.canvas.addEventListener("pointerup", () => this.#release(() => editor.end()));
    this.canvas.addEventListener("pointercancel", () => this.#release(() => editor.cancel()));
    this.canvas.addEventListener("dblclick", () => this.recentre());
    this.canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      if (!this.#drag) {
        this.#zoom = Math.max(0.5, Math.min(6, this.#zoom * Math.exp(-event.deltaY / 600)));
        this.redraw();
      }
    });
  }

  recentre() {
    this.#zoom = 1;
    this.#pan = [0, 0];
    this.redraw();
  }

  show(shown) {
    if (!isSame(shown, this.shown)) {
      this.redraw();
    }
    this.shown = shown;
  }

  #frame() {
    const { screw, saved, side, depth } = this.shown;
    const along = directionOf(screw);
    const { right, up, field } = PLANES[this.name](along, side);
    const normal = cross(right, up);
    // The picture is centred by the saved screw, so that the bone keeps still while the screw moves.
    const middle = pointAt(saved, 0.28 * lengthOf(saved));
    const anchor = { axial: [(middle[0] + 2 * saved.tip[0]) / 3, middle[1], middle[2]], sagittal: pointAt(saved, 0.42 * lengthOf(saved)), across: pointAt(saved, depth) }[this.name];
    const through = this.name === "across" ? pointAt(screw, depth) : screw.entry;
    const centre = plus(plus(plus(anchor, normal, dot(minus(through, anchor), normal)), right, this.#pan[0]), up, this.#pan[1]);
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const scale = this.#zoom * Math.min(width / field[0], height / field[1]);
    const place = (point) => [width / 2 + scale * dot(minus(point, centre), right), height / 2 - scale * dot(minus(point, centre), up)];
    return { right, up, normal, centre, width, height, scale, place };
  }

  #draw() {
    const pen = penOf(this.canvas);
    if (!this.shown || !this.canvas.clientWidth || !this.canvas.clientHeight) {
      return;
    }
    const frame = this.#frame();
    const { screw, others, anatomy } = this.shown;
    labelEdges(this.figure, frame.right, frame.up);
    this.figure.ariaBusy = !anatomy;
    if (anatomy) {
      this.#drawAnatomy(pen, frame);
    }
    if (this.name === "across") {
      this.#drawEndOn(pen, frame);
    } else {
      others.filter((other) => other.level === screw.level && this.name === "axial").forEach((other) => this.#drawOther(pen, frame, other));
      this.#drawLengthwise(pen, frame);
    }
    stroke(pen, [[12, frame.height - 12], [12 + 10 * frame.scale, frame.height - 12]], COLOURS.ink, 2);
    write(pen, "10 mm", 12 + 5 * frame.scale, frame.height - 22, COLOURS.ink, 11);
  }

  #drawAnatomy(pen, { right, up, centre, width, height, scale }) {
    const { anatomy, window: [black, white], outlines } = this.shown;
    const key = [right, up, centre, width, height, scale, black, white].flat().map((value) => Math.round(1e4 * value)).join();
    if (this.#picture.key !== key || this.#picture.anatomy !== anatomy) {
      const pixels = Math.max(1, FINEST_MM * scale, Math.sqrt((width * height) / MAX_SAMPLES));
      const [columns, rows] = [width, height].map((size) => Math.ceil(size / pixels));
      const corner = plus(plus(centre, right, (pixels - width) / 2 / scale), up, (height - pixels) / 2 / scale);
      const sample = (voxels) => voxels.sample(corner, scaled(right, pixels / scale), scaled(up, -pixels / scale), columns, rows);
      const image = new ImageData(columns, rows);
      const data = image.data;
      const hounsfield = sample(anatomy.ct);
      for (let n = 0; n < hounsfield.length; n++) {
        // Beyond the CT the picture is left clear, so that it is not taken for air.
        data[4 * n + 3] = Number.isNaN(hounsfield[n]) ? 0 : 255;
        data[4 * n] = data[4 * n + 1] = data[4 * n + 2] = (255 * (hounsfield[n] - black)) / (white - black);
      }
      const grey = new OffscreenCanvas(columns, rows);
      grey.getContext("2d").putImageData(image, 0, 0);
      const traced = (mask) => outline(sample(mask), columns, rows).map((at) => (at + 0.5) * pixels);
      const lines = [[traced(anatomy.neighbours), "#8fa6e8a0"], [traced(anatomy.bone), COLOURS.bone]];
      this.#picture = { key, anatomy, grey, pixels, lines };
    }
    const { grey, pixels, lines } = this.#picture;
    pen.drawImage(grey, 0, 0, grey.width * pixels, grey.height * pixels);
    for (const [ends, colour] of outlines ? lines : []) {
      pen.beginPath();
      for (let n = 0; n < ends.length; n += 4) {
        pen.moveTo(ends[n], ends[n + 1]);
        pen.lineTo(ends[n + 2], ends[n + 3]);
      }
      Object.assign(pen, { strokeStyle: colour, lineWidth: 1.1 }).stroke();
    }
  }

  /** Returns a function from a depth along a screw and a distance beside it to the canvas. */
  #beside({ normal, place }, screw) {
    const out = unit(cross(normal, directionOf(screw)));
    return (depth, distance) => place(plus(pointAt(screw, depth), out, distance));
  }

  #band(pen, at, from, to, diameter, colour, fill, dashes) {
    stroke(pen, [[from, -1], [to, -1], [to, 1], [from, 1], [from, -1]].map(([depth, sign]) => at(depth, (sign * diameter) / 2)), colour, 1.5, dashes);
    if (fill) {
      Object.assign(pen, { fillStyle: fill }).fill();
    }
  }

  #drawOther(pen, frame, other) {
    this.#band(pen, this.#beside(frame, other), 0, lengthOf(other), other.diameter, `${COLOURS.other}b0`, null, [3, 4]);
  }

  #drawLengthwise(pen, frame) {
    const { screw, saved, head, drill, depth, colour, part } = this.shown;
    const at = this.#beside(frame, screw);
    const length = lengthOf(screw);
    if (screw.entry !== saved.entry || screw.tip !== saved.tip) {
      stroke(pen, [saved.entry, saved.tip].map(frame.place), "#ffffff90", 1, [2, 3]);
    }
    stroke(pen, [at(-150, 0), at(0, 0)], `${colour}90`, 1, [6, 5]);
    this.#band(pen, at, -head.gap, 0, screw.diameter, colour);
    this.#band(pen, at, -head.gap - head.height, -head.gap, head.diameter, colour, `${colour}30`);
    this.#band(pen, at, 0, length, screw.diameter, colour, `${colour}20`);
    this.#band(pen, at, 0, length, drill, "#ffffffa0", null, [4, 3]);
    for (const sign of [-1, 1]) {
      stroke(pen, [at(depth, sign * (screw.diameter / 2 + 4)), at(depth, sign * (screw.diameter / 2 + 9))], COLOURS.ink, 1.5);
    }
    for (const end of ["entry", "tip"]) {
      this.#circle(pen, frame.place(screw[end]), 6, "#fff", [end, "whole"].includes(part) ? "#fff" : "#0008");
    }
  }

  #drawEndOn(pen, { place, scale, right, width, height }) {
    const { screw, drill, depth, colour } = this.shown;
    const centre = place(pointAt(screw, depth));
    this.#circle(pen, centre, (scale * screw.diameter) / 2, colour, `${colour}20`);
    this.#circle(pen, centre, (scale * drill) / 2, "#ffffffa0", null, [4, 3]);
    const medial = (screw.side === "left" ? 1 : -1) * Math.sign(right[0]);
    write(pen, "medial", width / 2 + medial * (width / 2 - 24), height / 2 + 22, COLOURS.ink, 11);
    write(pen, "lateral", width / 2 - medial * (width / 2 - 24), height / 2 + 22, COLOURS.ink, 11);
  }

  #circle(pen, [x, y], radius, colour, fill, dashes = []) {
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    if (fill) {
      Object.assign(pen, { fillStyle: fill }).fill();
    }
    pen.setLineDash(dashes);
    Object.assign(pen, { strokeStyle: colour, lineWidth: 1.5 }).stroke();
  }

  /** Returns where a part of the screw is drawn, in the window's pixels. */
  gripOf(part) {
    const { screw, depth } = this.shown;
    const [x, y] = this.#frame().place(screw[part] ?? pointAt(screw, depth));
    const box = this.canvas.getBoundingClientRect();
    return [box.left + x, box.top + y];
  }

  #partAt({ offsetX, offsetY }) {
    if (!this.shown || this.shown.locked) {
      return null;
    }
    const { screw, depth } = this.shown;
    const { place, scale } = this.#frame();
    const distanceTo = (point) => Math.hypot(place(point)[0] - offsetX, place(point)[1] - offsetY);
    const end = this.name === "across" ? null : ["entry", "tip"].find((name) => distanceTo(screw[name]) < GRIP_PIXELS);
    const depths = this.name === "across" ? [depth] : Array.from({ length: lengthOf(screw) }, (_, n) => n);
    return end ?? (depths.some((along) => distanceTo(pointAt(screw, along)) < (scale * screw.diameter) / 2) ? "whole" : null);
  }

  #grip(event) {
    if (event.button === 0 && this.shown) {
      const part = this.#partAt(event);
      this.#drag = { part, x: event.clientX, y: event.clientY, frame: this.#frame(), pan: this.#pan };
      this.canvas.setPointerCapture(event.pointerId);
      if (part) {
        this.editor.begin(part);
      }
    }
  }

  #move(event) {
    if (!this.#drag) {
      this.canvas.style.cursor = { entry: "pointer", tip: "pointer", whole: "move" }[this.#partAt(event)] ?? "grab";
      return;
    }
    const { part, x, y, pan, frame: { right, up, scale } } = this.#drag;
    const [rightwards, upwards] = [(event.clientX - x) / scale, (y - event.clientY) / scale];
    if (part) {
      this.editor.shift(plus(scaled(right, rightwards), up, upwards));
    } else {
      this.#pan = [pan[0] - rightwards, pan[1] - upwards];
      this.redraw();
    }
  }

  #release(finish) {
    const part = this.#drag?.part;
    this.#drag = null;
    if (part) {
      finish();
    }
  }
}
