// One sender's message and noise against direction, with a named line toward each other node.

/* global NAMES, d3, part, placeOf, present */
/* exported ANGLES, createPattern */

/** In degrees. A row of antennas cannot tell a direction from its mirror image, so half a turn is all. */
const ANGLES = Array.from({ length: 361 }, (_, k) => k / 2);
const FLOOR_DB = -50;

// In pixels. The labels stand in rows above the curves.
const MARGIN = { left: 46, right: 18, top: 44, bottom: 22 };
const LABEL = { width: 38, height: 13 };

/**
 * Returns the function that shows a state.
 * @type {(sender: string) => (keys: Keys, pattern?: Pattern) => void}
 */
function createPattern(sender) {
  const box = part(`.pattern.${sender} .plot`);
  const svg = d3.select(box).append("svg");
  const [across, up, marks, curves] = ["axis", "axis", "marks", "curves"].map((name) =>
    svg.append("g").attr("class", name),
  );
  const x = d3.scaleLinear().domain([0, 180]);
  const y = d3.scaleLinear().domain([FLOOR_DB, 0]).clamp(true);
  const line = d3.line().digits(1);
  let redraw = () => {};

  new ResizeObserver(([{ contentRect: { width, height } }]) => {
    x.range([MARGIN.left, width - MARGIN.right]);
    y.range([height - MARGIN.bottom, MARGIN.top]);
    const angles = d3.axisBottom(x).tickValues([0, 45, 90, 135, 180]).tickFormat((angle) => `${angle}°`);
    const levels = d3.axisLeft(y).tickValues([-40, -20, 0]).tickFormat((level) => `${d3.format("d")(level)} dB`);
    across.attr("transform", `translate(0 ${y(FLOOR_DB)})`).call(angles.tickSize(4));
    up.attr("transform", `translate(${x(0)})`).call(levels.tickSizeInner(x(0) - x(180)).tickSizeOuter(0).tickPadding(5));
    redraw();
  }).observe(box);

  return function show(keys, pattern) {
    redraw = () => show(keys, pattern);
    curves
      .selectAll("path")
      .data(Object.entries(pattern ?? {}))
      .join("path")
      .attr("class", ([beam]) => `curve ${beam}-beam`)
      .attr("d", ([, shares]) => line(ANGLES.map((angle, k) => [x(angle), y(10 * Math.log10(shares[k] + 1e-30))])));

    const from = placeOf(keys, sender);
    const others = pattern ? present(keys).filter((node) => node !== sender) : [];
    const bearings = others.map((node) => {
      const to = placeOf(keys, node);
      return x(Math.abs((Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI));
    });
    const heights = rowsOf(bearings).map((row) => MARGIN.top - 6 - LABEL.height * Math.min(row, 2));
    marks
      .selectAll("path")
      .data(others)
      .join("path")
      .attr("class", (node) => node)
      .attr("d", (_, k) => `M${bearings[k]} ${heights[k] + 2}V${y(FLOOR_DB)}`);
    marks
      .selectAll("text")
      .data(others, String)
      .join((enter) => enter.append("text").attr("class", (node) => node).text((node) => NAMES[node]))
      .attr("x", (_, k) => bearings[k])
      .attr("y", (_, k) => heights[k]);
  };
}

/**
 * For each label, the lowest row in which it is clear of those before it.
 * @type {(centres: number[]) => number[]}
 */
function rowsOf(centres) {
  /** @type {number[]} */
  const rows = [];
  for (const centre of centres) {
    const taken = rows.filter((_, k) => Math.abs(centres[k] - centre) < LABEL.width);
    rows.push(centres.findIndex((_, row) => !taken.includes(row)));
  }
  return rows;
}
