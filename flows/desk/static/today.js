// Fields for names.

// The names on offer are of the kind that is chosen.
const absence = document.getElementById("absence")?.elements;
absence?.kind.addEventListener("change", () => absence.name.setAttribute("list", `${absence.kind.value}-names`));

// Where several may be named, filling the last field adds another.
document.addEventListener("input", ({ target }) => {
  if (!target.matches("[data-several]") || target.nextElementSibling?.matches("input")) return;
  const another = Object.assign(target.cloneNode(), { value: "" });
  another.ariaLabel = target.closest("label").firstChild.textContent.trim();
  target.after(another);
});
