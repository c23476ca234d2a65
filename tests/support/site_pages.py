"""What a page of the site shows."""

# Run in the browser: the date, period and title of each class that is held, in every week
SHOWN = """() => window.timetableWeeks.flatMap((week, i) => {
    const select = document.getElementById("week");
    select.selectedIndex = i + 1;
    select.dispatchEvent(new Event("change"));
    return [...document.querySelectorAll(".card:not(.gone)")].map((card) => {
        const name = card.closest(".day").querySelector("h2 bdi").textContent;
        const period = (card.parentNode.style.getPropertyValue("--row") - 2) >> 1;
        const isRest = card.textContent.includes("continued");
        const { date } = week.columns.find((one) => one.name === name);
        return isRest ? [] : [[date, period, card.querySelector("h3").textContent]];
    }).flat();
})"""
