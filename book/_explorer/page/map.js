// The layers under the nodes: the heat map, the paths, and each sender's lobes.

/* global ANGLES, SETTINGS, d3, part, placeOf, present, write */
/* exported createMap */

// The length in metres of a lobe that carries all of a node's power. A lobe's length is an amplitude.
const LOBE_M = 26;
const RULER_M = 20;

function createMap() {
  const { left, bottom, size } = SETTINGS.field;
  const canvas = /** @type {HTMLCanvasElement} */ (part(".ground canvas"));
  // In metres, with y upward.
  const plane = d3
    .select(part(".ground"))
    .append("svg")
    .attr("viewBox", [left, -bottom - size, size, size])
    .append("g")
    .attr("transform", "scale(1 -1)");
  const routes = plane.append("path").attr("class", "routes");
  const line = d3.line().digits(2);
  // D3 measures angles from the y axis.
  const radians = ANGLES.map((angle) => ((angle + 90) * Math.PI) / 180);
  /**
   * A row of antennas sends the same to either side.
   * @type {(beam: [string, number[]]) => {beam: string, side: number, outline: string | null}[]}
   */
  const halves = ([beam, shares]) => {
    const outline = line(shares.map((share, k) => d3.pointRadial(radians[k], LOBE_M * Math.sqrt(share))));
    return [1, -1].map((side) => ({ beam, side, outline }));
  };
  part(".ruler").textContent = `${RULER_M} m`;
  part(".ruler").style.width = `${(100 * RULER_M) / size}%`;

  let palette = heatPalette();
  let redraw = () => {};
  new MutationObserver(() => {
    palette = heatPalette();
    redraw();
  }).observe(document.documentElement, { attributeFilter: ["data-theme"] });

  /** @type {(grid: Grid, final: boolean) => void} */
  function showHeat(grid, final) {
    const { cells, ssr } = grid;
    const high = Math.max(Math.ceil(d3.max(ssr) ?? 0), 1);
    const image = new ImageData(cells, cells);
    ssr.forEach((rate, k) => rate >= 0 && image.data.set(palette[Math.round((255 * rate) / high)], 4 * k));
    Object.assign(canvas, { width: cells, height: cells }).getContext("2d")?.putImageData(image, 0, 0);
    write(part(".scale .high"), `${high}`);
    part(".map").ariaBusy = `${!final}`;
    redraw = () => showHeat(grid, final);
  }

  /** @type {(keys: Keys, patterns: Pattern[]) => void} */
  function show(keys, patterns) {
    /** @type {(node: string) => [number, number]} */
    const at = (node) => [placeOf(keys, node).x, placeOf(keys, node).y];
    const vias = present(keys).filter((node) => node !== "bob" && node !== "eve");
    routes.attr("d", vias.map((via) => line(["alice", via, "bob"].map(at))).join(""));
    plane
      .selectAll("g")
      .data(patterns)
      .join("g")
      .attr("transform", (_, k) => `translate(${at(k ? "bob" : "alice")})`)
      .selectAll("path")
      .data((pattern) => Object.entries(pattern).flatMap(halves))
      .join((enter) =>
        enter
          .append("path")
          .attr("class", ({ beam }) => `lobe ${beam}-beam`)
          .attr("transform", ({ side }) => `scale(1 ${side})`),
      )
      .attr("d", ({ outline }) => outline);
  }

  return { show, showHeat };
}

/** 256 colours as RGBA, from no secrecy to the most, in the present theme. */
function heatPalette() {
  const stops = getComputedStyle(part("")).getPropertyValue("--heat").split(",");
  const ramp = d3.piecewise(d3.interpolateRgb, stops);
  return d3.quantize(ramp, 256).map((text) => {
    const { r, g, b } = d3.rgb(text);
    return [r, g, b, 255];
  });
}
