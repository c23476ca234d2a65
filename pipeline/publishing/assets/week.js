// What a week's page gains from scripts: a choice of week, and fitting the sheet.
// In a term with dates, dates.js offers the weeks.
(() => {
  const DAY = 86400000;
  const select = document.getElementById("week");
  const { count, start, zone, now } = select.dataset;
  const weekOne = Date.parse(start); // NaN for a term without a first day
  const today = dateOnCampus();
  const thisWeek = Math.floor((today - weekOne) / (7 * DAY)) + 1;

  function dateOnCampus() {
    const format = (timeZone) => Date.parse(new Date().toLocaleDateString("sv", { timeZone }));
    try {
      return format(zone || undefined);
    } catch {
      return format(undefined); // the browser does not know the zone
    }
  }

  function offerWeeks() {
    const dates = new Intl.DateTimeFormat(document.documentElement.lang, { day: "numeric", month: "short", timeZone: "UTC" });
    for (let week = 1; week <= count; week++) {
      const first = weekOne + (week - 1) * 7 * DAY;
      const parts = [`${select.getAttribute("aria-label")} ${week}`];
      if (start) parts.push(week === thisWeek ? now : dates.formatRange(first, first + 6 * DAY));
      select.add(new Option(parts.join(" · "), week));
    }
    select.hidden = !document.querySelector("[data-weeks]");
    select.addEventListener("change", () => {
      for (const card of document.querySelectorAll("[data-weeks]")) {
        card.classList.toggle("away", select.value !== "" && !card.dataset.weeks.split(" ").includes(select.value));
      }
    });
  }

  // The print styles are switched on for a moment, to measure the page as it will be on paper.
  function fitSheet() {
    const [phone, paper] = ["phone", "paper"].map((id) => document.getElementById(id));
    const [phoneMedia, paperMedia] = [phone.media, paper.media];
    [phone.media, paper.media] = ["not all", "all"];
    let [small, large] = [4, 12]; // points; a year of many groups may need more pages
    while (large / small > 1.04) {
      const size = Math.sqrt(small * large);
      [small, large] = fitsAt(size) ? [size, large] : [small, size];
    }
    document.body.style.setProperty("--paper-font", `${small}pt`);
    [phone.media, paper.media] = [phoneMedia, paperMedia];
  }

  function fitsAt(points) {
    const body = document.body;
    body.style.setProperty("--paper-font", `${points}pt`);
    return body.offsetHeight <= parseFloat(getComputedStyle(body).minHeight) + 1 && (points < 8 || !wordIsBroken());
  }

  function wordIsBroken() {
    document.body.style.overflowWrap = "normal";
    const broken = [...document.querySelectorAll(".card h3")].some((title) => title.scrollWidth > title.clientWidth);
    document.body.style.overflowWrap = "";
    return broken;
  }

  window.timetableToday = new Date(today).toISOString().slice(0, 10);
  if (count) offerWeeks();
  addEventListener("beforeprint", fitSheet);
})();
