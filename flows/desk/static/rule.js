// The form of a rule shows only the fields that the rule reads, and says in words what it asks.

const plain = document.getElementById("plain");
const form = plain.closest("form");
const ALWAYS = ["applies_to", "weight"];
const USUAL = ["assignment", "group"]; // targets to suggest, where a rule has several

function show() {
  const { reads, plain: meaning } = form.elements.rule.selectedOptions[0].dataset;
  for (const label of form.querySelectorAll("[data-column]")) {
    const isRead = [...ALWAYS, ...reads.split(" ")].includes(label.dataset.column);
    label.hidden = label.control.disabled = !isRead;
  }
  const weight = form.elements.weight.value.trim();
  const force = /^\d/.test(weight) ? plain.dataset.weighted.replace("{weight}", weight) : plain.dataset.hard;
  plain.textContent = `${meaning.replace("{value}", form.elements.value.value || "N")}. ${force}`;
}

// Everyone of a kind that the rule can apply to, unless the choice so far will do.
function suggestTarget() {
  const targets = form.elements.rule.selectedOptions[0].dataset.targets.split(" ");
  const field = form.elements.applies_to;
  if (!targets.some((target) => field.value.startsWith(target))) field.value = `${USUAL.find((one) => targets.includes(one)) ?? targets[0]}s`;
}

form.addEventListener("input", show);
form.elements.rule.addEventListener("change", suggestTarget);
suggestTarget();
show();
