// Asks for the news, judges how old it is, and sends the operator's commands.

import { describe, sentence, setText, showReadings } from "./panels.js";
import { Across, Along, Ultrasound } from "./views.js";

const POLL_MS = 100;
const RETRY_MS = 500;
const STALE_MS = 1000;
const TIMEOUT_MS = 5000;
const CONFIRM_MS = 4000;
const DOUBLE_CLICK_MS = 350;

/** The part of the news that each panel's freshness depends on. */
const SOURCES = { ultrasound: "slice", across: "drill", axial: "drill", sagittal: "drill", depth: "drill", margins: "drill", force: "robot", chain: "fit" };

/** Whatever moves the drill, or gives up control of it, takes a second press. */
const QUESTIONS = {
  start: "Press again to start the drill.",
  resume: "Press again to go on drilling.",
  retract: "Press again to end the operation and back the drill out.",
  end: "Press again to end the session. The drill stays where it is.",
};

let news = { offered: [] };
let askedAt = -Infinity;
/** For each part of the news, the instant that it speaks of, on this page's clock. */
const trueAt = {};
let refusal = "";
let armed = null;

// Out of the address bar, so that a screenshot does not hand over the controls.
const given = new URLSearchParams(location.hash.slice(1)).get("token");
if (given) {
  sessionStorage.setItem("token", given);
  history.replaceState(null, "", location.pathname);
}
addEventListener("hashchange", () => location.reload());

async function call(method, name) {
  const response = await fetch(`api/${name}`, {
    method,
    headers: { Authorization: `Bearer ${sessionStorage.getItem("token")}` },
    signal: AbortSignal.timeout(method === "GET" ? TIMEOUT_MS : 3 * TIMEOUT_MS),
  });
  return response.json();
}

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Returns the answer, however many tries that takes. */
async function ask(name) {
  for (;; await pause(RETRY_MS)) {
    const sentAt = performance.now();
    const answer = await call("GET", name).catch(() => null);
    refusal = answer?.refusal ?? "";
    if (answer && !refusal) {
      return [answer, sentAt];
    }
  }
}

async function follow() {
  const [plan] = await ask("plan");
  setText("case", plan.title);
  setText("setting", `${plan.setting} · ${plan.controller} controller`);
  const ultrasound = new Ultrasound();
  const views = [new Along("axial", 1, plan), new Along("sagittal", 2, plan), new Across(plan)];
  for (; !news.over; await pause(POLL_MS)) {
    if (document.hidden) {
      continue;
    }
    const [next, sentAt] = await ask(`now?${news.slice?.id ?? ""}`);
    if (next.slice?.picture) {
      ultrasound.show(next.slice.picture);
    }
    // A drill that is measured but no longer steered, as in a retraction, has no tube.
    const steered = !next.procedure?.retraction && next.tube?.age_ms - next.drill?.age_ms < STALE_MS;
    const tube = steered ? next.tube : undefined;
    views.forEach((view) => view.show(next.drill, tube));
    showReadings(plan, { ...next, tube });
    // Last, so that news which could not be drawn does not count as fresh.
    [news, askedAt] = [next, sentAt];
    Object.entries(next)
      .filter(([, part]) => part.age_ms !== undefined)
      .forEach(([name, part]) => (trueAt[name] = sentAt - part.age_ms));
    judge();
  }
}

/** Returns NaN for a part that has never been shown, which so never counts as stale. */
function ageOf(name) {
  return performance.now() - trueAt[name];
}

function seconds(ms) {
  return ms < 120_000 ? `${Math.floor(ms / 1000)} s` : `${Math.floor(ms / 60_000)} min`;
}

/** Returns the state of the link, the banner's tone, its headline and its explanation. */
function verdict() {
  const { procedure, robot, over } = news;
  if (over) {
    const [tone, state, reason] = describe(procedure, null);
    return ["over", tone, state, `${reason} The session is over.`];
  }
  if (refusal) {
    return ["lost", "stale", "No access", `${sentence(refusal)} Open the whole address that the command printed.`];
  }
  if (askedAt === -Infinity) {
    return ["waiting", "calm", "Connecting", ""];
  }
  const unanswered = performance.now() - askedAt;
  const silence = Math.max(unanswered, ageOf("procedure") || 0);
  if (silence > STALE_MS) {
    const who = unanswered > STALE_MS ? "the operator's program" : "estimator-mpc";
    return ["lost", "stale", "Stale data", `No word from ${who} for ${seconds(silence)}. The drill may still be moving.`];
  }
  return procedure ? ["live", ...describe(procedure, robot)] : ["waiting", "calm", "Connecting", "Waiting for estimator-mpc."];
}

/** Runs on a timer of its own, so that the page goes stale even if no answer ever comes. */
function judge() {
  const [link, tone, state, reason] = verdict();
  document.body.dataset.link = link;
  document.getElementById("status").dataset.tone = tone;
  document.title = `${state} · Sonodrill`;
  setText("link", { live: "Live", lost: "Not live", over: "Ended", waiting: "Connecting" }[link]);
  setText("state", state);
  setText("reason", reason);
  for (const [id, source] of Object.entries(SOURCES)) {
    const panel = document.getElementById(id);
    const age = ageOf(source);
    panel.classList.toggle("stale", source in trueAt && (news.over || age > STALE_MS));
    panel.querySelector(".age").textContent = news.over ? "last" : `${seconds(age)} old`;
  }
  if (armed && (performance.now() - armed.at > CONFIRM_MS || document.getElementById(armed.name).disabled)) {
    armed = null;
    setText("answer", "");
  }
  for (const button of document.querySelectorAll("button")) {
    // With no news, nobody knows that the drill stands still, so Hold is always worth a try.
    button.disabled = link === "lost" || link === "waiting" ? button.id !== "hold" || refusal !== "" : !news.offered.includes(button.id);
    button.classList.toggle("armed", armed?.name === button.id);
  }
}

async function press(name) {
  if (name in QUESTIONS && armed?.name !== name) {
    armed = { name, at: performance.now() };
    setText("answer", QUESTIONS[name]);
  } else if (name === "hold" || performance.now() - armed.at > DOUBLE_CLICK_MS) {
    armed = null;
    setText("answer", "");
    const lost = "the command may not have arrived. If the drill must stop, use the robot's emergency stop";
    const answer = await call("POST", name).catch(() => ({ refusal: lost }));
    setText("answer", answer.refusal ? `${sentence(name).slice(0, -1)} failed: ${answer.refusal}.` : "");
  }
  judge();
}

document.querySelectorAll("button").forEach((button) => button.addEventListener("click", () => press(button.id)));
addEventListener("keydown", (event) => {
  if (event.repeat && event.key === "Enter") {
    // A key that is held down must not confirm its own first press.
    event.preventDefault();
  } else if (event.key === "Escape" && !event.repeat) {
    press("hold");
  }
});
setInterval(judge, 2 * POLL_MS);
follow();
