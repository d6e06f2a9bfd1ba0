// The global `twdm`: a port of the library's line-of-sight model, which `make test-browser` holds to it.

/* global beamsOf, dot, networkOf, rateAt, scenarioOf, steering */

/** @typedef {{ssr: number, rate_alice: number, rate_bob: number, rate_eve: number}} Rates In bit/s/Hz. */
/** @typedef {{message: number[], noise: number[]}} Pattern The share of a node's power that each beam sends. */

/** @type {(scenario: Scenario) => Rates} */
function ratesOf(scenario) {
  const network = networkOf(scenario);
  const [alice, bob] = beamsOf(network);
  const rate_alice = rateAt(network, network.alice, [bob]);
  const rate_bob = rateAt(network, network.bob, [alice]);
  const rate_eve = rateAt(network, network.eve, [alice, bob]);
  return { ssr: Math.max(0, rate_alice + rate_bob - rate_eve), rate_alice, rate_bob, rate_eve };
}

const api = {
  /**
   * The secrecy sum rate and the three rates behind it. Keys left out take the library's defaults. Throws a
   * RangeError for a key or value that is not supported, and for two nodes in one place.
   * @param {Keys} keys
   */
  evaluate: (keys = {}) => ratesOf(scenarioOf(keys)),

  /**
   * The SSR as a function of Eve's place (x, y) in metres, with the keys checked once.
   * @type {(keys: Keys) => (x: number, y: number) => number}
   */
  ssrAgainstEve(keys) {
    const scenario = scenarioOf(keys);
    return (x, y) => {
      scenario.distance_eve_m = Math.hypot(x, y);
      scenario.angle_eve_deg = Math.atan2(y, x) * (180 / Math.PI);
      return ratesOf(scenario).ssr;
    };
  },

  /**
   * β|hᴴv|² and (1 − β)|hᴴw|², of Alice and of Bob, at angles in degrees from the x axis.
   * @type {(keys: Keys, degrees: number[]) => Pattern[]}
   */
  patterns(keys, degrees) {
    const scenario = scenarioOf(keys);
    const frequencies = degrees.map((angle) => scenario.spacing_wavelengths * Math.cos(angle * (Math.PI / 180)));
    return beamsOf(networkOf(scenario)).map(({ node, message, jamming }) => {
      const directions = frequencies.map((frequency) => steering(node.elements, frequency));
      return {
        message: directions.map((h) => node.beta * dot(h, message) ** 2),
        noise: directions.map((h) => (1 - node.beta) * dot(h, jamming) ** 2),
      };
    });
  },
};

Object.assign(globalThis, { twdm: api });
