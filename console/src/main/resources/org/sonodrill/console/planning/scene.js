// The whole construct in 3D: vertebrae, screws, heads and rods.

import { COLOURS, isSame, labelEdges, oncePerFrame, penOf, write } from "./drawing.js";
import { Layer, compose, shaded } from "./raster.js";
import { across, cross, dot, lengthOf, mean, minus, plus, pointAt, unit } from "./vectors.js";

const SIDES = 20;
const THREAD_PITCH_MM = 2.8;
const OVERHANG_MM = 11;
const MAX_PIXELS = 500_000;
const [BONE, BONE_BEYOND, ROD] = [0xeadcb8, 0xb9b4a6, 0xc5ccd6];

/** The turn about the spine and the tilt, in degrees, from the view from behind. */
const VIEWS = { back: [0, 0], front: [180, 0], left: [-90, 0], right: [90, 0] };

/** Joins rings, each a centre and a radius, into a closed surface. */
function tube(rings) {
  const along = unit(minus(rings.at(-1)[0], rings[0][0]));
  const u = unit(across([1, 0.01, 0.02], along));
  const v = cross(along, u);
  const closed = [[rings[0][0], 0], rings[0], ...rings, rings.at(-1), [rings.at(-1)[0], 0]];
  const [points, corners] = [[], []];
  closed.forEach(([centre, radius], ring) => {
    for (let side = 0; side < SIDES; side++) {
      const angle = (2 * Math.PI * side) / SIDES;
      points.push(...plus(plus(centre, u, radius * Math.cos(angle)), v, radius * Math.sin(angle)));
      const [here, next] = [side, (side + 1) % SIDES].map((n) => ring * SIDES + n);
      if (ring > 0) {
        corners.push(here - SIDES, next - SIDES, next, here - SIDES, next, here);
      }
    }
  });
  return shaded(points, corners);
}

function shank(screw, head) {
  const radius = screw.diameter / 2;
  const length = lengthOf(screw);
  const rings = [[pointAt(screw, -head.gap - 1), 0.8 * radius]];
  for (let n = 0; (n * THREAD_PITCH_MM) / 3 < length - 2; n++) {
    rings.push([pointAt(screw, (n * THREAD_PITCH_MM) / 3), n % 3 === 1 ? radius : 0.78 * radius]);
  }
  return tube([...rings, [screw.tip, 0.4 * radius]]);
}

const headOf = (screw, { gap, height, diameter }) =>
  tube([[-gap - height, 1], [-gap - height / 4, 1], [-gap, 0.7]].map(([depth, share]) => [pointAt(screw, depth), (share * diameter) / 2]));

export class Scene {
  #angles = VIEWS.back;
  #zoom = 1;
  #pan = [0, 0, 0];
  #bones = [];
  #boneKey = "";
  #othersKey = "";
  #drag = null;

  constructor(choose) {
    this.figure = document.getElementById("scene");
    this.canvas = this.figure.querySelector("canvas");
    this.redraw = oncePerFrame(() => this.#draw());
    new ResizeObserver(this.redraw).observe(this.canvas);
    this.figure.querySelectorAll("[data-view]").forEach((button) => button.addEventListener("click", () => this.turnTo(button.dataset.view)));
    this.canvas.addEventListener("dblclick", () => this.turnTo("back"));
    this.canvas.addEventListener("pointerdown", (event) => {
      this.#drag = { x: event.clientX, y: event.clientY, angles: this.#angles, pan: this.#pan };
      this.canvas.setPointerCapture(event.pointerId);
    });
    this.canvas.addEventListener("pointermove", (event) => this.#drag && this.#turn(event));
    this.canvas.addEventListener("pointercancel", () => (this.#drag = null));
    this.canvas.addEventListener("pointerup", (event) => {
      const clicked = this.#drag && Math.hypot(event.clientX - this.#drag.x, event.clientY - this.#drag.y) < 4 && this.#screwAt(event);
      this.#drag = null;
      this.redraw();
      if (clicked) {
        choose(clicked.name);
      }
    });
    this.canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.#zoom = Math.max(0.4, Math.min(6, this.#zoom * Math.exp(-event.deltaY / 600)));
      this.redraw();
    });
  }

  turnTo(view) {
    [this.#angles, this.#zoom, this.#pan] = [VIEWS[view], 1, [0, 0, 0]];
    this.redraw();
  }

  setBones(bones) {
    this.#bones = bones.map(({ planned, points, corners }) => ({ planned, mesh: shaded(points, corners, 4) }));
    this.#boneKey = "";
    this.redraw();
  }

  show(shown) {
    if (!isSame(shown, this.shown)) {
      this.redraw();
    }
    this.shown = shown;
  }

  #camera() {
    const [turn, tilt] = this.#angles.map((degrees) => (degrees * Math.PI) / 180);
    const ahead = [-Math.sin(turn) * Math.cos(tilt), Math.cos(turn) * Math.cos(tilt), -Math.sin(tilt)];
    const right = [Math.cos(turn), Math.sin(turn), 0];
    const up = cross(right, ahead);
    const ends = this.shown.landmarks;
    const heights = ends.map((end) => end[2]);
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const scale = this.#zoom * Math.min(width / 112, height / (Math.max(...heights) - Math.min(...heights) + 70));
    const centre = plus(mean(ends), this.#pan);
    const place = (point) => [width / 2 + scale * dot(minus(point, centre), right), height / 2 - scale * dot(minus(point, centre), up)];
    return { centre, right, up, ahead, scale, width, height, place };
  }

  #turn(event) {
    const { x, y, angles, pan } = this.#drag;
    const [sideways, down] = [event.clientX - x, event.clientY - y];
    if (event.shiftKey) {
      const { right, up, scale } = this.#camera();
      this.#pan = plus(plus(pan, right, -sideways / scale), up, down / scale);
    } else {
      this.#angles = [angles[0] - sideways / 2, Math.max(-90, Math.min(90, angles[1] + down / 2))];
    }
    this.redraw();
  }

  #screwAt({ offsetX, offsetY }) {
    const { place, scale, ahead } = this.#camera();
    return this.shown.screws
      .flatMap((screw) => Array.from({ length: lengthOf(screw) + 15 }, (_, n) => ({ screw, point: pointAt(screw, n - 15) })))
      .filter(({ point }) => Math.hypot(place(point)[0] - offsetX, place(point)[1] - offsetY) < 6 * scale)
      .sort((a, b) => dot(minus(a.point, b.point), ahead))[0]?.screw;
  }

  #draw() {
    if (!this.shown?.landmarks.length || !this.canvas.clientWidth || !this.canvas.clientHeight) {
      return;
    }
    const { screws, colours, chosen, heads, rod, seeThrough } = this.shown;
    const seatOf = (screw) => pointAt(screw, -heads[screw.name].gap - heads[screw.name].height / 2);
    const view = this.#camera();
    const fineness = Math.min(this.#drag ? 1 : devicePixelRatio, Math.sqrt(MAX_PIXELS / view.width / view.height));
    const [width, height] = [view.width, view.height].map((size) => Math.round(fineness * size));
    const camera = { ...view, scale: fineness * view.scale };
    if (this.bone?.width !== width || this.bone.height !== height) {
      [this.bone, this.others, this.metal] = [0, 1, 2].map(() => new Layer(width, height));
      this.image = new OffscreenCanvas(width, height);
    }
    const key = [width, height, camera.scale, camera.centre, camera.ahead].join();
    if (key !== this.#boneKey) {
      this.#boneKey = key;
      this.bone.clear();
      this.#bones.forEach(({ planned, mesh }) => this.bone.draw(mesh, camera, planned ? BONE : BONE_BEYOND));
      this.bone.shadeHollows(Math.round(2 * camera.scale));
    }
    const drawScrew = (layer, screw) =>
      [shank, headOf].forEach((part) => layer.draw(part(screw, heads[screw.name]), camera, parseInt(colours[screw.name].slice(1), 16), 0.3));
    // Only the chosen screw moves in a drag, so the others are drawn once.
    const others = screws.filter(({ name }) => name !== chosen);
    const othersKey = JSON.stringify([key, others, others.map(({ name }) => colours[name])]);
    if (othersKey !== this.#othersKey) {
      this.#othersKey = othersKey;
      this.others.clear();
      others.forEach((screw) => drawScrew(this.others, screw));
    }
    this.metal.copy(this.others);
    screws.filter(({ name }) => name === chosen).forEach((screw) => drawScrew(this.metal, screw));
    for (const side of ["left", "right"]) {
      const seats = screws.filter((screw) => screw.side === side).map(seatOf);
      seats.slice(1).forEach((to, n) => {
        const along = unit(minus(to, seats[n]));
        const ends = [plus(seats[n], along, n === 0 ? -OVERHANG_MM : 0), plus(to, along, n === seats.length - 2 ? OVERHANG_MM : 0)];
        this.metal.draw(tube(ends.map((end) => [end, rod / 2])), camera, ROD, 0.4);
      });
    }
    this.image.getContext("2d").putImageData(compose(this.bone, this.metal, seeThrough ? 0.42 : 0), 0, 0);
    const pen = penOf(this.canvas);
    pen.drawImage(this.image, 0, 0, view.width, view.height);
    for (const screw of screws) {
      const [x, y] = view.place(seatOf(screw));
      const pixel = Math.round(fineness * y) * width + Math.round(fineness * x);
      const nearest = Math.min(this.bone.depth[pixel], this.metal.depth[pixel]);
      if (dot(minus(seatOf(screw), view.centre), view.ahead) - nearest < heads[screw.name].diameter || screw.name === chosen) {
        write(pen, `${screw.level} ${screw.side[0].toUpperCase()}`, x, y, screw.name === chosen ? "#fff" : COLOURS.ink, screw.name === chosen ? 14 : 11);
      }
    }
    labelEdges(this.figure, view.right, view.up);
  }
}
