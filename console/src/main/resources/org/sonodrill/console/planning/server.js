// The calls to the server.

import { Voxels } from "./voxels.js";

// Out of the address bar, so that a screenshot does not hand over the plan.
const given = new URLSearchParams(location.hash.slice(1)).get("token");
if (given) {
  sessionStorage.setItem("token", given);
  history.replaceState(null, "", location.pathname);
}
addEventListener("hashchange", () => location.reload());

/** Posts the body if there is one. Throws an error in words for the user. */
export async function call(name, body) {
  const response = await fetch(`api/${name}`, {
    method: body === undefined ? "GET" : "POST",
    headers: { Authorization: `Bearer ${sessionStorage.getItem("token")}` },
    body: body === undefined || body instanceof Blob ? body : JSON.stringify(body),
  }).catch(() => {
    throw new Error("the server does not answer. Is 'sonodrill review' still running?");
  });
  if (!response.ok) {
    throw new Error((await response.json()).refusal);
  }
  return response;
}

export const ask = async (name, body) => (await call(name, body)).json();

/** The voxels follow 15 doubles: the size, the origin and the three steps. */
async function voxels(name, Values) {
  const bytes = await (await call(name)).arrayBuffer();
  const header = new Float64Array(bytes, 0, 15);
  const [size, origin, ...steps] = [0, 3, 6, 9, 12].map((from) => [...header.slice(from, from + 3)]);
  return new Voxels({ size: size.map((count) => count | 0), origin, steps }, new Values(bytes, header.byteLength));
}

export async function anatomyOf({ level, label }) {
  const [ct, labels] = await Promise.all([voxels(`ct?${level}`, Int16Array), voxels(`labels?${level}`, Uint8Array)]);
  return { ct, bone: labels.mask((value) => value === label), neighbours: labels.mask((value) => value !== 0 && value !== label) };
}

export async function bones() {
  const decoded = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer;
  return (await ask("bones")).map(({ planned, points, corners }) => ({ planned, points: new Float32Array(decoded(points)), corners: new Int32Array(decoded(corners)) }));
}
