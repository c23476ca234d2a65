// A student's choice of group, courses and sections. The address holds it: ?group=A&course=B&section=C
(() => {
  const OFFERED = 8; // courses in the list at one time
  const { labels, sources, plans, calendar } = window.timetableOwn;
  const { make, clash, planElements, dateElement } = window.timetableOwnWeek;
  const byId = (id) => document.getElementById(id);
  const say = (label, values) => labels[label].replace(/\{(\w+)\}/g, (_, key) => values[key]);
  const latest = plans[0].run;

  const known = { group: new Map(), course: new Map() };
  for (const [kind, name, title, file] of sources) known[kind].set(name, { name, title, file });

  const asked = new URLSearchParams(location.search);
  const courses = new Set(asked.getAll("course").filter((name) => known.course.has(name)));
  const sections = new Set(asked.getAll("section"));
  let group = known.group.get(asked.get("group"));
  let unknown = ["group", "course"].flatMap((kind) => asked.getAll(kind).filter((name) => name && !known[kind].has(name)));

  // What is chosen

  const chosenCourses = () => [...courses].map((name) => known.course.get(name));
  const loadedCourses = () => chosenCourses().filter((course) => course.data);
  const rivalsOf = (course, kind) => course.data.sections.filter((one) => one.kind === kind);
  const kindsOf = (course) => [...new Set(course.data.sections.map((one) => one.kind))];
  const sectionNamed = (course, name) => course.data.sections.find((one) => one.name === name);

  // The one that is ticked; else the only one that there is, or that the group attends.
  function sectionOf(course, kind) {
    const rivals = rivalsOf(course, kind);
    const ofGroup = rivals.filter(({ name }) => group?.data?.plans[latest].some((one) => one.name === name));
    return rivals.find(({ name }) => sections.has(name)) ?? [rivals, ofGroup].find((list) => list.length === 1)?.[0];
  }

  const unfinishedCourses = () => loadedCourses().filter((course) => kindsOf(course).some((kind) => !sectionOf(course, kind)));

  // The classes, or events, of the chosen sections; and the group's, but for those that a section replaces.
  function gather(listOf) {
    const hasSection = (one) => courses.has(one.course) && known.course.get(one.course).data && sectionOf(known.course.get(one.course), one.kind);
    const ofGroup = group?.data ? listOf(group.data).filter((one) => !hasSection(one)) : [];
    const chosen = loadedCourses().flatMap((course) => listOf(course.data).filter((one) => sectionOf(course, one.kind)?.name === one.name));
    return [...ofGroup, ...chosen.map((one) => ({ ...one, isChosen: true }))];
  }

  const classesUnder = (run) => gather((data) => data.plans[run]);

  function classesOn({ date, run, week, day }) {
    return gather((data) => data.dates[date] ?? (week ? data.plans[run].filter((one) => one.day === day && one.weeks.includes(week)) : []));
  }

  const isWithRival = (course, one, other) => one.partner !== other.name && sectionNamed(course, one.partner)?.kind === other.kind;
  const goTogether = (course, one, other) => one.kind !== other.kind && !isWithRival(course, one, other) && !isWithRival(course, other, one);

  // A section brings the one that it is `with`, and unticks those that are with a rival of its own.
  function tick(course, section, done = new Set()) {
    done.add(section.kind);
    for (const rival of rivalsOf(course, section.kind)) sections.delete(rival.name);
    sections.add(section.name);
    const partner = sectionNamed(course, section.partner);
    if (partner && !done.has(partner.kind)) tick(course, partner, done);
    for (const other of course.data.sections) if (isWithRival(course, other, section)) sections.delete(other.name);
  }

  function take(course, isTaken) {
    if (isTaken) courses.add(course.name);
    else courses.delete(course.name);
    if (!isTaken) for (const { name } of course.data?.sections ?? []) sections.delete(name);
  }

  // The form

  function tickBox(properties, text, ...more) {
    const label = make("label", { className: "tick" });
    const words = make("span");
    words.append(make("bdi", { textContent: text }), ...more);
    label.append(make("input", properties), words);
    return label;
  }

  function offerCourses() {
    const plain = window.timetablePlain;
    const parts = byId("find").value.split(/\s+/).map(plain);
    const found = [...known.course.values()].filter((course) => parts.every((part) => (course.key ??= plain(course.title)).includes(part)));
    const isNamed = (course) => plain(course.name) === parts.join("");
    const items = [...found.filter(isNamed), ...found.filter((course) => !isNamed(course))].slice(0, OFFERED).map((course) => {
      const onchange = ({ target }) => change(() => take(course, target.checked));
      const item = make("li");
      item.append(tickBox({ type: "checkbox", id: `course ${course.name}`, checked: courses.has(course.name), onchange }, course.title));
      return item;
    });
    byId("offered").replaceChildren(...items);
    byId("found").textContent = !found.length ? labels.nothing_found : found.length > OFFERED ? labels.more_found : "";
  }

  function kindElement(course, kind, planned) {
    const rivals = rivalsOf(course, kind);
    const chosen = sectionOf(course, kind);
    const fieldset = make("fieldset");
    fieldset.append(make("legend", { textContent: [rivals[0].kindName, !chosen && labels.choose_section].filter(Boolean).join(" · ") }));
    for (const section of rivals) {
      const stays = (one) => one.course !== course.name || goTogether(course, section, sectionNamed(course, one.name));
      const others = planned.filter(stays);
      const own = course.data.plans[latest].filter((one) => one.name === section.name);
      const clashes = own.some((one) => others.some((other) => clash({ ...one, isChosen: true }, other)));
      const onchange = () => change(() => tick(course, section));
      const radio = { type: "radio", name: JSON.stringify([course.name, kind]), id: `section ${section.name}`, checked: section === chosen, onchange };
      const warning = clashes ? [" ", make("em", { textContent: labels.would_clash })] : [];
      fieldset.append(tickBox(radio, section.name, ...warning, make("small", { textContent: section.about })));
    }
    return fieldset;
  }

  function courseElement(course, planned) {
    const onclick = () => change(() => take(course, false)).then(() => byId("find").focus({ preventScroll: true }));
    const header = make("header");
    header.append(make("h2", { textContent: course.title, dir: "auto" }));
    header.append(make("button", { type: "button", className: "button", textContent: labels.remove, ariaLabel: `${labels.remove}: ${course.title}`, onclick }));
    const element = make("section");
    element.append(header, ...kindsOf(course).map((kind) => kindElement(course, kind, planned)));
    return element;
  }

  // The page

  function showNotices(planned) {
    const pairs = planned.flatMap((one, i) => planned.slice(i + 1).filter((other) => clash(one, other)).map((other) => [one.name, other.name].sort()));
    const clashes = [...new Set(pairs.map(([one, other]) => say("clash_of", { one, other })))];
    const lists = {
      not_loaded: [group, ...chosenCourses()].filter((source) => source?.hasFailed).map((source) => source.title),
      not_in_timetable: unknown,
      sections_to_choose: unfinishedCourses().map((course) => course.title),
    };
    const others = Object.entries(lists).filter(([, names]) => names.length).map(([label, names]) => say(label, { names: names.join(", ") }));
    byId("notices").replaceChildren(
      ...(clashes.length ? [make("p", { className: "notice", textContent: clashes.join("\n") })] : []),
      ...others.map((textContent) => make("p", { className: "notice mild", textContent })),
    );
  }

  function offerCalendar() {
    const link = byId("download");
    const events = gather((data) => data.events).map((one) => one.text).join("");
    URL.revokeObjectURL(link.href);
    link.href = URL.createObjectURL(new Blob([calendar[0], events, calendar[1]], { type: "text/calendar" }));
    link.hidden = !events;
  }

  function showWeek() {
    const select = byId("week");
    page.plans = planElements(classesUnder);
    if (window.timetableWeeks) return dispatchEvent(new Event("timetablechange"));
    byId("own").replaceChildren(...page.plans);
    select.hidden = !document.querySelector("[data-weeks]");
    select.dispatchEvent(new Event("change"));
  }

  function show() {
    const planned = classesUnder(latest);
    const focused = document.activeElement.id;
    const scrolled = new Map([...document.querySelectorAll("#chosen fieldset")].map((one) => [one.elements[0].id, one.scrollTop]));
    offerCourses();
    byId("chosen").replaceChildren(...loadedCourses().map((course) => courseElement(course, planned)));
    for (const one of document.querySelectorAll("#chosen fieldset")) one.scrollTop = scrolled.get(one.elements[0].id) ?? 0;
    byId(focused)?.focus({ preventScroll: true });
    byId("summary").textContent = [group?.name, ...courses].filter(Boolean).join(", ");
    const unplaced = document.querySelector(".unplaced");
    unplaced.lastElementChild.innerHTML = gather((data) => data.unplaced).map((one) => one.card).join("");
    unplaced.hidden = !unplaced.querySelector(".card");
    showNotices(planned);
    showWeek();
    if (calendar) offerCalendar();
  }

  // A script's load event follows at once on its running, so the data that it left is its own.
  function load(source) {
    return (source.loading ??= new Promise((resolve) => {
      const onload = () => resolve((source.data = window.timetableLoaded));
      const onerror = () => resolve((source.hasFailed = true));
      document.head.append(make("script", { src: source.file, onload, onerror }));
    }));
  }

  const loadChosen = () => Promise.all([group, ...chosenCourses()].filter(Boolean).map(load));

  async function change(action) {
    action();
    unknown = [];
    const query = [...(group ? [["group", group.name]] : []), ...[...courses].map((name) => ["course", name]), ...[...sections].map((name) => ["section", name])];
    history.replaceState(null, "", `?${new URLSearchParams(query)}${location.hash}`);
    await loadChosen();
    show();
  }

  function dropUnknownSections() {
    if (chosenCourses().some((course) => !course.data)) return;
    const gone = [...sections].filter((name) => !loadedCourses().some((course) => sectionNamed(course, name)));
    for (const name of gone) sections.delete(name);
    unknown.push(...gone);
  }

  const page = { plans: planElements(classesUnder), dayOn: (column) => dateElement(column, classesOn(column)) };
  window.timetableOwnPage = page;
  byId("own").append(...page.plans);

  byId("choosing").hidden = false;
  document.querySelector(".choice").addEventListener("submit", (event) => {
    event.preventDefault();
    byId("offered").querySelector("input:not(:checked)")?.click();
  });
  byId("find").addEventListener("input", offerCourses);
  byId("group").value = group?.name ?? "";
  byId("group").addEventListener("change", ({ target }) => change(() => (group = known.group.get(target.value))));
  addEventListener("DOMContentLoaded", async () => {
    await loadChosen();
    dropUnknownSections();
    // A bookmark opens on its week. A link from the page of one group or course is only a beginning.
    byId("choosing").open = [...asked].length < 2 || unknown.length > 0 || unfinishedCourses().length > 0;
    show();
  });
})();
