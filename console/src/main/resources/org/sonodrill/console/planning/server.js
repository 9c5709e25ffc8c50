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

const bytes = async (name) => (await call(name)).arrayBuffer();

export async function anatomyOf(screw) {
  const [ct, labels] = await Promise.all(["ct", "labels"].map((volume) => bytes(`${volume}?${screw.name}`)));
  return { ct: new Voxels(screw.ct, new Int16Array(ct)), labels: new Voxels(screw.labels, new Uint8Array(labels)), label: screw.label };
}

export async function bones() {
  const decoded = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer;
  return (await ask("bones")).map(({ level, points, corners }) => ({ level, points: new Float32Array(decoded(points)), corners: new Int32Array(decoded(corners)) }));
}
