// Small helpers for the page's markup.

/* exported element, fixed, part, write */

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

/**
 * Set a text only if it differs, since each change costs a layout.
 * @type {(target: HTMLElement, text: string) => void}
 */
function write(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/** @type {(value: number, digits: number) => string} */
function fixed(value, digits) {
  return Number(value.toFixed(digits)).toFixed(digits).replace("-", "−");
}
