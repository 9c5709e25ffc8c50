// Keeps every screw's numbers up with the construct: one question at a time, about the newest construct only.

import { ask, call } from "./server.js";

const STALE_MS = 300;

export class Assessor {
  #readings = new Map();
  #prepared = new Set();
  #busy = new Set();

  /** `current` returns the screws, the chosen one's name, and whether it is being dragged. */
  constructor(current, onReading, onError) {
    Object.assign(this, { current, onReading, onError });
  }

  readingOf(name) {
    return this.#readings.get(name)?.reading;
  }

  /** After a save, the probe's views are those of the new screws. */
  forget() {
    this.#prepared.clear();
    this.#readings.forEach((known) => (known.of = null));
  }

  refresh() {
    this.#keepUp("assess", () => this.#assessNext());
    this.#keepUp("prepare", () => this.#prepareNext());
  }

  async #keepUp(task, step) {
    if (!this.#busy.has(task)) {
      this.#busy.add(task);
      try {
        while (await step());
      } catch (error) {
        document.body.dataset.stale = true;
        this.onError(error);
      } finally {
        this.#busy.delete(task);
      }
    }
  }

  #next(isDue) {
    const { screws, chosen, dragging } = this.current();
    const due = screws.map(({ name }) => name).filter(isDue);
    return due.includes(chosen) ? chosen : dragging ? undefined : due[0];
  }

  async #assessNext() {
    const { screws, chosen } = this.current();
    const name = this.#next((other) => this.#readings.get(other)?.of !== screws || this.#readings.get(other).prepared !== this.#prepared.has(other));
    if (name) {
      const prepared = this.#prepared.has(name);
      const late = setTimeout(() => name === chosen && (document.body.dataset.stale = true), STALE_MS);
      const reading = await ask(`assess?${name}`, { screws }).finally(() => clearTimeout(late));
      this.#readings.set(name, { of: screws, prepared, reading });
      document.body.dataset.stale = false;
      this.onReading(name, screws);
    }
    return name;
  }

  async #prepareNext() {
    const name = this.#next((other) => !this.#prepared.has(other));
    if (name) {
      await call(`prepare?${name}`, {});
      this.#prepared.add(name);
      this.#keepUp("assess", () => this.#assessNext());
    }
    return name;
  }
}
