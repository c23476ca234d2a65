// The draft on show: asking the desk about it, changing it, and showing what the desk renders of it.
// All HTML here comes from the desk's templates, which escape whatever users have typed.

import { announce, get, post, showProblems } from "/static/desk.js";

export const board = document.getElementById("board");

const standing = () => document.getElementById("standing").dataset;
const version = () => Number(standing().version);

/** One of the draft's addresses, with the weeks that `page` shows. */
export function address(path, query = {}, page = location.href) {
  const url = new URL(page, location.href);
  url.pathname += `/${path}`;
  for (const [name, value] of Object.entries(query)) url.searchParams.set(name, value);
  return url;
}

function show(html) {
  board.innerHTML = html;
  history.replaceState(null, "", standing().address);
}

/** After a refusal, as the cause may be that someone else has changed the draft. */
async function catchUp() {
  const answer = await get(address("board"));
  if (answer) show(answer.board);
  return null;
}

/** The answer about the version on show; or null, once the refusal and the draft as it now is are shown. */
export async function ask(path, query) {
  return (await get(address(path, { ...query, version: version() }))) ?? catchUp();
}

/** Make a change. Gives the ids of the classes that it touched, or null if it was refused. */
export async function send(change) {
  const answer = await post(address("change"), { ...change, version: version() });
  if (!answer) return catchUp();
  show(answer.board);
  announce(answer.told);
  return answer.moved;
}

/** Show the weeks of another address of the editor. Gives whether it could. */
export async function showWeeks(page) {
  showProblems([]);
  const answer = await get(address("board", {}, page));
  if (!answer) return false;
  history.pushState(null, "", location.href);
  show(answer.board);
  return true;
}

/** For the event of typing into the search box. */
export async function suggestNames({ target }) {
  if (!target.matches("#finder input")) return;
  const typed = target.value;
  const found = await get(address("names", { typed }));
  if (found && target.value === typed) target.list.replaceChildren(...found.map(([name, kind]) => new Option(kind, name)));
}

history.replaceState(null, "", standing().address);
