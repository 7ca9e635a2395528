// The page is complete without this script, which adds the tip, the keys, folding, the filter and the zoom.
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
const folds = new Set();
let shown = tasks;
let marked = [];
let scrolledTo = 0;

const titleOf = (task) => task.querySelector(".name").firstChild.textContent.trim();
const textsOf = (task, cells) => [...task.querySelectorAll(cells)].map((cell) => cell.textContent);
const levelOf = (task) => Number(task.getAttribute("aria-level") ?? 1) - 1;
const isSummary = (task) => task.classList.contains("summary");

// Each link into a row: the row that it comes from, and its kind and lag unless it is a plain one.
function linksInto(task) {
  const links = (task.dataset.after ?? "").split(";").filter(Boolean);
  return links.map((link) => link.split(":")).map(([id, words]) => ({ source: byId(id), words }));
}

// The summary that holds each row.
const parents = new Map();
const path = [];
for (const task of tasks) {
  parents.set(task, path[levelOf(task) - 1]);
  path[levelOf(task)] = task;
}

function* summariesOver(task) {
  for (let parent = parents.get(task); parent; parent = parents.get(parent)) yield parent;
}

function tipLines(task) {
  const { why, free, span, details } = task.dataset;
  const [duration, float] = textsOf(task, ".amount");
  const [team] = textsOf(task, ".team");
  const before = linksInto(task);
  const named = ({ source, words }) => `${titleOf(source)} ${words}`.trim();
  const names = before.slice(0, MOST_LISTED).map(named).join("; ");
  const more = before.length > MOST_LISTED ? ` and ${before.length - MOST_LISTED} more` : "";
  return [
    titleOf(task),
    why && `${why[0].toUpperCase()}${why.slice(1)}.`,
    `From ${span ?? textsOf(task, ".when").join(" to ")}, duration ${duration}`,
    task.classList.contains("critical") ? "On the critical chain" : float && `Float ${float}, free float ${free}`,
    ...(details ?? "").split("|"),
    team && `Uses ${team}`,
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
  for (const { source } of linksInto(task)) mark(source, "before");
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
    for (const summary of summariesOver(task)) fold(summary, false);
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

function fold(summary, folded) {
  summary.querySelector(".fold").setAttribute("aria-expanded", !folded);
  if (folded) folds.add(summary);
  else folds.delete(summary);
}

// A search finds rows under folded summaries too, and shows the summaries over them.
function filter() {
  const wanted = byId("search").value.trim().toLowerCase();
  const onlyChain = byId("only-chain").checked;
  const matches = (task) => textsOf(task, ".name, .team").join("\n").toLowerCase().includes(wanted);
  const isFound = (task) => [task, ...summariesOver(task)].some(matches);
  const isOpen = (task) => ![...summariesOver(task)].some((summary) => folds.has(summary));
  const work = tasks.filter((task) => !isSummary(task));
  const found = work.filter((task) => (!onlyChain || task.classList.contains("critical")) && (!wanted || isFound(task)));
  const kept = new Set(found.flatMap((task) => [task, ...summariesOver(task)]));
  for (const task of tasks) task.hidden = !kept.has(task) || !(wanted || isOpen(task));
  shown = tasks.filter((task) => !task.hidden);
  for (const block of gantt.querySelectorAll(".block")) {
    const rows = block.querySelectorAll(".task:not([hidden])").length;
    block.style.setProperty("--rows", rows);
    block.hidden = !rows;
  }
  byId("shown").textContent = found.length < work.length ? `${found.length.toLocaleString("en")} of ${total}` : total;
  hideTip();
  followBars();
  drawLinks();
}

// The bars run down a diagonal, so a zoomed chart scrolls sideways to keep up with its top row.
function followBars() {
  const top = Math.floor(gantt.scrollTop / (shown[0]?.offsetHeight || 1));
  const first = shown.slice(top).find((task) => !isSummary(task));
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
  if (event.target.matches(".summary") && ["ArrowLeft", "ArrowRight", "Enter", " "].includes(event.key)) {
    event.preventDefault();
    fold(event.target, { ArrowLeft: true, ArrowRight: false }[event.key] ?? !folds.has(event.target));
    filter();
    return;
  }
  const task = event.target.matches(".task") && destination(event.target, event.key);
  if (!task) return;
  event.preventDefault();
  goTo(task);
});
gantt.addEventListener("click", ({ target }) => {
  const summary = target.closest(".label")?.closest(".summary");
  if (!summary) return;
  fold(summary, !folds.has(summary));
  filter();
});
document.querySelector("main").addEventListener("click", (event) => {
  const link = event.target.closest(".listing a");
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
byId("levels")?.addEventListener("change", ({ target }) => {
  for (const summary of tasks.filter(isSummary)) fold(summary, levelOf(summary) >= Number(target.value));
  filter();
});
byId("columns").addEventListener("change", ({ target }) => document.body.classList.toggle("bare", !target.checked));
byId("zoom")?.addEventListener("change", ({ target }) => zoom(target.value));
document.querySelector(".controls").hidden = false;
