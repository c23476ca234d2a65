// The grid of times: a heading ticks its whole day or period, and the arrows move between cells.

const grid = document.querySelector(".times");
const boxes = [...grid.querySelectorAll("input")];
const STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const slotOf = (box) => box.value.split(".");

grid.addEventListener("click", (event) => {
  const { day, period } = event.target.closest("button")?.dataset ?? {};
  const line = boxes.filter((box) => slotOf(box)[0] === day || slotOf(box)[1] === period);
  const isFull = line.every((box) => box.checked);
  for (const box of line) box.checked = !isFull;
});

grid.addEventListener("keydown", (event) => {
  if (!(event.key in STEPS && boxes.includes(event.target))) return;
  event.preventDefault();
  const next = slotOf(event.target).map((at, axis) => Number(at) + STEPS[event.key][axis]);
  boxes.find((box) => box.value === next.join("."))?.focus();
});
