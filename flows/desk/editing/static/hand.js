// The class in hand: its starts laid over the weeks, and what the side panel says of them.

import { ask, board, send, showWeeks } from "./draft.js";
import { startButton, startOf, verdictOn } from "./starts.js";

let held = null; // { id, week, answer, chosen }: the class, the week that it was taken from, and a blocked start
let isChanging = false;

const part = (id) => document.getElementById(id);
const weeks = () => [...board.querySelectorAll(".week")];
const piecesOf = (id, within = board) => [...within.querySelectorAll(`.piece[data-id="${id}"]`)];

export const isFull = () => held !== null;
export const hasStarts = () => board.querySelector(".start") !== null;
export const canTakeOff = () => part("held").querySelector('[data-action="take_off"]') !== null;

function empty() {
  held = null;
  for (const start of board.querySelectorAll(".start")) start.remove();
  for (const piece of board.querySelectorAll(".piece")) {
    piece.classList.remove("held");
    piece.tabIndex = 0;
  }
  for (const id of ["held", "verdict", "offers"]) part(id).replaceChildren();
}

function focusOn(id, week) {
  (piecesOf(id, weeks()[week] ?? board)[0] ?? piecesOf(id)[0])?.focus();
}

export function pickUp(piece, { byPointer = false } = {}) {
  return hold(piece.dataset.id, weeks().indexOf(piece.closest(".week")), byPointer);
}

async function hold(id, week, byPointer = false) {
  empty();
  const mine = (held = { id, week });
  const answer = await ask("starts", { id });
  if (held !== mine) return;
  if (!answer) return empty();
  if (answer.elsewhere) return (await showWeeks(answer.elsewhere)) ? hold(id, week, byPointer) : empty();
  held.answer = answer;
  part("held").innerHTML = answer.held;
  for (const piece of piecesOf(id)) piece.classList.add("held");
  const first = showStarts() ?? part("held").querySelector("button");
  if (!byPointer) first.focus();
}

/** Lay the starts over each week that can take the class. Gives the one to begin at. */
export function showStarts() {
  const chosenWeeks = part("weeks-chosen")?.value;
  for (const start of board.querySelectorAll(".start")) start.remove();
  unchoose();
  const entries = weeks().map((week, index) => {
    const starts = held.answer.starts[held.answer.weeks[index]] ?? [];
    for (const start of starts.filter(({ place }) => !chosenWeeks || place.weeks === chosenWeeks)) {
      week.querySelector(`[data-day="${start.place.day}"]`).append(startButton(start));
    }
    const entry = [".now", ".open", ""].map((state) => week.querySelector(`.start${state}`)).find(Boolean);
    if (!entry) return null;
    entry.tabIndex = 0; // Tab stops once in a week, and the arrows go on from there
    for (const piece of week.querySelectorAll(".piece")) piece.tabIndex = -1;
    return entry;
  });
  return entries[held.week] ?? entries.find(Boolean);
}

/** Tell of a start that the pointer or the focus is on, unless a blocked one is chosen. */
export function consider(button) {
  if (!held.chosen && !part("offers").hasChildNodes()) part("verdict").replaceChildren(...verdictOn(startOf(button)));
}

function unchoose() {
  held.chosen?.classList.remove("chosen");
  held.chosen = held.question = null;
  part("offers").replaceChildren();
  part("verdict").replaceChildren();
}

/** Put the class down at a free start; at a blocked one, offer ways round. */
export function choose(button) {
  const { state, place } = startOf(button);
  const week = button.closest(".week");
  if (state === "now") return putBack();
  held.week = weeks().indexOf(week);
  if (state === "open") return change({ action: "move", places: [place] });
  unchoose();
  consider(button);
  held.chosen = button;
  button.classList.add("chosen");
  const { id, day, period, weeks: inWeeks, room } = place;
  return offer("remedies", { id, day, period, weeks: inWeeks, room: room ?? "", keep_room: week.dataset.kind === "room" });
}

/** Other `rooms` or `teachers`, at the time that the class has. */
export function offerOthers(what) {
  unchoose();
  return offer(what, { id: held.id });
}

async function offer(path, query) {
  const mine = held;
  mine.question = query;
  part("offers").textContent = board.dataset.looking;
  const answer = await ask(path, query);
  if (!answer) return empty();
  if (held !== mine || mine.question !== query) return;
  part("offers").innerHTML = answer.html;
  (part("offers").querySelector(".offer:not(.forced)") ?? part("offers")).focus();
}

export function putBack() {
  const { id, week } = held;
  empty();
  focusOn(id, week);
}

/** Escape: from the offers back to the starts, and from there put the class back. */
export function stepBack() {
  if (!held) return;
  if (!part("offers").hasChildNodes()) return putBack();
  const start = held.chosen ?? board.querySelector('.start[tabindex="0"]');
  unchoose();
  start?.focus();
}

/** Press one of the panel's buttons, for this class or else for the one in hand. */
export async function press(selector, piece) {
  if (piece) await pickUp(piece);
  part("held").querySelector(selector)?.click();
}

export async function change(what) {
  if (isChanging) return;
  const { id = "", week = 0 } = held ?? {};
  const pressed = document.activeElement.id;
  isChanging = true;
  const moved = await send({ id, ...what });
  isChanging = false;
  empty();
  for (const piece of (moved ?? []).flatMap((one) => piecesOf(one))) piece.classList.add("moved");
  if (!id && pressed && part(pressed)?.disabled === false) part(pressed).focus();
  else focusOn(moved?.[0] ?? id, week);
}

/** Do something that draws the board afresh, and then pick the same class up again if it is still there. */
export async function keepingHold(redraw) {
  const before = held;
  if (!(await redraw())) return false;
  empty();
  if (before && piecesOf(before.id).length) await hold(before.id, before.week);
  return true;
}
