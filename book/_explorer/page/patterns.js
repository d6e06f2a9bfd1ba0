// One sender's message and noise against direction, with a named line toward each other node.

/* global Bokeh, NAMES, colour, figure, part, paint, placeOf, present */
/* exported ANGLES, createPattern */

/** In degrees. A row of antennas cannot tell a direction from its mirror image, so half a turn is all. */
const ANGLES = Array.from({ length: 361 }, (_, k) => k / 2);
const FLOOR_DB = -50;

/** @param {string} sender */
function createPattern(sender) {
  const plot = figure({ x_range: [-9, 189], y_range: [FLOOR_DB, 19], min_border: 2 });
  const curves = new Bokeh.ColumnDataSource({ data: { angle: [], message: [], noise: [] } });
  const marks = new Bokeh.ColumnDataSource({ data: { angle: [], height: [], name: [], colour: [] } });
  const [x, height, color] = [{ field: "angle" }, { field: "height" }, { field: "colour" }];
  plot.segment({ x0: x, x1: x, y0: FLOOR_DB, y1: height, color, source: marks });
  plot.text({ x, y: height, text: { field: "name" }, color, text_align: "center", text_font_size: "12px", source: marks });
  const lines = {
    noise: plot.line({ x, y: { field: "noise" }, line_width: 1.5, line_dash: "dashed", source: curves }),
    message: plot.line({ x, y: { field: "message" }, line_width: 2, source: curves }),
  };
  const [across, up] = [[0, 45, 90, 135, 180], [-40, -20, 0]].map((ticks) => new Bokeh.FixedTicker({ ticks }));
  Object.assign(plot.xaxis, { ticker: across, formatter: new Bokeh.PrintfTickFormatter({ format: "%d°" }) });
  Object.assign(plot.yaxis, { ticker: up, formatter: new Bokeh.PrintfTickFormatter({ format: "%d dB" }) });
  Object.assign(plot.xgrid, { visible: false });

  /** @type {Record<string, string>} */
  let colours = {};
  paint(() => {
    for (const [name, line] of Object.entries(lines)) line.glyph.line_color = colour(name);
    Object.assign(plot.axis, { major_label_text_color: colour("ink"), major_tick_line_color: null });
    plot.axis.axis_line_color = colour("rule");
    Object.assign(plot.ygrid, { grid_line_color: colour("rule") });
    colours = Object.fromEntries(Object.keys(NAMES).map((node) => [node, colour(node)]));
  });

  return {
    shown: Bokeh.Plotting.show(plot, part(`.pattern.${sender} .plot`)),

    /** @type {(keys: Keys, pattern: Pattern | undefined) => void} */
    show(keys, pattern) {
      curves.data = pattern
        ? { angle: ANGLES, message: pattern.message.map(decibels), noise: pattern.noise.map(decibels) }
        : { angle: [], message: [], noise: [] };
      const from = placeOf(keys, sender);
      const others = pattern ? present(keys).filter((node) => node !== sender) : [];
      const angle = others.map((node) => {
        const to = placeOf(keys, node);
        return Math.abs((Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI);
      });
      marks.data = {
        angle,
        height: rowsOf(angle).map((row) => 0.5 + 6 * Math.min(row, 2)),
        name: others.map((node) => NAMES[node]),
        colour: others.map((node) => colours[node]),
      };
    },
  };
}

/** An exact null ends just under the plot. @type {(share: number) => number} */
function decibels(share) {
  return Math.max(10 * Math.log10(share), FLOOR_DB - 2);
}

/** For each label, the lowest row in which it is clear of those before it. @type {(angles: number[]) => number[]} */
function rowsOf(angles) {
  /** @type {number[]} */
  const rows = [];
  for (const angle of angles) {
    const taken = rows.filter((_, k) => Math.abs(angles[k] - angle) < 22);
    rows.push(angles.findIndex((_, row) => !taken.includes(row)));
  }
  return rows;
}
