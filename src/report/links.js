// The lines between the rows that are shown: those of the critical chain, and on request all of the file's.
// They are drawn in per cent across and rows down, so a distance in pixels depends on the chart's width.

const STUB = 7; // pixels that a link runs on before it turns
const links = gantt.querySelector(".links");
const placeOf = (task, point) => Number(task.dataset.at.split(" ")[point === "S" ? 0 : 1]);

function chainLines(rows) {
  const lines = shown.filter((task) => task.classList.contains("critical")).map((task) => {
    const source = byId(task.dataset.waits);
    if (!rows.has(source)) return "";
    const [from, to] = task.dataset.ends;
    return `M${placeOf(source, from)} ${rows.get(source)}V${rows.get(task)}H${placeOf(task, to)}`;
  });
  return lines.join("");
}

// A link leaves a finish to the right and a start to the left, and arrives from outside the bar too.
function route(from, to, kind, pixel) {
  const [outwards, inwards] = [kind[0] === "F" ? 1 : -1, kind[1] === "S" ? 1 : -1];
  const down = Math.sign(to.y - from.y);
  if (kind === "FS" && to.x > from.x - pixel && to.x < from.x + 2 * STUB * pixel) {
    const [x, y] = [to.x + 4 * pixel, to.y - 0.27 * down];
    return [`M${from.x} ${from.y}H${x}V${y}`, `M${x} ${y}l${-3 * pixel} ${-0.2 * down}h${6 * pixel}z`];
  }
  const [turn, approach] = [from.x + outwards * STUB * pixel, to.x - inwards * STUB * pixel];
  const direct = (approach - turn) * inwards >= 0;
  const detour = outwards === inwards ? `H${turn}V${to.y - 0.5 * down}H${approach}` : `H${approach}`;
  const line = `M${from.x} ${from.y}${direct ? `H${turn}` : detour}V${to.y}H${to.x}`;
  return [line, `M${to.x} ${to.y}l${-5 * inwards * pixel} -0.14v0.28z`];
}

function statedLines(rows) {
  const pixel = 100 / links.getBoundingClientRect().width;
  return shown.flatMap((task) =>
    linksInto(task)
      .filter(({ source }) => rows.has(source) && source !== task)
      .map(({ source, words }) => {
        const kind = words.slice(0, 2) || "FS";
        const from = { x: placeOf(source, kind[0]), y: rows.get(source) };
        return route(from, { x: placeOf(task, kind[1]), y: rows.get(task) }, kind, pixel);
      }),
  );
}

function drawLinks() {
  const rows = new Map(shown.map((task, number) => [task, number + 0.5]));
  const stated = byId("all-links").checked ? statedLines(rows) : [];
  links.setAttribute("viewBox", `0 0 100 ${shown.length || 1}`);
  byId("chain-links").setAttribute("d", chainLines(rows));
  byId("stated-links").setAttribute("d", stated.map(([line]) => line).join(""));
  byId("arrows").setAttribute("d", stated.map(([, arrow]) => arrow).join(""));
}

byId("all-links").addEventListener("change", drawLinks);
new ResizeObserver(() => byId("all-links").checked && drawLinks()).observe(gantt.querySelector(".overlay"));
