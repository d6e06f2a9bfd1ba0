// What the plots share: the theme's colours, a bare Bokeh figure, and small helpers for the page.

/* global Bokeh */
/* exported colour, element, figure, part, fixed, paint, palette, repaint */

/** @type {(selector: string) => HTMLElement} */
function part(selector) {
  const found = document.querySelector(`#explorer ${selector}`);
  if (!(found instanceof HTMLElement)) throw new Error(`the explorer has no ${selector}`);
  return found;
}

/** A new last child. @type {(parent: HTMLElement, tag: string, properties: object) => HTMLElement} */
function element(parent, tag, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

/** @type {(value: number, digits: number) => string} */
function fixed(value, digits) {
  return value.toFixed(digits).replace("-", "−");
}

/** A colour of explorer.css, in the present theme. @type {(name: string) => string} */
function colour(name) {
  return getComputedStyle(part("")).getPropertyValue(`--${name}`).trim();
}

/** The heat map's colours, from no secrecy to the most. */
function palette() {
  const ramp = document.createElement("canvas").getContext("2d");
  if (!ramp) return [];
  const gradient = ramp.createLinearGradient(0, 0, 256, 0);
  const stops = colour("heat").split(",");
  stops.forEach((stop, k) => gradient.addColorStop(k / (stops.length - 1), stop.trim()));
  ramp.fillStyle = gradient;
  ramp.fillRect(0, 0, 256, 1);
  const { data } = ramp.getImageData(0, 0, 256, 1);
  return Array.from({ length: 256 }, (_, k) => `rgb(${data.subarray(4 * k, 4 * k + 3).join()})`);
}

/** @type {(() => void)[]} */
const painters = [];

/** Set some colours now, and again whenever the theme changes. @type {(painter: () => void) => void} */
function paint(painter) {
  painters.push(painter);
  painter();
}

function repaint() {
  for (const painter of painters) painter();
}

/** A figure that fills its box, with no tools and no ground. @param {Parameters<typeof Bokeh.Plotting.figure>[0]} options */
function figure(options) {
  return Bokeh.Plotting.figure({
    sizing_mode: "stretch_both",
    tools: [],
    toolbar_location: null,
    background_fill_color: null,
    border_fill_color: null,
    outline_line_color: null,
    ...options,
  });
}
