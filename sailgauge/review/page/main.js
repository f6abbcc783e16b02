// Joins the page's parts: what the user is doing, and what each key, button and gesture does about it.

import { $ } from "./dom.js";
import { editForDelete, editForDrop } from "./gestures.js";
import { drawOverlay } from "./overlay.js";
import { drawFigures, drawList, press } from "./panels.js";
import { ask, Session } from "./session.js";
import { Stage } from "./stage.js";

const POLL_MS = 1000;
const ZOOM_STEP = 1.5;
const HINTS = {
  stripe: "To add a stripe, click its luff end and then its leech end. Drag an end or a curve to correct it.",
  steer: "Click a point that the selected stripe must pass through.",
  mark: "Click where the scale mark crosses its stripe.",
  tack_px: "Click the tack.",
  head_px: "Click the head, at the top of the luff.",
  clew_px: "Click the clew.",
};
const TOOL_KEYS = { s: "stripe", p: "steer", m: "mark", t: "tack_px", h: "head_px", c: "clew_px" };
const KEYS = {
  arrowright: "next", pagedown: "next", arrowleft: "previous", pageup: "previous",
  delete: "remove", backspace: "remove", escape: "cancel", x: "swap", o: "overlay",
  "+": "zoomIn", "=": "zoomIn", "-": "zoomOut", 0: "fit",
};
const CONTROL_KEYS = { z: "undo", y: "redo", s: "save" };

const doing = { tool: "stripe", selected: null, clicks: [], dragged: null };
let rows = [];
let photoId = null;
let session = null;
let queue = Promise.resolve();
let queued = 0;

const stage = new Stage({
  moved: () => drawOverlay(session?.state, doing, stage.toScreen),
  grabs: (target) => target !== null && target.part !== "line_px" && !queued,
  click: (at, target, event) => whenOpen(() => click(at, target, event.shiftKey)),
  drag(at, target) {
    doing.dragged = at && { at, target };
    this.moved();
  },
  drop: (at, target) => whenOpen(() => edit(editForDrop(session.state.trace, target, at))),
});

function tell(text, isError = false) {
  $("#message").textContent = text ?? HINTS[doing.tool];
  $("#message").classList.toggle("error", isError);
}

function draw() {
  stage.on.moved();
  drawFigures(session?.state, doing.selected);
  press("tool", doing.tool);
  const enabled = {
    undo: session?.canUndo,
    redo: session?.canRedo,
    save: session?.unsaved,
    restart: session && !session.state.as_found,
    swap: session?.state.trace.stripes.length,
    remove: doing.selected,
  };
  for (const [name, on] of Object.entries(enabled)) $(`[data-do=${name}]`).disabled = !on;
}

// One piece of work at a time, in the order asked, so that each edit builds on the one before.
function inTurn(work) {
  document.body.ariaBusy = ++queued > 0;
  queue = queue
    .then(work)
    .catch((error) => tell(error.message, true))
    .then(() => {
      doing.dragged = null;
      draw();
      document.body.ariaBusy = --queued > 0;
    });
}

const whenOpen = (work) => inTurn(() => session && work());

function choose(tool, selected = null) {
  Object.assign(doing, { tool, selected, clicks: [] });
  tell();
}

async function edit(change) {
  await session.edit({ ...change, click_sigma_px: stage.clickSigma });
  const { selected, note } = session.state;
  choose("stripe", selected === null ? null : { part: "curve", stripe: selected });
  tell(note);
}

async function click(at, target, withShift) {
  const tool = withShift ? "steer" : doing.tool;
  if (tool === "mark") return edit({ kind: "mark", at_px: at });
  if (tool === "steer") {
    const stripe = doing.selected?.stripe ?? target?.stripe;
    if (stripe === undefined) throw new Error("select a stripe first, by clicking on it");
    return edit(editForDrop(session.state.trace, { part: "curve", stripe }, at));
  }
  if (tool !== "stripe") return edit({ kind: "corner", part: tool, at_px: at });
  // A stripe starts on the mast line, so a click there is a first end as well as a selection.
  if (target && target.part !== "line_px" && !doing.clicks.length) return choose("stripe", target);
  return clickNewStripe(at, target);
}

// After a refusal the ends stay, and a third click steers between them.
async function clickNewStripe(at, target) {
  const [first, last, ...steer] = (doing.clicks = [...doing.clicks.slice(0, 2), at]);
  doing.selected = last ? null : target;
  if (!last) return tell("Now click the stripe's other end. Esc cancels.");
  draw();
  try {
    await edit({ kind: "add", ends_px: [first, last], steer_px: steer });
  } catch (error) {
    if (steer.length || !error.wantsPoint) doing.clicks = [];
    throw error;
  }
}

async function refreshList() {
  rows = await ask("photos");
  drawList(rows, photoId);
}

async function save() {
  if (!session?.unsaved) return;
  tell(await session.save());
  await refreshList();
}

async function open(id) {
  await save();
  [photoId, session] = [id, null];
  history.replaceState(null, "", `#${id}`);
  $("#name").textContent = rows.find((row) => row.id === id).name;
  choose("stripe");
  tell("Measuring…");
  stage.clear();
  draw();
  try {
    const opened = await Session.open(id);
    await stage.show(`${opened.url}/picture?${opened.sha256}`, opened.state.size_px);
    session = opened;
    $("#sail").hidden = session.state.sail_given;
    tell(session.state.note);
  } finally {
    await refreshList();
    $("#photos [aria-current=true]").scrollIntoView({ block: "nearest" });
  }
}

function step(by) {
  const row = rows[rows.findIndex((each) => each.id === photoId) + by];
  return row ? open(row.id) : tell(`This is the ${by > 0 ? "last" : "first"} photo.`);
}

const afresh = (work) => () =>
  whenOpen(async () => {
    await work();
    choose("stripe");
  });

const actions = {
  next: () => inTurn(() => step(1)),
  previous: () => inTurn(() => step(-1)),
  save: () => inTurn(save),
  undo: afresh(() => doing.clicks.length || session.undo()),
  redo: afresh(() => session.redo()),
  restart: afresh(() => session.restart()),
  cancel: afresh(() => stage.cancel()),
  swap: () => whenOpen(() => edit({ kind: "swap" })),
  remove: () => whenOpen(() => doing.selected && edit(editForDelete(session.state.trace, doing.selected))),
  zoomIn: () => stage.zoom(ZOOM_STEP),
  zoomOut: () => stage.zoom(1 / ZOOM_STEP),
  fit: () => stage.fit(),
  overlay: () => $("[data-do=overlay]").setAttribute("aria-pressed", !$("#overlay").toggleAttribute("hidden")),
};

const pickTool = (tool) => whenOpen(() => choose(tool, doing.selected));

document.addEventListener("click", (event) => {
  const { do: action, tool, view, sail, photo, dismiss } = event.target.closest("button")?.dataset ?? {};
  if (action) actions[action]();
  if (tool) pickTool(tool);
  if (view) whenOpen(() => edit({ kind: "view", view }));
  if (sail) whenOpen(() => edit({ kind: "sail", sail }));
  if (dismiss) whenOpen(() => edit({ kind: "dismiss", warning: dismiss }));
  if (photo) inTurn(() => open(Number(photo)));
});

document.addEventListener("keydown", (event) => {
  const key = event.key.toLowerCase();
  const control = event.ctrlKey || event.metaKey;
  const action = control ? CONTROL_KEYS[key === "z" && event.shiftKey ? "y" : key] : KEYS[key];
  const tool = !control && TOOL_KEYS[key];
  if (event.altKey || !(action || tool)) return;
  event.preventDefault();
  if (action) actions[action]();
  else pickTool(tool);
});

$("#ends").addEventListener("change", ({ currentTarget: { elements } }) => {
  const seen = { luff_seen: !elements.luff.checked, leech_seen: !elements.leech.checked };
  const { stripe } = doing.selected;
  whenOpen(() => edit({ kind: "seen", stripe, ...seen }));
});

window.addEventListener("beforeunload", (event) => session?.unsaved && event.preventDefault());

setInterval(() => {
  if (rows.some((row) => row.standing === "waiting")) refreshList().catch((error) => tell(error.message, true));
}, POLL_MS);

inTurn(async () => {
  await refreshList();
  await open((rows.find((row) => `#${row.id}` === location.hash) ?? rows[0]).id);
});
