// Drawing rows and the axis. Users' text only ever becomes text nodes.

/**
 * Times from `from` to `to` lie between the places `left` and `right`; each column of figures is `column` wide.
 * @typedef {{from: number, to: number, left: number, right: number, width: number, column: number,
 *   isFound: ?(bar: Bar) => boolean}} Frame
 */

const ROW_HEIGHT = 20;
const AXIS_HEIGHT = data.calendar ? 38 : 22;
const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: "11px Helvetica, Arial, sans-serif" });

/** @type {(text: string) => number} */
const widthOf = (text) => ruler.measureText(text).width;

/** @type {(frame: Frame, time: number) => number} */
const xOf = ({ from, to, left, right }, time) => left + (right - left) * Math.min(1, Math.max(0, (time - from) / (to - from)));

/** @type {(parent: Element, name: string, attributes: Object, text?: string) => Element} */
function add(parent, name, attributes, text = "") {
  const element = document.createElementNS(parent.namespaceURI, name);
  Object.entries(attributes).forEach(([attribute, value]) => element.setAttribute(attribute, value));
  element.textContent = text;
  return parent.appendChild(element);
}

/** @type {(text: string, room: number) => string} */
function shortened(text, room) {
  const letters = [...text].slice(0, Math.max(0, room / 3));
  while (letters.length > 0 && widthOf(letters.join("") + "…") > room) letters.pop();
  return widthOf(text) <= room ? text : letters.join("") + "…".repeat(letters.length > 0);
}

/** Draws the axis, and returns the places of the grid's lines. @type {(svg: Element, frame: Frame) => number[]} */
function drawAxis(svg, frame) {
  const most = Math.max(2, (frame.right - frame.left) / 90);
  const lines = [...(data.calendar ? [dateTicks(frame.from, frame.to, most)] : []), numberTicks(frame.from, frame.to, most)];
  lines.forEach((ticks, line) => {
    let freeUntil = frame.width;
    for (const { time, label } of ticks.toReversed()) {
      const [x, reach] = [xOf(frame, time), widthOf(label) / 2 + 4];
      if (x + reach > freeUntil || x < reach) continue;
      add(svg, "text", { x, y: 14 + 16 * line, "text-anchor": "middle", class: "tick" }, label);
      freeUntil = x - reach;
    }
  });
  return lines[0].map(({ time }) => xOf(frame, time));
}

/** @type {(parent: Element, frame: Frame, figures: string[], attributes: Object) => void} */
function drawFigures(parent, frame, figures, attributes) {
  figures.forEach((figure, column) => {
    add(parent, "text", { x: frame.right + (column + 1) * frame.column, "text-anchor": "end", ...attributes }, figure);
  });
}

/** @type {(svg: Element, frame: Frame, row: Row, top: number) => Element} */
function drawRow(svg, frame, row, top) {
  const group = add(svg, "g", { transform: `translate(0 ${top})`, class: row.members ? "row group" : "row" });
  const box = (/** @type {number} */ x, /** @type {number} */ end, /** @type {Object} */ attributes) =>
    add(group, "rect", { x, y: 2, width: end - x, height: ROW_HEIGHT - 4, ...attributes });
  box(0, frame.width, { fill: "transparent" });
  add(group, "path", { d: `M0 0H${frame.width}`, class: row.startsGroup ? "rule" : "faint" });
  const name = add(group, "text", { x: frame.left - 8, y: 14, "text-anchor": "end", class: "name" }, shortened(row.label, frame.left - 12));
  if (name.textContent !== row.label) add(name, "title", {}, row.label);

  const orders = row.orders ?? [];
  const late = orders.filter((order) => order.isLate);
  drawFigures(group, frame, frame.column > 0 ? (row.figures ?? []) : [], { y: 14, class: late.length > 0 ? "alert" : "" });
  const released = orders.reduce((least, order) => Math.min(least, order.release ?? 0), Infinity);
  if (orders.length > 0) box(xOf(frame, released), xOf(frame, orders.at(-1).completion), { class: "open" });
  const firstDue = late.reduce((least, order) => Math.min(least, order.due), Infinity);
  if (late.length > 0) box(xOf(frame, firstDue), xOf(frame, late.at(-1).completion), { class: "late" });
  const due = row.members ? null : (orders[0]?.due ?? null);
  if (due !== null && frame.from <= due && due <= frame.to) add(group, "path", { d: `M${xOf(frame, due)} 0v${ROW_HEIGHT}`, class: "due" });

  const spans = [];
  // By layer: work covers the slivers of setups, and what is found or critical covers the rest.
  const layers = [[], [], []];
  for (const bar of row.bars) {
    if (bar.end < frame.from || bar.start > frame.to) continue;
    const x = xOf(frame, bar.start);
    const span = { bar, x, end: Math.max(xOf(frame, bar.end), x + 2), isFound: frame.isFound?.(bar) };
    const layer = layers[span.isFound || bar.isCritical || bar.isFrozen ? 2 : bar.isSetup ? 0 : 1];
    // A bar that adds less than a point to its neighbour is not seen.
    if (Math.abs(span.end - (layer.at(-1)?.end ?? -1)) < 1) continue;
    layer.push(span);
    spans.push(span);
  }
  for (const { bar, x, end, isFound } of layers.flat()) {
    const plain = end - x >= 4 || orders.length === 1 ? "outlined" : "";
    const outline = isFound ? "found" : bar.isCritical ? "critical" : bar.isFrozen ? "frozen" : plain;
    const style = `bar ${outline} ${isFound === false ? "dimmed" : ""}`;
    add(box(x, end, { fill: bar.paint, class: style }), "title", {}, tipOf(bar));
  }
  // A release date opens a bracket, and a deadline closes it.
  for (const [name, hook] of row.members ? [] : [["release", 4], ["deadline", -4]]) {
    const time = orders[0]?.[name];
    if (time === undefined || time < frame.from || time > frame.to) continue;
    add(group, "path", { d: `M${xOf(frame, time) + hook} 1h${-hook}v${ROW_HEIGHT - 2}h${hook}`, class: name });
  }
  drawLabels(group, frame, row, spans);
  return group;
}

/**
 * Inside each bar where it fits. In an order's row the others stand beside their bars, as one list where those are close.
 * @type {(group: Element, frame: Frame, row: Row, spans: {bar: Bar, x: number, end: number}[]) => void}
 */
function drawLabels(group, frame, row, spans) {
  /** @type {(text: string, x: number, style?: string) => void} */
  const write = (text, x, style = "label") => text && add(group, "text", { x, y: 14, class: style }, text);
  let [waiting, free, freeEnd] = [[], frame.left, spans[0]?.x];
  spans.forEach(({ bar, x, end }, index) => {
    const name = row.name ? row.name(bar) : bar.label;
    if (name !== "" && end - x > 6 && widthOf(name) + 2 <= end - x) write(name, (x + end - widthOf(name)) / 2);
    else if (name !== "" && row.orders?.length === 1) waiting.push(name);
    const [next, isLast] = [spans[index + 1]?.x ?? frame.right, index + 1 === spans.length];
    const [before, after] = [freeEnd - free - 6, next - end - 6];
    if (after < 10 && !isLast) return;
    const text = isLast ? shortened(waiting.join(", "), Math.max(before, after)) : waiting.join(", ");
    const width = text === "" ? 0 : widthOf(text);
    if (text !== "" && width > Math.max(before, after)) return;
    write(text, width <= before ? freeEnd - 3 - width : end + 3, "label beside");
    [waiting, free, freeEnd] = [[], width <= before ? end : end + width + 6, next];
  });
}
