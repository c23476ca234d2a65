// The buttons that need a script: subscribing to the page's calendar, and printing.
(() => {
  const calendar = document.getElementById("calendar");
  if (calendar?.protocol.startsWith("http")) {
    const href = calendar.href.replace(/^https?/, "webcal");
    Object.assign(document.getElementById("subscribe"), { href, hidden: false });
  }
  Object.assign(document.getElementById("print"), { hidden: false, onclick: () => print() });
})();
