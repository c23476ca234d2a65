// Dragging with a mouse or a pen. A finger scrolls the page instead, and taps a class and then a start.

const SLACK = 6; // pixels that a click may wander
const EDGE = 40; // pixels from the window's edge at which the page scrolls

/** `begin(item)` may be slow: `drop(element under the pointer)` waits for it. */
export function watchDrags(area, selector, { begin, drop }) {
  area.addEventListener("pointerdown", (down) => {
    const item = down.target.closest(selector);
    if (!item || down.button !== 0 || down.pointerType === "touch") return;
    const listening = new AbortController();
    let ghost, begun;

    function follow({ clientX, clientY }) {
      if (!ghost && Math.hypot(clientX - down.clientX, clientY - down.clientY) < SLACK) return;
      if (!ghost) {
        ghost = Object.assign(document.createElement("div"), { className: "ghost" });
        ghost.append(item.querySelector(".card").cloneNode(true));
        document.body.append(ghost);
        begun = begin(item);
      }
      ghost.style.translate = `${clientX + 12}px ${clientY + 12}px`;
      scrollBy(0, Math.min(0, clientY - EDGE) + Math.max(0, clientY - innerHeight + EDGE));
    }

    async function end({ type, clientX, clientY }) {
      listening.abort();
      if (!ghost) return;
      ghost.remove();
      swallowClick();
      await begun;
      drop(type === "pointerup" ? document.elementFromPoint(clientX, clientY) : null);
    }

    addEventListener("pointermove", follow, { signal: listening.signal });
    addEventListener("pointerup", end, { signal: listening.signal });
    addEventListener("pointercancel", end, { signal: listening.signal });
  });
}

/** The click that a browser sends after a drag which ends where it began. */
function swallowClick() {
  const swallow = (click) => click.stopPropagation();
  addEventListener("click", swallow, { capture: true });
  setTimeout(() => removeEventListener("click", swallow, { capture: true }));
}
