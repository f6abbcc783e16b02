// The list of photos, and the figures. Every number arrives from the server as text.

import { $, $$, html, stripeColour, stripeNumber } from "./dom.js";

const STANDINGS = { failed: "Failed", partial: "Partly measured", doubtful: "Doubtful", waiting: "Waiting", ok: "Measured" };

export function drawList(rows, currentId) {
  const item = (row) => {
    const standing = STANDINGS[row.standing] + (row.corrected ? ", corrected" : "");
    const about = { "data-photo": row.id, "aria-current": row.id === currentId, title: row.reason ?? "" };
    return html("li", {}, html("button", about, row.name, html("small", { class: row.standing }, standing)));
  };
  $("#photos").replaceChildren(...rows.map(item));
  const waiting = rows.filter((row) => row.standing === "waiting").length;
  const toCheck = rows.filter((row) => row.standing !== "ok").length - waiting;
  $("#tally").textContent = `${toCheck} of ${rows.length} to check` + (waiting ? `, ${waiting} waiting` : "");
}

export function press(key, value) {
  for (const button of $$(`[data-${key}]`)) button.setAttribute("aria-pressed", button.dataset[key] === value);
}

export function drawFigures(state, selected) {
  $("#details").hidden = !state;
  if (!state) return;
  const { trace, figures } = state;
  $("#how").textContent = figures.how;
  press("view", trace.view);
  press("sail", figures.sail ?? trace.sail);
  drawTable(trace, figures);
  $("#whole-sail").replaceChildren(...figures.whole_sail.map((text) => html("li", {}, text)));
  drawEnds(trace.stripes[selected?.stripe], stripeNumber(figures, selected?.stripe));
  drawNotes(trace, figures);
}

function drawTable(trace, figures) {
  const heading = (number, index) => {
    const corrected = html("small", {}, trace.stripes[index]?.corrected ? "corrected" : "");
    return html("th", { scope: "col", class: stripeColour(figures, index) }, `Stripe ${number}`, corrected);
  };
  const row = ([label, ...cells]) =>
    html("tr", {}, html("th", { scope: "row" }, label), ...cells.map((cell) => html("td", {}, cell)));
  const headings = html("tr", {}, html("td"), ...figures.numbers.map(heading));
  $("#figures").replaceChildren(...(figures.rows.length ? [headings, ...figures.rows.map(row)] : []));
}

function drawEnds(stripe, number) {
  const ends = $("#ends");
  ends.hidden = !stripe;
  if (!stripe) return;
  $("#ends legend").textContent = `Stripe ${number}`;
  ends.elements.luff.checked = !stripe.luff_seen;
  ends.elements.leech.checked = !stripe.leech_seen;
}

function drawNotes(trace, figures) {
  const dismiss = (text) => html("button", { "data-dismiss": text, title: "Drop this warning" }, "Checked");
  const warning = (text) => html("li", { class: "warning" }, text, trace.warnings.includes(text) ? dismiss(text) : "");
  $("#notes").replaceChildren(...figures.warnings.map(warning), ...figures.notes.map((text) => html("li", {}, text)));
}
