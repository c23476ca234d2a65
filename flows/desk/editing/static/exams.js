// The editor's page for an exam session: picking an exam up, and putting it down at a sitting.

import { ask, board, send, showWeeks, suggestNames } from "./draft.js";
import { watchDrags } from "./dragging.js";
import { stepFrom } from "./stepping.js";

const PIECE = ".piece";
const START = ".start";

let held = null; // the exam in hand: its id, what each sitting says to it, and the blocked one that was chosen

const byId = (id) => document.getElementById(id);
const pieceOf = (id) => board.querySelector(`${PIECE}[data-id="${id}"]`);
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
const sittingOf = (element) => Number(element.closest(".sitting").dataset.sitting);

function letGo() {
  held = null;
  for (const start of board.querySelectorAll(START)) start.remove();
  board.querySelector(".held")?.classList.remove("held");
  for (const id of ["held", "verdict"]) byId(id).replaceChildren();
  byId("anyway").hidden = true;
}

function putBack() {
  const id = held?.id;
  letGo();
  pieceOf(id)?.focus();
}

async function pickUp(id, { byPointer = false } = {}) {
  letGo();
  const hold = (held = { id });
  pieceOf(id)?.classList.add("held");
  const answer = await ask("sittings", { id });
  if (held !== hold) return;
  if (!answer) return letGo();
  hold.sittings = answer.sittings;
  byId("held").innerHTML = answer.held;
  for (const [number, { state, badge, where, verdict }] of answer.sittings.entries()) {
    const start = make("button", { className: `start ${state}`, ariaLabel: `${where}. ${verdict}` });
    start.append(make("span", { textContent: badge }));
    board.querySelector(`[data-sitting="${number}"] header`).append(start);
  }
  if (!byPointer) (board.querySelector(`${START}.now`) ?? board.querySelector(`${START}.open`) ?? board.querySelector(START)).focus();
}

function consider(number) {
  const { state, where, verdict, obstacles } = held.sittings[number];
  const list = make("ul", { className: "obstacles" });
  for (const [what, who, detail] of obstacles) {
    const item = list.appendChild(make("li"));
    item.append(make("b", { textContent: what }), who && `: ${who}`, make("small", { textContent: detail, dir: "auto" }));
  }
  byId("verdict").replaceChildren(make("h3", { textContent: where }), make("p", { className: state, textContent: verdict }), list);
  byId("anyway").hidden = number !== held.chosen;
}

function choose(number) {
  const { state } = held.sittings[number];
  if (state === "now") return putBack();
  if (state === "open") return change({ action: "move", sitting: number });
  held.chosen = number;
  board.querySelector(".chosen")?.classList.remove("chosen");
  board.querySelector(`[data-sitting="${number}"] ${START}`).classList.add("chosen");
  consider(number);
  byId("anyway").focus();
}

async function change(what, id = held?.id) {
  letGo();
  const piece = pieceOf((await send({ id, ...what }))?.[0]);
  piece?.classList.add("moved");
  piece?.focus();
}

async function show(page) {
  const id = held?.id;
  if (!(await showWeeks(page))) return;
  held = null;
  if (id !== undefined) await pickUp(id);
}

board.addEventListener("click", (event) => {
  const control = event.target.closest(`${PIECE}, button, a[data-weeks]`);
  if (!control) return;
  if (control.matches(PIECE)) return pickUp(Number(control.dataset.id));
  if (control.matches(START)) return choose(sittingOf(control));
  if (control.id === "put-back") return putBack();
  if (control.id === "anyway") return change({ action: "move", sitting: held.chosen, force: true });
  if (control.dataset.action) return change({ action: control.dataset.action });
  if (control.matches("a") && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    show(control.href);
  }
});

// Once a blocked sitting is chosen, the pointer may cross others on its way to the panel.
board.addEventListener("pointerover", ({ target }) => {
  if (held?.sittings && held.chosen === undefined && target.closest(".sitting")) consider(sittingOf(target));
});
board.addEventListener("focusin", ({ target }) => target.matches(START) && consider(sittingOf(target)));

watchDrags(board, PIECE, {
  begin: (piece) => pickUp(Number(piece.dataset.id), { byPointer: true }),
  drop(target) {
    if (!held?.sittings) return;
    if (target?.closest(".sitting")) return choose(sittingOf(target));
    if (target?.closest("#tray") && pieceOf(held.id)?.closest(".sitting")) return change({ action: "take_off" });
    putBack();
  },
});

function meaningOf({ target, key, code, ctrlKey, metaKey, shiftKey, altKey }) {
  if (ctrlKey || metaKey) {
    const action = { KeyZ: shiftKey ? "redo" : "undo", KeyY: "redo" }[code];
    return action && (() => byId(action).click());
  }
  const kind = [PIECE, START].find((one) => target.matches(one));
  const id = kind === PIECE ? Number(target.dataset.id) : held?.id;
  if (key.startsWith("Arrow")) return kind && !altKey && (() => stepFrom(target, kind, key));
  if (key === "Escape") return held && putBack;
  if (key === "Delete") return pieceOf(id)?.closest(".sitting") && (() => change({ action: "take_off" }, id));
  return kind === PIECE && (key === "Enter" || key === " ") && (() => pickUp(id));
}

document.addEventListener("keydown", (event) => {
  const act = !event.target.matches("input, select") && meaningOf(event);
  if (!act) return;
  event.preventDefault();
  act();
});

board.addEventListener("input", suggestNames);
board.addEventListener("submit", (event) => {
  if (event.target.id !== "finder") return;
  event.preventDefault();
  const url = new URL(location.href);
  url.search = new URLSearchParams({ term: url.searchParams.get("term"), name: new FormData(event.target).get("name").trim() });
  show(url);
});

addEventListener("popstate", () => location.reload());
