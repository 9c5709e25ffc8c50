// The words and numbers.

const NONE = "–";
const NEAR_LIMIT = 0.8;

export function setText(id, text) {
  const element = document.getElementById(id);
  // Writing the same text again would make a screen reader repeat it.
  if (element.textContent !== text) {
    element.textContent = text;
  }
  return element;
}

export function sentence(text) {
  if (!text) {
    return "";
  }
  // The services' names keep their spelling.
  const start = /^\w+-(gateway|mpc)/.test(text) ? text[0] : text[0].toUpperCase();
  return `${start}${text.slice(1)}${text.endsWith(".") ? "" : "."}`;
}

const mm = (value, digits = 1) => (value === undefined ? NONE : `${value.toFixed(digits).replace("-", "−")} mm`);

function fill(id, share) {
  const bar = document.getElementById(id);
  bar.style.width = `${100 * Math.max(0, Math.min(1, share))}%`;
  return bar;
}

/** Returns the tone, the state's name and its explanation. */
export function describe({ state, reason, refused, hold, retraction }, robot) {
  const why = sentence(reason);
  const after = [why, sentence(retraction?.ending)].join(" ").trim();
  if (robot?.hold_reason && (state === "approach" || state === "drilling")) {
    return ["held", "Arm held", sentence(robot.hold_reason)];
  }
  switch (state) {
    case "registering":
      return ["calm", "Registering", why];
    case "ready":
      return ["good", "Ready", "The vertebra is registered. Nothing moves until the start."];
    case "approach":
      return ["moving", "Approach", why || "The drill is on its way to the entry."];
    case "drilling":
      return ["moving", "Drilling", why || "The drill is in bone, and feeds as far as its margins allow."];
    case "hold":
      return ["held", hold?.latched ? "Hold, latched" : "Paused", `${why} ${describeHold(hold ?? {}, reason)}`];
    case "retract":
      return ["moving", "Retracting", `${mm(retraction.remaining_mm)} to go${retraction.seen ? "" : ", without images"}.`];
    case "done":
      return [retraction?.state === "stopped" ? "held" : "good", "Done", after || "The drill has reached its goal."];
    case "aborted":
      return ["bad", refused ? "Refused" : "Aborted", after];
    default:
      return ["calm", "Idle", "No operation is prepared."];
  }
}

function describeHold({ latched, following, obstacle }, reason) {
  const arm = following ? "The drill follows the bone." : "The arm yields to the patient.";
  if (!latched) {
    return `${arm} The feed goes on by itself when frames return.`;
  }
  if (!obstacle) {
    return `${arm} Resume or retract.`;
  }
  return `${arm} ${obstacle === reason ? "It cannot resume while this lasts." : `It cannot resume yet: ${obstacle}.`}`;
}

export function showReadings(plan, { procedure, drill, tube, robot, fit }) {
  if (drill) {
    showDrill(plan, drill);
  }
  setText("wall", mm(tube?.wall_margin_mm, 2)).classList.toggle("short", tube?.wall_margin_mm < 0);
  const front = procedure?.certificate ? tube?.depth_margin_mm : undefined;
  setText("front", mm(front)).classList.toggle("short", front < 0);
  showCertificate(plan, procedure);
  const force = robot?.force_n;
  setText("force-value", force === undefined ? NONE : `${force.toFixed(1)} N`);
  setText("force-of", robot?.limit_n ? `holds at ${robot.limit_n.toFixed(0)} N` : "");
  const share = force / robot?.limit_n || 0;
  fill("force-bar", share).classList.toggle("near", share > NEAR_LIMIT);
  setText("fit", mm(fit?.rms_mm, 2));
  setText("frames", procedure ? `${procedure.frames_used} / ${procedure.frames_missed}` : NONE);
}

function showDrill(plan, { tip, direction }) {
  const depth = plan.length_mm + tip[0];
  setText("depth-title", depth < 0 ? "Distance to the entry" : "Depth past the entry");
  setText("depth-value", mm(Math.abs(depth)));
  setText("depth-of", depth < 0 ? "" : `of ${mm(plan.length_mm)}`);
  fill("depth-bar", depth / plan.length_mm);
  setText("offset", mm(Math.hypot(tip[1], tip[2]), 2));
  setText("angle", `${((Math.acos(Math.min(1, direction[0])) * 180) / Math.PI).toFixed(1)}°`);
}

function showCertificate(plan, procedure) {
  const certificate = procedure?.certificate;
  setText("grade", certificate ? certificate.grade || "None" : NONE).classList.toggle("short", certificate?.grade === "");
  setText("risk", certificate?.grade ? `at a risk of ${Number((100 * certificate.risk).toPrecision(3))} %` : "");
  const tightest = certificate && `Tightest: ${certificate.tightest}; ${mm(certificate.spare_mm, 2)} to spare.`;
  setText("tightest", tightest ?? (procedure ? `No certificate from ${plan.controller}.` : ""));
}
