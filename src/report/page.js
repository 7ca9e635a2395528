// The page is complete without this script, which adds the tip, the keys, the filter and the zoom.
// Users' text is only ever moved with textContent.
"use strict";

const MOST_LISTED = 6;
const byId = (id) => document.getElementById(id);
const gantt = byId("gantt");
const tip = byId("tip");
const tasks = [...gantt.querySelectorAll(".task")];
const scrollers = [...document.querySelectorAll(".scroller")];
const resources = new Map([...document.querySelectorAll(".resource")].map((row) => [row.dataset.name, row]));
const total = byId("shown").textContent;
let shown = tasks;
let marked = [];
let scrolledTo = 0;

const titleOf = (task) => task.querySelector(".name").firstChild.textContent.trim();
const predecessorsOf = (task) => (task.dataset.after ?? "").split(" ").filter(Boolean).map(byId);

function tipLines(task) {
  const { why, uses, facts } = task.dataset;
  const [duration, float, freeFloat] = facts.split(" ");
  const [start, finish] = [...task.querySelectorAll(".when")].map((cell) => cell.textContent);
  const before = predecessorsOf(task);
  const names = before.slice(0, MOST_LISTED).map(titleOf).join("; ");
  const more = before.length > MOST_LISTED ? ` and ${before.length - MOST_LISTED} more` : "";
  return [
    titleOf(task),
    `${why[0].toUpperCase()}${why.slice(1)}.`,
    `From ${start} to ${finish}, duration ${duration}`,
    task.classList.contains("critical") ? "On the critical chain" : `Float ${float}, free float ${freeFloat}`,
    uses && `Uses ${uses}`,
    names && `Predecessors: ${names}${more}`,
  ].filter(Boolean);
}

function mark(element, name) {
  element?.classList.add(name);
  marked.push(element);
}

function hideTip() {
  for (const element of marked) {
    element?.classList.remove("active", "cause", "before");
    element?.removeAttribute("aria-describedby");
  }
  marked = [];
  tip.hidden = true;
}

function showTip(task) {
  hideTip();
  mark(task, "active");
  mark(byId(task.dataset.waits), "cause");
  mark(resources.get(task.dataset.resource), "cause");
  for (const other of predecessorsOf(task)) mark(other, "before");
  task.setAttribute("aria-describedby", "tip");
  tip.replaceChildren(
    ...tipLines(task).map((textContent) => Object.assign(document.createElement("p"), { textContent })),
  );
  tip.hidden = false;
  placeTip(task);
}

// Below the bar where there is room, since what an activity waits for is drawn above it.
function placeTip(task) {
  const bar = task.querySelector(".bar").getBoundingClientRect();
  const below = bar.bottom + 10;
  const top = below + tip.offsetHeight < innerHeight ? below : bar.top - tip.offsetHeight - 10;
  const left = Math.min(bar.left + 12, document.documentElement.clientWidth - tip.offsetWidth - 8);
  tip.style.top = `${Math.max(top, 4)}px`;
  tip.style.left = `${Math.max(left, 4)}px`;
}

function followScroll() {
  const [task] = marked;
  if (!task) return;
  const { top } = task.getBoundingClientRect();
  const frame = gantt.getBoundingClientRect();
  if (top < Math.max(frame.top, 0) || top > Math.min(frame.bottom, innerHeight)) hideTip();
  else placeTip(task);
}

function goTo(task) {
  if (!task) return;
  if (task.hidden) {
    byId("search").value = "";
    byId("only-chain").checked = false;
    filter();
  }
  task.querySelector(".bar").scrollIntoView({ block: "nearest", inline: "nearest" });
  scrolledTo = gantt.scrollTop;
  task.focus({ preventScroll: true });
  showTip(task);
}

function destination(task, key) {
  if (key === "Enter") return byId(task.dataset.waits);
  const here = shown.indexOf(task);
  return shown[{ ArrowDown: here + 1, ArrowUp: here - 1, Home: 0, End: shown.length - 1 }[key]];
}

function filter() {
  const wanted = byId("search").value.trim().toLowerCase();
  const onlyChain = byId("only-chain").checked;
  for (const task of tasks) {
    const words = `${task.querySelector(".name").textContent}\n${task.dataset.uses}`.toLowerCase();
    task.hidden = !words.includes(wanted) || (onlyChain && !task.classList.contains("critical"));
  }
  shown = tasks.filter((task) => !task.hidden);
  for (const block of gantt.querySelectorAll(".block")) {
    const rows = block.querySelectorAll(".task:not([hidden])").length;
    block.style.setProperty("--rows", rows);
    block.hidden = !rows;
  }
  const filtered = gantt.classList.toggle("filtered", shown.length < tasks.length);
  byId("shown").textContent = filtered ? `${shown.length.toLocaleString("en")} of ${total}` : total;
  hideTip();
  followBars();
}

// The bars run down a diagonal, so a zoomed chart scrolls sideways to keep up with its top row.
function followBars() {
  const first = shown[Math.floor(gantt.scrollTop / (shown[0]?.offsetHeight || 1))];
  if (!first || document.body.dataset.zoom === "1") return;
  const left = first.querySelector(".label").getBoundingClientRect().right;
  const offset = first.querySelector(".bar").getBoundingClientRect().left - left;
  if (offset < 0 || offset > (gantt.getBoundingClientRect().right - left) / 2) gantt.scrollLeft += offset - 40;
}

function zoom(factor) {
  document.body.dataset.zoom = factor;
  document.body.style.setProperty("--zoom", factor);
  followBars();
}

// Moves rather than entries: rows that scroll under a resting pointer must not take the tip from the keys.
gantt.addEventListener("pointermove", ({ target }) => {
  const task = target.closest(".task");
  if (task && task !== marked[0]) showTip(task);
});
gantt.addEventListener("pointerleave", ({ pointerType }) => pointerType === "mouse" && hideTip());
gantt.addEventListener("focusin", ({ target }) => target.matches(".task") && showTip(target));
gantt.addEventListener("focusout", hideTip);
gantt.addEventListener("keydown", (event) => {
  if (event.key === "Escape") hideTip();
  const task = event.target.matches(".task") && destination(event.target, event.key);
  if (!task) return;
  event.preventDefault();
  goTo(task);
});
byId("chain").addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (!link) return;
  event.preventDefault();
  goTo(byId(link.hash.slice(1)));
});
gantt.addEventListener("scroll", () => {
  if (gantt.scrollTop !== scrolledTo) followBars();
  scrolledTo = gantt.scrollTop;
});
for (const scroller of scrollers) {
  scroller.addEventListener("scroll", () => {
    for (const other of scrollers) {
      if (Math.abs(other.scrollLeft - scroller.scrollLeft) > 1) other.scrollLeft = scroller.scrollLeft;
    }
  });
}
addEventListener("scroll", followScroll, true);
byId("search").addEventListener("input", filter);
byId("only-chain").addEventListener("change", filter);
byId("zoom")?.addEventListener("change", ({ target }) => zoom(target.value));
document.querySelector(".controls").hidden = false;
