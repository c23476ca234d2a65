// One week with its dates. Each column is the page's own day for that date if it has one, else its plan's day.
(() => {
  const DAY_WIDTH = 12; // columns of the grid
  const { timetableWeeks: weeks, timetableToday: today } = window;
  const select = document.getElementById("week");
  const labels = select.dataset;
  // The student's own page makes its plans and days itself, and says when they have changed.
  const page = window.timetableOwnPage ?? {
    plans: [...document.querySelectorAll(".plan")],
    dayOn: ({ date }) => document.querySelector(`template[data-date="${date}"]`)?.content.firstElementChild,
  };
  const view = make("div");

  function make(tag, properties) {
    return Object.assign(document.createElement(tag), properties);
  }

  const planOf = (run) => page.plans.find((plan) => plan.dataset.runs.split(" ").includes(String(run)));
  const weekOf = (date) => weeks.find((week) => week.columns.some((column) => column.date === date));
  const number = (element, name) => Number(element.style.getPropertyValue(name));

  function plannedDay({ run, week, day }) {
    const section = planOf(run).querySelectorAll(".day")[day].cloneNode(true);
    for (const card of section.querySelectorAll("[data-weeks]")) {
      if (!card.dataset.weeks.split(" ").includes(String(week))) card.remove();
    }
    for (const box of section.querySelectorAll(".box")) {
      if (!box.children.length) box.remove();
      else if (number(box, "--down") === 1) fillPeriod(box);
    }
    trimBells(section);
    return section;
  }

  // The other half of the period is for the other weeks.
  function fillPeriod(box) {
    box.style.setProperty("--row", number(box, "--row") & ~1);
    box.style.setProperty("--down", 2);
  }

  function trimBells(section) {
    const boxes = [...section.querySelectorAll(".box")];
    const first = Math.min(...boxes.map((box) => number(box, "--row")));
    const end = Math.max(...boxes.map((box) => number(box, "--row") + number(box, "--down")));
    for (const bell of section.querySelectorAll(".bell")) {
      if (number(bell, "--row") < first || number(bell, "--row") >= end) bell.remove();
    }
  }

  function emptyDay() {
    const section = make("section", { className: "day" });
    section.dataset.share = 0.75;
    section.append(make("h2"), make("p", { className: "free", textContent: labels.free }));
    return section;
  }

  function dayOn(column) {
    const found = page.dayOn(column)?.cloneNode(true) ?? (column.week && plannedDay(column));
    const section = found && found.querySelector(".card") ? found : emptyDay();
    const isToday = column.date === today;
    const heading = section.querySelector("h2");
    const lines = [column.label, column.note, heading.querySelector("small")?.textContent];
    heading.replaceChildren(make("bdi", { textContent: column.name }));
    for (const textContent of lines.filter(Boolean)) heading.append(" ", make("small", { textContent, dir: "auto" }));
    if (isToday) heading.querySelector("small").append(make("span", { className: "screen", textContent: `, ${labels.today}` }));
    section.classList.toggle("today", isToday);
    section.classList.toggle("closed", !column.week);
    return section;
  }

  function gridOf(week) {
    const model = planOf(week.run).querySelector(".grid");
    const grid = model.cloneNode(false);
    const isShown = (column) => column.is_usual || page.dayOn(column)?.querySelector(".card");
    const days = week.columns.filter(isShown).map(dayOn);
    days.forEach((day, i) => day.style.setProperty("--first", 2 + DAY_WIDTH * i));
    grid.style.setProperty("--columns", days.map((day) => `repeat(${DAY_WIDTH}, minmax(0, ${day.dataset.share}fr))`).join(" "));
    grid.append(...[...model.querySelectorAll(".period")].map((period) => period.cloneNode(true)), ...days);
    return grid;
  }

  // The address holds the choice, as any date of the week or "all". With neither, it is this week.
  function show() {
    const asked = location.hash.slice(1);
    const week = asked === "all" ? undefined : (weekOf(asked) ?? weekOf(today));
    const position = weeks.indexOf(week);
    select.selectedIndex = position + 1;
    previous.disabled = position < 1;
    next.disabled = position === weeks.length - 1;
    document.getElementById("halves")?.toggleAttribute("hidden", Boolean(week));
    if (week) view.replaceChildren(make("h2", { className: "dates", textContent: `${week.title} · ${week.label}` }), gridOf(week));
    else view.replaceChildren(...plansToCome());
    for (const link of view.querySelectorAll('a[href^="../"]')) {
      const page = link.getAttribute("href").split("#")[0];
      link.setAttribute("href", asked === "all" || weekOf(asked) ? `${page}#${asked}` : page);
    }
  }

  const plansToCome = () => page.plans.filter((plan) => !weekOf(today) || !(plan.dataset.until < today));

  function choose(index) {
    history.replaceState(null, "", `#${select.options[index].value || "all"}`);
    show();
  }

  function stepper(textContent, title, step) {
    return make("button", { className: "button", textContent, title, ariaLabel: title, onclick: () => choose(select.selectedIndex + step) });
  }

  const [previous, next] = [stepper("‹", labels.previous, -1), stepper("›", labels.next, 1)];
  for (const week of weeks) {
    select.add(new Option(`${week.title} · ${week === weekOf(today) ? labels.now : week.label}`, week.columns[0].date));
  }
  const chooser = make("div", { className: "chooser" });
  select.before(chooser);
  chooser.append(previous, select, next);
  select.hidden = false;
  select.addEventListener("change", () => choose(select.selectedIndex));
  addEventListener("hashchange", () => {
    if (location.hash === "#content") return; // the link that skips the header
    show();
    scrollTo(0, 0);
  });
  addEventListener("timetablechange", show);
  page.plans[0].before(view);
  for (const plan of page.plans) plan.remove();
  show();
})();
