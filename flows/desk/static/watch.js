// Follows a run until it ends, and then goes to its page.
import { follow, get, showProblems } from "/static/desk.js";

const EVERY_MILLISECONDS = 700;
const panel = document.getElementById("progress");

async function look() {
  const answer = await get(panel.dataset.address);
  if (answer?.go) return follow(answer);
  if (answer) {
    showProblems([]);
    panel.innerHTML = answer.html; // escaped by its template
  }
  setTimeout(look, EVERY_MILLISECONDS);
}

setTimeout(look, EVERY_MILLISECONDS);
