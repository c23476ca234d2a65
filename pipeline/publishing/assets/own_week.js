// Classes from my/index.js and its neighbours, laid out as the days and plans of any other page.
window.timetableOwnWeek = (() => {
  const DAY_WIDTH = 12; // columns of the grid
  const MOST_LANES = 4;
  const { labels, plans, bells, bellsOn } = window.timetableOwn;
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

  const atOnce = (a, b) => a.day === b.day && a.start < b.end && b.start < a.end && a.weeks.some((week) => b.weeks.includes(week));

  // Two classes of the group are no clash: they are for different subgroups.
  const clash = (a, b) => a !== b && (a.isChosen || b.isChosen) && !a.isGone && !b.isGone && atOnce(a, b);

  // A period is two rows: the upper for odd weeks, and the lower for even ones.
  function boxOf(one, hasHalves) {
    const only = (parity) => hasHalves && one.end - one.start === 1 && one.weeks.every((week) => week % 2 === parity);
    return { top: 2 * one.start + only(0), bottom: 2 * one.end - only(1), classes: [one] };
  }

  // Boxes that overlap, directly or through others.
  function clustersOf(boxes) {
    const clusters = [];
    let bottom = 0;
    for (const box of boxes.sort((a, b) => a.top - b.top || b.bottom - a.bottom)) {
      if (box.top >= bottom) clusters.push([]);
      clusters.at(-1).push(box);
      bottom = Math.max(bottom, box.bottom);
    }
    return clusters;
  }

  // They stand side by side. Too many for that share one box.
  function inLanes(cluster) {
    const bottoms = [];
    for (const box of cluster) {
      box.lane = [...bottoms, 0].findIndex((bottom) => bottom <= box.top);
      bottoms[box.lane] = box.bottom;
    }
    if (bottoms.length <= MOST_LANES) return cluster.map((box) => ({ ...box, lanes: bottoms.length }));
    return [{ top: cluster[0].top, bottom: Math.max(...bottoms), classes: cluster.flatMap((box) => box.classes), lane: 0, lanes: 1 }];
  }

  function boxElement({ top, bottom, lane, lanes, classes }, all) {
    const across = DAY_WIDTH / lanes;
    const element = make("div", { className: "box" });
    element.style.cssText = `--row: ${2 + top}; --down: ${bottom - top}; --left: ${lane * across}; --across: ${across}`;
    for (const one of classes) {
      element.insertAdjacentHTML("beforeend", one.card);
      if (all.some((other) => clash(one, other))) {
        element.lastElementChild.classList.add("clash");
        element.lastElementChild.prepend(make("p", { className: "clash-label", textContent: labels.clash }));
      }
    }
    return element;
  }

  function dayElement(name, classes, { html, differing }, hasHalves) {
    const boxes = clustersOf(classes.map((one) => boxOf(one, hasHalves))).flatMap(inLanes);
    const [first, end] = [Math.min(...classes.map((one) => one.start)), Math.max(...classes.map((one) => one.end))];
    const heading = make("h2");
    heading.append(make("bdi", { textContent: name }));
    if (differing.some((period) => first <= period && period < end)) heading.append(" ", make("small", { textContent: labels.own_bells }));
    const section = make("section", { className: "day" });
    section.dataset.share = boxes.length ? (0.4 + 0.6 * Math.max(...boxes.map((box) => box.lanes))).toFixed(1) : 0.75;
    section.append(heading);
    for (let period = first; period < end; period++) {
      section.insertAdjacentHTML("beforeend", html[period] ?? "");
      section.append(...boxes.filter((box) => box.top >> 1 === period).map((box) => boxElement(box, classes)));
    }
    if (!boxes.length) section.append(make("p", { className: "free", textContent: labels.no_classes }));
    return section;
  }

  function gridsOf(plan, classes) {
    const days = plan.days.map(([name, set], day) => dayElement(name, classes.filter((one) => one.day === day), bells[set], plan.weeks > 1));
    const across = Math.ceil(days.length / plan.grids);
    const grids = [];
    while (days.length) {
      const own = days.splice(0, across);
      const grid = make("div", { className: "grid", innerHTML: plan.side });
      own.forEach((day, i) => day.style.setProperty("--first", 2 + DAY_WIDTH * i));
      grid.style.setProperty("--columns", own.map((day) => `repeat(${DAY_WIDTH}, minmax(0, ${day.dataset.share}fr))`).join(" "));
      grid.style.setProperty("--rows", 2 * plan.periods);
      grid.append(...own);
      grids.push(grid);
    }
    return grids;
  }

  // The latest first, as dates.js takes them. Runs that have the week alike share an element.
  function planElements(classesUnder) {
    const alike = new Map();
    for (const plan of plans) {
      const element = make("div", { className: "plan" });
      element.append(...gridsOf(plan, classesUnder(plan.run)));
      if (!alike.has(element.innerHTML)) alike.set(element.innerHTML, { element, own: [] });
      alike.get(element.innerHTML).own.push(plan);
    }
    return [...alike.values()].map(({ element, own }, position) => {
      const stretches = own.flatMap((plan) => plan.stretches).sort();
      element.dataset.runs = own.map((plan) => plan.run).join(" ");
      if (position && stretches.length) element.dataset.until = stretches.at(-1)[1];
      if (alike.size > 1) element.prepend(make("h2", { className: "dates", textContent: stretches.map((one) => one[2]).join(", ") }));
      return element;
    });
  }

  // On one date everything is of the same day and week.
  function dateElement({ date, name }, classes) {
    return dayElement(name, classes.map((one) => ({ ...one, day: 0, weeks: [0] })), bells[bellsOn[date]], false);
  }

  return { make, clash, planElements, dateElement };
})();
