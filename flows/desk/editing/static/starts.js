// A start, as a button over its period, and in words for the side panel. Names are only ever text.

const SIGNS = { open: "✓", blocked: "✕", now: "●" };
const known = new WeakMap();

function element(tag, text = "", ...children) {
  const made = Object.assign(document.createElement(tag), { textContent: text });
  made.append(...children);
  return made;
}

export const startOf = (button) => known.get(button);

export function startButton(start) {
  const button = element("button", "", element("span", `${SIGNS[start.state]} ${start.badge}`));
  const reasons = start.obstacles.map(([what, who]) => (who ? `${what}: ${who}.` : `${what}.`));
  Object.assign(button, { type: "button", className: `start ${start.state}`, tabIndex: -1 });
  button.setAttribute("aria-label", [`${start.where}.`, start.verdict, ...reasons].join(" "));
  button.style.setProperty("--row", 2 + 2 * start.place.period + (start.half === "even"));
  button.style.setProperty("--down", start.half ? 1 : 2);
  known.set(button, start);
  return button;
}

export function verdictOn(start) {
  const verdict = element("p", `${SIGNS[start.state]} ${start.verdict}`);
  const reasons = start.obstacles.map(([what, who, detail]) =>
    element("li", "", element("b", what), who && ": ", element("bdi", who), " ", element("small", detail)),
  );
  verdict.className = start.state;
  return [element("h3", start.where), verdict, Object.assign(element("ul", "", ...reasons), { className: "obstacles" })];
}
