// Scenario keys and their validation. SCHEMA is written by the library when the book is built.

/* global SCHEMA */
/* exported scenarioOf */

/** @typedef {Record<string, number | string | null>} Keys Scenario keys or shorthands, with their values. */
/** @typedef {Record<string, any>} Scenario Every supported key, with a valid value. */

/**
 * The defaults, changed by some keys. A specific key given beside its shorthand wins.
 * @type {(given: Keys) => Scenario}
 */
function scenarioOf(given) {
  if (typeof given !== "object" || given === null || Array.isArray(given)) {
    throw new TypeError("expected an object of scenario keys, such as {ris_elements: 128}");
  }
  /** @type {Scenario} */
  const spread = {};
  /** @type {Scenario} */
  const specific = {};
  for (const [key, value] of Object.entries(given)) {
    requireAllowed(key, value);
    const offsets = SCHEMA.shorthands[key];
    if (!offsets) specific[key] = value;
    for (const field in offsets) spread[field] = Number(value) + offsets[field];
  }
  return { ...SCHEMA.defaults, ...spread, ...specific };
}

/** @type {(key: string, value: unknown) => void} */
function requireAllowed(key, value) {
  if (!Object.hasOwn(SCHEMA.rules, key)) {
    throw new RangeError(`${key} is not supported here; the keys are ${Object.keys(SCHEMA.rules).join(", ")}`);
  }
  const rule = SCHEMA.rules[key];
  const inRange =
    "low" in rule &&
    typeof value === "number" &&
    (rule.closed ? value >= rule.low : value > rule.low) &&
    value <= rule.high &&
    (!rule.whole || Number.isInteger(value));
  if (!inRange && !rule.choices.includes(value)) {
    const shown = typeof value === "string" ? `"${value}"` : value;
    throw new RangeError(`${key}: ${shown} is not supported here; give ${rule.allowed}`);
  }
}
