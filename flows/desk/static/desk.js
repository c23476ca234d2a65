// Talking to the desk, and showing what it answers. Whatever it says is put on the page as text.

const problems = document.getElementById("problems");
const status = document.getElementById("status");
const NOTICES = "desk-notices"; // what a form's answer leaves for the next page to say
const NOTICE_MILLISECONDS = 10000;
let fading;

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

/** Show why something was refused, until the next request. An empty list hides the box. */
export function showProblems(lines) {
  problems.hidden = lines.length === 0;
  problems.querySelector("ul").replaceChildren(...lines.map((line) => element("li", line)));
}

/** Say what has just happened, to the eye and to a screen reader. One line fades; several wait for a click. */
export function announce(...lines) {
  const said = lines.filter(Boolean);
  status.replaceChildren(...said.map((line) => element("p", line)));
  clearTimeout(fading);
  if (said.length === 1) fading = setTimeout(announce, NOTICE_MILLISECONDS);
}

async function ask(url, options) {
  let response, answer;
  try {
    response = await fetch(url, { ...options, headers: { Accept: "application/json", ...options.headers } });
    answer = await response.json();
  } catch {
    showProblems([document.body.dataset.noAnswer]);
    return null;
  }
  if (response.ok) return answer;
  showProblems(answer.errors);
  return null;
}

/** The parsed answer; or null, once the refusal is shown. */
export function get(url) {
  return ask(url, {});
}

/** Send a form's data, or any other object as JSON. The answer is as from `get`. */
export function post(url, body = {}) {
  showProblems([]);
  if (body instanceof FormData || body instanceof URLSearchParams) return ask(url, { method: "POST", body });
  return ask(url, { method: "POST", body: JSON.stringify(body), headers: { "Content-Type": "application/json" } });
}

/** Follow the answer to a form. One with nowhere to go loads this page again. */
export function follow({ go, notices = [] }) {
  sessionStorage.setItem(NOTICES, JSON.stringify(notices));
  const next = new URL(go ?? location.href, location.href);
  if (next.pathname + next.search !== location.pathname + location.search) return location.assign(next);
  if (next.hash !== location.hash) history.replaceState(null, "", next);
  location.reload();
}

// A refused form stays on the page as it was filled in.
async function send(form, button) {
  const fields = new FormData(form, button);
  const bytes = [...fields.values()].reduce((sum, field) => sum + (field.size ?? 0), 0);
  if (bytes > Number(form.dataset.mostBytes)) return showProblems([form.dataset.tooLarge]);
  const url = button?.getAttribute("formaction") ?? form.getAttribute("action");
  form.ariaBusy = "true";
  const slow = setTimeout(announce, 400, document.body.dataset.working);
  const answer = await post(url, form.enctype === "multipart/form-data" ? fields : new URLSearchParams(fields));
  clearTimeout(slow);
  if (answer) return follow(answer);
  form.ariaBusy = null;
  announce();
}

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
  event.preventDefault();
  if (!form.ariaBusy) send(form, event.submitter);
});

function dismiss() {
  showProblems([]);
  announce();
}

problems.querySelector("button").addEventListener("click", dismiss);
status.addEventListener("click", dismiss);
document.addEventListener("keydown", (event) => event.key === "Escape" && dismiss(), { capture: true });
addEventListener("pageshow", (event) => event.persisted && location.reload());

announce(...JSON.parse(sessionStorage.getItem(NOTICES) ?? "[]"));
sessionStorage.removeItem(NOTICES);
