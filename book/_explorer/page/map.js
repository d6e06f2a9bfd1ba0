// The plot under the nodes: the heat map, the paths, and each sender's lobes.

/* global ANGLES, Bokeh, SETTINGS, colour, figure, part, paint, palette, placeOf, present */
/* exported createMap */

// The length in metres of a lobe that carries all of a node's power. A lobe's length is an amplitude.
const LOBE_M = 26;

function createMap() {
  const { left, bottom, size } = SETTINGS.field;
  const { ndarray } = Bokeh.require("core/util/ndarray");
  const plot = figure({
    x_range: [left, left + size],
    y_range: [bottom, bottom + size],
    x_axis_type: null,
    y_axis_type: null,
    min_border: 0,
  });
  const heat = new Bokeh.ColumnDataSource({ data: { image: [] } });
  const paths = new Bokeh.ColumnDataSource({ data: { xs: [], ys: [] } });
  const lobes = new Bokeh.ColumnDataSource({ data: { xs: [], ys: [], colour: [] } });
  const mapper = new Bokeh.LinearColorMapper({ palette: palette(), low: 0, high: 1, nan_color: "transparent" });
  const [xs, ys] = [{ field: "xs" }, { field: "ys" }];
  plot.image({ image: { field: "image" }, x: left, y: bottom, dw: size, dh: size, color_mapper: mapper, source: heat });
  const lines = plot.multi_line({ xs, ys, source: paths, line_dash: "dotted", line_alpha: 0.7 });
  plot.patches({ xs, ys, source: lobes, color: { field: "colour" }, fill_alpha: 0.25, line_width: 1.25 });

  let [message, noise] = ["", ""];
  paint(() => {
    mapper.palette = palette();
    lines.glyph.line_color = colour("ink");
    [message, noise] = [colour("message"), colour("noise")];
  });

  return {
    shown: Bokeh.Plotting.show(plot, part(".ground")),

    /** @type {(grid: Grid, final: boolean) => void} */
    showHeat({ cells, ssr }, final) {
      const high = Math.ceil(ssr.reduce((most, value) => (value > most ? value : most), 1));
      mapper.setv({ high }, { silent: true });
      heat.data = { image: [ndarray(ssr, { dtype: "float32", shape: [cells, cells] })] };
      part(".scale .high").textContent = `${high}`;
      part(".map").ariaBusy = `${!final}`;
    },

    /** @type {(keys: Keys, patterns: Pattern[]) => void} */
    show(keys, patterns) {
      const ends = [placeOf(keys, "alice"), placeOf(keys, "bob")];
      const surfaces = present(keys).filter((node) => node.startsWith("ris"));
      const routes = [ends, ...surfaces.map((node) => [ends[0], placeOf(keys, node), ends[1]])];
      paths.data = coordinates(routes);
      const outlines = patterns.flatMap((pattern, k) => [lobe(ends[k], pattern.message), lobe(ends[k], pattern.noise)]);
      lobes.data = { ...coordinates(outlines), colour: patterns.flatMap(() => [message, noise]) };
    },
  };
}

/** A pattern around its node. A row of antennas sends the same to either side. @type {(centre: Place, shares: number[]) => Place[]} */
function lobe(centre, shares) {
  /** @type {(side: number) => Place[]} */
  const half = (side) =>
    shares.map((share, k) => {
      const [reach, angle] = [LOBE_M * Math.sqrt(share), (ANGLES[k] * Math.PI) / 180];
      return { x: centre.x + reach * Math.cos(angle), y: centre.y + side * reach * Math.sin(angle) };
    });
  return [...half(1), ...half(-1).reverse()];
}

/** @type {(lines: Place[][]) => {xs: number[][], ys: number[][]}} */
function coordinates(lines) {
  return { xs: lines.map((line) => line.map(({ x }) => x)), ys: lines.map((line) => line.map(({ y }) => y)) };
}
