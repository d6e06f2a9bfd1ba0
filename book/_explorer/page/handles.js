// The nodes on the map. They are buttons above the plot, so that mouse, finger and keyboard all reach them.

/* global NAMES, SETTINGS, element, part, fixed, placeOf, present */
/* exported createHandles */

/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** Returns the function that shows a state. @type {(move: (node: string, to: Place) => void, keys: () => Keys) => () => void} */
function createHandles(move, keys) {
  const map = part(".map");
  const { left, bottom, size } = SETTINGS.field;

  /** @type {(event: MouseEvent) => Place} */
  function under(event) {
    const box = map.getBoundingClientRect();
    return {
      x: left + (size * (event.clientX - box.left)) / box.width,
      y: bottom + (size * (box.bottom - event.clientY)) / box.height,
    };
  }

  /** @type {(handle: HTMLElement, node: string) => void} */
  function makeMovable(handle, node) {
    // From the pointer to the node's centre, so that taking hold of its edge does not make it jump.
    let grip = { x: 0, y: 0 };
    handle.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      const [centre, pointer] = [placeOf(keys(), node), under(event)];
      grip = { x: centre.x - pointer.x, y: centre.y - pointer.y };
      handle.setPointerCapture(event.pointerId);
      handle.focus({ preventScroll: true });
    });
    handle.addEventListener("pointermove", (event) => {
      if (!handle.hasPointerCapture(event.pointerId)) return;
      const pointer = under(event);
      move(node, { x: pointer.x + grip.x, y: pointer.y + grip.y });
    });
    handle.addEventListener("keydown", (event) => {
      if (!(event.key in ARROWS) || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      const [[across, up], { x, y }, step] = [ARROWS[event.key], placeOf(keys(), node), event.shiftKey ? 5 : 1];
      move(node, { x: x + step * across, y: y + step * up });
    });
  }

  const handles = Object.entries(NAMES).map(([node, name]) => {
    const handle = element(map, node === "alice" ? "div" : "button", { className: `node ${node}` });
    element(handle, "span", { textContent: name });
    if (node !== "alice") {
      handle.setAttribute("aria-describedby", "explorer-hint");
      makeMovable(handle, node);
    }
    return { node, name, handle };
  });
  part(".ground").addEventListener("click", (event) => move("eve", under(event)));

  return () => {
    for (const { node, name, handle } of handles) {
      const { x, y } = placeOf(keys(), node);
      const [across, up] = [(x - left) / size, (y - bottom) / size];
      handle.hidden = !present(keys()).includes(node);
      Object.assign(handle.style, { left: `${100 * across}%`, top: `${100 * (1 - up)}%` });
      handle.classList.toggle("label-below", up > 0.9 || (up > 0.1 && node !== "bob" && node !== "eve"));
      if (node !== "alice") handle.ariaLabel = `${name}, at x = ${fixed(x, 0)} m, y = ${fixed(y, 0)} m`;
    }
  };
}
