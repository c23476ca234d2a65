// The arrow keys: to the nearest thing of the same kind in that direction, as it lies on the screen.

const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ASIDE = 4; // how much more a step to the side counts than one ahead

export function stepFrom(origin, selector, key) {
  const [across, down] = DIRECTIONS[key];
  const from = origin.getBoundingClientRect();
  let best, least = Infinity;
  for (const other of origin.closest(".week, .panel").querySelectorAll(selector)) {
    const to = other.getBoundingClientRect();
    const [dx, dy] = [to.x + to.width / 2 - from.x - from.width / 2, to.y + to.height / 2 - from.y - from.height / 2];
    const ahead = dx * across + dy * down;
    const isPast = ahead >= (across ? Math.max(from.width, to.width) : Math.max(from.height, to.height)) / 2;
    const distance = ahead + ASIDE * Math.abs(dx * down + dy * across);
    if (isPast && distance < least) [best, least] = [other, distance];
  }
  best?.focus();
}
