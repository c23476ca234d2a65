// Search as you type, among the names in names.js.
(() => {
  const SHOWN = 30;
  const form = document.querySelector(".search");
  const input = form.querySelector("input");
  const results = form.querySelector(".results");
  const [list, status] = results.children;

  // Case, accents and punctuation make no difference: "et11" finds "ET-11".
  const plain = (text) => text.normalize("NFKD").toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
  window.timetablePlain = plain;
  let names;

  function find(query) {
    names ??= window.timetableNames.map(([name, href, role]) => ({ name, href, role, key: plain(name) }));
    const whole = plain(query);
    const parts = query.split(/\s+/).map(plain);
    const matches = ({ name, key }) => (whole ? parts.every((part) => key.includes(part)) : name.includes(query));
    const rank = ({ name, key }) => [name === query, key === whole, key.startsWith(whole), true].indexOf(true);
    return names.filter(matches).sort((a, b) => rank(a) - rank(b));
  }

  function row({ name, href, role }) {
    const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
    const item = make("li");
    item.append(make("a", { href: form.dataset.root + href, textContent: name, dir: "auto" }));
    item.append(make("small", { textContent: role }));
    return item;
  }

  function show() {
    const query = input.value.trim();
    const found = query ? find(query) : [];
    results.hidden = !query;
    list.replaceChildren(...found.slice(0, SHOWN).map(row));
    status.textContent = !found.length ? form.dataset.nothing : found.length > SHOWN ? form.dataset.more : "";
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    list.querySelector("a")?.click();
  });
  form.addEventListener("keydown", (event) => {
    const stops = [input, ...list.querySelectorAll("a")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      stops.at((stops.indexOf(document.activeElement) + step) % stops.length).focus();
    } else if (event.key === "Escape") {
      input.value = "";
      input.focus();
      show();
    }
  });
  for (const type of ["click", "focusin"]) {
    document.addEventListener(type, ({ target }) => (results.hidden ||= !form.contains(target)));
  }
  document.addEventListener("keydown", (event) => {
    if (event.key === "/" && !event.target.matches("input[type=search]")) {
      event.preventDefault();
      input.focus();
    }
  });
  input.addEventListener("input", show);
  input.addEventListener("focus", show);
  form.hidden = false;
})();
