// A student's own exams: those of their group, and those that they tick. The address holds the choice.
(() => {
  const OFFERED = 12;
  const { labels, calendar, ...index } = window.timetableOwn;
  const exams = new Map(index.exams.map(([name, title, file]) => [name, { name, title, file }]));
  const groups = new Map(index.groups);
  const byId = (id) => document.getElementById(id);
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const fill = (text, values) => text.replace(/\{(\w+)\}/g, (_, key) => values[key]);

  const asked = new URLSearchParams(location.search);
  let group = groups.has(asked.get("group")) ? asked.get("group") : "";
  const ticked = new Set(asked.getAll("exam").filter((name) => exams.has(name)));
  let unknown = [...asked.getAll("group").filter((name) => !groups.has(name)), ...asked.getAll("exam").filter((name) => !exams.has(name))];

  const ofGroup = () => groups.get(group) ?? [];
  const chosen = () => [...new Set([...ofGroup(), ...ticked])].map((name) => exams.get(name));

  // A script's load event follows at once on its running, so the data that it left is its own.
  function load(exam) {
    return (exam.loading ??= new Promise((resolve) => {
      const onload = () => resolve((exam.rows = window.timetableLoaded));
      const onerror = () => resolve((exam.hasFailed = true));
      document.head.append(make("script", { src: exam.file, onload, onerror }));
    }));
  }

  function tickBox(exam, list) {
    const withGroup = ofGroup().includes(exam.name);
    const box = make("input", { type: "checkbox", id: `${list}-${exam.file}`, checked: withGroup || ticked.has(exam.name), disabled: withGroup });
    box.addEventListener("change", () => change(() => (box.checked ? ticked.add(exam.name) : ticked.delete(exam.name))));
    const label = make("label", { className: "tick" });
    label.append(box, make("bdi", { textContent: exam.title }));
    const item = make(list === "offered" ? "li" : "div");
    item.append(label);
    return item;
  }

  function offer() {
    const parts = byId("find").value.split(/\s+/).map(window.timetablePlain);
    const found = [...exams.values()].filter((exam) => parts.every((part) => (exam.key ??= window.timetablePlain(exam.title)).includes(part)));
    byId("offered").replaceChildren(...found.slice(0, OFFERED).map((exam) => tickBox(exam, "offered")));
    byId("found").textContent = !found.length ? labels.nothing_found : found.length > OFFERED ? labels.more_found : "";
  }

  function show() {
    const focused = document.activeElement.id;
    offer();
    byId("chosen").replaceChildren(...chosen().map((exam) => tickBox(exam, "chosen")));
    byId(focused)?.focus({ preventScroll: true });
    byId("summary").textContent = [group, ...ticked].filter(Boolean).join(", ");

    const rows = chosen().flatMap((exam) => (exam.rows ?? []).map((row) => ({ ...row, exam })));
    rows.sort((a, b) => !a.begins - !b.begins || (a.begins > b.begins) - (a.begins < b.begins));
    byId("own").innerHTML = rows.map((row) => row.html).join("");
    byId("own").hidden = !rows.length;

    const failed = chosen().filter((exam) => exam.hasFailed).map((exam) => exam.title);
    const notices = [];
    if (unknown.length) notices.push(fill(labels.not_in_timetable, { names: unknown.join(", ") }));
    if (failed.length) notices.push(fill(labels.not_loaded, { names: failed.join(", ") }));
    rows.forEach((row, n) => {
      for (const [m, other] of rows.slice(0, n).entries()) {
        if (!(row.begins < other.ends)) continue;
        notices.push(fill(labels.clash_of, { one: other.exam.title, other: row.exam.title }));
        for (const position of [m, n]) byId("own").children[position].classList.add("clash");
      }
    });
    byId("notices").replaceChildren(...notices.map((textContent) => make("p", { className: "notice", textContent })));
    if (calendar) offerCalendar(rows.map((row) => row.event ?? "").join(""));
  }

  function offerCalendar(events) {
    const link = byId("download");
    URL.revokeObjectURL(link.href);
    link.href = URL.createObjectURL(new Blob([calendar[0], events, calendar[1]], { type: "text/calendar" }));
    link.hidden = !events;
  }

  async function loadAndShow() {
    await Promise.all(chosen().map(load));
    show();
  }

  function change(action) {
    action();
    unknown = [];
    const query = [...(group ? [["group", group]] : []), ...[...ticked].map((name) => ["exam", name])];
    history.replaceState(null, "", `?${new URLSearchParams(query)}`);
    loadAndShow();
  }

  byId("choosing").hidden = false;
  document.querySelector(".choice").addEventListener("submit", (event) => {
    event.preventDefault();
    byId("offered").querySelector("input:not(:checked)")?.click();
  });
  byId("find").addEventListener("input", offer);
  byId("group").value = group;
  byId("group").addEventListener("change", ({ target }) => change(() => (group = target.value)));
  // A bookmark opens on its list. A link from the page of one group or exam is only a beginning.
  byId("choosing").open = [...asked].length < 2 || unknown.length > 0;
  loadAndShow();
})();
