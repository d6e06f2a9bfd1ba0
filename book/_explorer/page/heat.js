// The SSR for every place of Eve: a rough grid at once, and finer ones while the reader is still.

/* global SETTINGS, twdm */
/* exported createHeat */

/** @typedef {{cells: number, ssr: Float32Array}} Grid Rows from the top down; NaN where Eve meets a node. */

const FINER_CELLS = [56, 120, 280];
const ROUGH_CELLS = { least: 8, most: 40 };
// Milliseconds: the share of a frame that each kind of grid may take, and the pause before a finer one.
const ROUGH_MS = 5;
const SLICE_MS = 10;
const PAUSE_MS = 120;

/**
 * Returns the function that takes a state.
 * @type {(show: (grid: Grid, final: boolean) => void) => (keys: Keys) => void}
 */
function createHeat(show) {
  let [shown, timer, msPerCell] = ["", 0, 0.02];

  /** @type {(keys: Keys, sizes: number[]) => void} */
  function sharpen(keys, [cells, ...finer]) {
    const { grid, fill } = gridOf(keys, cells);
    const slice = () => {
      if (!fill(performance.now() + SLICE_MS)) {
        timer = setTimeout(slice);
        return;
      }
      show(grid, !finer.length);
      if (finer.length) sharpen(keys, finer);
    };
    timer = setTimeout(slice);
  }

  return (keys) => {
    const withoutEve = JSON.stringify({ ...keys, distance_eve_m: 0, angle_eve_deg: 0 });
    if (withoutEve === shown) return;
    shown = withoutEve;
    clearTimeout(timer);

    // In steps of four, or the grid would shimmer with every change in the timing.
    const affordable = 4 * Math.round(Math.sqrt(ROUGH_MS / msPerCell) / 4);
    const { grid, fill } = gridOf(keys, Math.min(Math.max(affordable, ROUGH_CELLS.least), ROUGH_CELLS.most));
    const start = performance.now();
    fill(Infinity);
    msPerCell += 0.1 * ((performance.now() - start) / grid.ssr.length - msPerCell);
    // With no value at all, two other nodes share a place, and no grid will do better.
    const empty = grid.ssr.every(Number.isNaN);
    show(grid, empty);
    if (!empty) timer = setTimeout(() => sharpen(keys, FINER_CELLS), PAUSE_MS);
  };
}

/**
 * An empty grid, and a function that works on it until a deadline and says whether it is full.
 * @type {(keys: Keys, cells: number) => {grid: Grid, fill: (deadline: number) => boolean}}
 */
function gridOf(keys, cells) {
  const { left, bottom, size } = SETTINGS.field;
  const [ssrAt, ssr, step] = [twdm.ssrAgainstEve(keys), new Float32Array(cells * cells), size / cells];
  let row = 0;
  /** @param {number} deadline */
  function fill(deadline) {
    for (; row < cells && performance.now() < deadline; row++) {
      for (let column = 0; column < cells; column++) {
        try {
          ssr[row * cells + column] = ssrAt(left + (column + 0.5) * step, bottom + size - (row + 0.5) * step);
        } catch (error) {
          if (!(error instanceof RangeError)) throw error;
          ssr[row * cells + column] = NaN;
        }
      }
    }
    return row === cells;
  }
  return { grid: { cells, ssr }, fill };
}
