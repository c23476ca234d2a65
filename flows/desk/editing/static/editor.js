// The editor's page: what each click, drag and key means.

import { board, showWeeks, suggestNames } from "./draft.js";
import { watchDrags } from "./dragging.js";
import * as hand from "./hand.js";
import { stepFrom } from "./stepping.js";

const PIECE = ".piece";
const START = ".start";

board.addEventListener("click", async (event) => {
  const control = event.target.closest(`${PIECE}, ${START}, button, a[data-weeks]`);
  if (!control) return;
  if (control.matches(PIECE)) return hand.pickUp(control);
  if (control.matches(START)) return hand.choose(control);
  if (control.id === "put-back") return hand.putBack();
  if (control.id === "change-room") return hand.offerOthers("rooms");
  if (control.id === "change-teacher") return hand.offerOthers("teachers");
  if (control.dataset.action) {
    const { action, places = "[]", teachers = "[]", force } = control.dataset;
    return hand.change({ action, places: JSON.parse(places), teachers: JSON.parse(teachers), force: force !== undefined });
  }
  if (control.matches("a") && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    await hand.keepingHold(() => showWeeks(control.href));
  }
});

board.addEventListener("change", (event) => event.target.id === "weeks-chosen" && hand.showStarts());

for (const type of ["pointerover", "focusin"]) {
  board.addEventListener(type, (event) => {
    const start = event.target.closest(START);
    if (start) hand.consider(start);
  });
}

watchDrags(board, PIECE, {
  begin: (piece) => hand.pickUp(piece, { byPointer: true }),
  drop(target) {
    const start = target?.closest(START);
    if (start) return hand.choose(start);
    if (target?.closest("#tray") && hand.canTakeOff()) return hand.change({ action: "take_off" });
    if (hand.hasStarts()) hand.putBack(); // a pinned class stays in hand, for the panel to say why
  },
});

// Letters go by their place on the keyboard, so that they work in a Russian layout too.
function meaningOf(event) {
  const piece = event.target.closest(PIECE);
  if (event.ctrlKey || event.metaKey) {
    const action = { KeyZ: event.shiftKey ? "redo" : "undo", KeyY: "redo" }[event.code];
    return action && (() => document.getElementById(action).click());
  }
  if (event.altKey) return null;
  if (event.key.startsWith("Arrow")) {
    const kind = [PIECE, START, ".offer"].find((one) => event.target.matches(one));
    return kind && (() => stepFrom(event.target, kind, event.key));
  }
  if (event.key === "Escape") return hand.stepBack;
  if (piece && (event.key === "Enter" || event.key === " ")) return () => hand.pickUp(piece);
  const buttons = {
    KeyP: '[data-action="pin"], [data-action="unpin"]',
    KeyR: "#change-room",
    KeyT: "#change-teacher",
    Delete: '[data-action="take_off"]',
  };
  const button = buttons[event.code] ?? buttons[event.key];
  return button && (piece || hand.isFull()) && (() => hand.press(button, piece));
}

document.addEventListener("keydown", (event) => {
  const act = !event.target.matches("input, select") && meaningOf(event);
  if (!act) return;
  event.preventDefault();
  act();
});

board.addEventListener("input", suggestNames);
board.addEventListener("submit", async (event) => {
  if (event.target.id !== "finder") return;
  event.preventDefault();
  const url = new URL(location.href);
  if (event.submitter?.name !== "beside") url.search = new URLSearchParams({ term: url.searchParams.get("term") });
  url.searchParams.append("name", new FormData(event.target).get("name").trim());
  if (await hand.keepingHold(() => showWeeks(url))) board.querySelector("#finder input").focus();
});

addEventListener("popstate", () => location.reload());
