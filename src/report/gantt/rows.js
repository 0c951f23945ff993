// The chart's data, and the rows that are made of it.

/**
 * @typedef {{start: number, end: number, paint: string, order?: number, product?: number, isSetup?: boolean,
 *   label: string, description: string, isCritical?: boolean, isFrozen?: boolean}} Bar
 * @typedef {{id: string, completion: number, due: ?number, release?: number, deadline?: number,
 *   isLate: boolean, figures: string[]}} Order
 * @typedef {{label: string, bars: Bar[], startsGroup?: boolean, orders?: Order[], figures?: string[],
 *   name?: (bar: Bar) => string, members?: Row[]}} Row
 * @typedef {{end: number, axisName: string, paints: string[], orders: Order[], products: string[],
 *   lanes: {label: string, startsGroup: boolean, bars: any[][]}[], calendar: ?{unit: number, starts: number[][]}}} Data
 */

/** @type {Data} */
const data = JSON.parse(document.getElementById("data").textContent);
const hasOrders = data.orders.length > 0;
const hasDueDates = data.orders.some((order) => order.due !== null);

/** @type {(packed: any[]) => Bar} */
function unpack([start, end, paint, first, second, flag]) {
  const bar = { start, end, paint: data.paints[paint] };
  if (typeof first === "string") return { ...bar, label: first, description: second, isCritical: flag === 1 };
  const [order, product, isSetup] = [data.orders[first].id, data.products[second], flag === 1];
  const description = isSetup ? `setup for ${product}` : `${product} for ${order}${flag === 2 ? ", frozen" : ""}`;
  return { ...bar, order: first, product: second, isSetup, isFrozen: flag === 2, label: isSetup ? "" : order, description };
}

/** @type {Row[]} */
const equipment = data.lanes.map((lane) => ({ ...lane, bars: lane.bars.map(unpack) }));

/** The rows below the machines, from the last machine's bars. @type {(by: string) => Row[]} */
function rowsBy(by) {
  if (!hasOrders) return equipment;
  const bars = equipment.at(-1).bars.filter((bar) => bar.order !== undefined);
  if (by === "product") {
    const rows = data.products.map((label) => ({ label, bars: [] }));
    bars.forEach((bar) => rows[bar.product].bars.push(bar));
    return rows.sort((a, b) => a.bars[0].start - b.bars[0].start);
  }
  const name = (/** @type {Bar} */ bar) => data.products[bar.product];
  const rows = data.orders.map((order) => ({ label: order.id, bars: [], orders: [order], figures: order.figures, name }));
  bars.forEach((bar) => bar.isSetup || rows[bar.order].bars.push(bar));
  return rows.sort((a, b) => a.orders[0].completion - b.orders[0].completion);
}

/** `size` rows in each. @type {(rows: Row[], size: number, noun: string) => Row[]} */
function grouped(rows, size, noun) {
  return Array.from({ length: Math.ceil(rows.length / size) }, (_, place) => {
    const members = rows.slice(place * size, (place + 1) * size);
    const orders = members.flatMap((row) => row.orders ?? []);
    const late = hasDueDates ? [String(orders.filter((order) => order.isLate).length)] : [];
    return {
      label: `${noun}s ${place * size + 1} to ${place * size + members.length}`,
      bars: members.flatMap((row) => row.bars).sort((a, b) => a.start - b.start),
      figures: orders.length > 0 ? [orders.at(-1).figures[0], ...late] : [],
      name: () => "",
      orders,
      members,
    };
  });
}

/**
 * Tells the bars of the orders, or a foundry's jobs, that `text` finds. A whole id hides those that only contain it.
 * @type {(text: string) => ?(bar: Bar) => boolean}
 */
function finder(text) {
  const wanted = text.trim().toLowerCase();
  if (wanted === "") return null;
  const ids = [...new Set(equipment.flatMap((lane) => lane.bars.map((bar) => bar.label)))];
  const whole = ids.filter((id) => id.toLowerCase() === wanted);
  const found = new Set(whole.length > 0 ? whole : ids.filter((id) => id.toLowerCase().includes(wanted)));
  return (bar) => found.has(bar.label);
}
