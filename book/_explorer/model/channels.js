// The nodes, and the line-of-sight channels between them under GPG phases.
//
// The arrays are centred, so a steering vector h has an even real part and an odd imaginary part. The real
// vector Re h + Im h then has the same inner products as h, and the whole model runs on real numbers.

/* global combine, dot */
/* exported channel, leg, networkOf, steering, through */

/**
 * @typedef {object} Station Alice, Bob, Eve or a surface.
 * @property {string} name
 * @property {number} x In metres, along the axis of every array.
 * @property {number} y
 * @property {number} elements Antennas, or reflecting elements.
 * @property {number} arrayGain What the node multiplies a link's power gain by.
 * @property {number} power In watts; zero for a node that does not send.
 * @property {number} beta The share of that power in the message.
 * @property {number} noise Per antenna, in watts.
 * @property {Map<Station, Leg>} legs
 */
/** @typedef {{amplitude: number, frequency: number, toward: Vector}} Leg */
/** @typedef {{scenario: Scenario, alice: Station, bob: Station, eve: Station, surfaces: Station[]}} Network */
/** @typedef {{source: Station, amplitude: number, departure: Vector, arrival: Vector}} Path */

/** @type {(decibels: number) => number} */
const ratio = (decibels) => Math.exp((decibels * Math.LN10) / 10);

/** Place the nodes. Throws if two share a place. @type {(s: Scenario) => Network} */
function networkOf(s) {
  /** @type {(name: string, distance: number, degrees: number, elements: number, gains: boolean) => Station} */
  const station = (name, distance, degrees, elements, gains) => {
    const angle = degrees * (Math.PI / 180);
    const [x, y] = [distance * Math.cos(angle), distance * Math.sin(angle)];
    return { name, x, y, elements, arrayGain: gains ? elements : 1, power: 0, beta: 0, noise: 0, legs: new Map() };
  };
  const [antennasGain, surfacesGain] = [s.array_gain === "all", s.array_gain !== "none"];
  const alice = station("Alice", 0, 0, s.antennas_alice, antennasGain);
  const bob = station("Bob", s.distance_bob_m, s.angle_bob_deg, s.antennas_bob, antennasGain);
  const eve = station("Eve", s.distance_eve_m, s.angle_eve_deg, s.antennas_eve, antennasGain);
  const surfaces = [];
  if (s.surfaces === "both" || s.surfaces === "ris1") {
    surfaces.push(station("RIS-1", s.distance_ris1_m, s.angle_ris1_deg, s.ris_elements, surfacesGain));
  }
  if (s.surfaces === "both" || s.surfaces === "ris2") {
    surfaces.push(station("RIS-2", s.distance_ris2_m, s.angle_ris2_deg, s.ris_elements, surfacesGain));
  }
  requireApart([alice, bob, ...surfaces, eve]);

  const echo = s.self_interference_db === null ? 0 : ratio(s.self_interference_db);
  alice.power = ratio(s.power_alice_dbm - 30);
  alice.noise = ratio(s.noise_alice_dbm - 30) + echo * alice.power;
  alice.beta = s.beta_alice;
  bob.power = ratio(s.power_bob_dbm - 30);
  bob.noise = ratio(s.noise_bob_dbm - 30) + echo * bob.power;
  bob.beta = s.beta_bob;
  eve.noise = ratio(s.noise_eve_dbm - 30);
  return { scenario: s, alice, bob, eve, surfaces };
}

/** @type {(nodes: Station[]) => void} */
function requireApart(nodes) {
  nodes.forEach((first, k) => {
    const least = Math.max(1e-9 * hypot(first.x, first.y), 1e-6);
    const second = nodes.find((other, j) => j > k && hypot(other.x - first.x, other.y - first.y) < least);
    if (second) throw new RangeError(`${first.name} and ${second.name} are in the same place; move one of them`);
  });
}

/** Several times faster than Math.hypot. @type {(x: number, y: number) => number} */
function hypot(x, y) {
  return Math.sqrt(x * x + y * y);
}

/** (5) in real form, for u = (spacing/λ)·cos θ. @type {(elements: number, frequency: number) => Vector} */
function steering(elements, frequency) {
  const size = Math.sqrt(2 / elements);
  const vector = [];
  for (let n = 0; n < elements; n++) {
    vector.push(size * Math.sin(Math.PI / 4 - 2 * Math.PI * frequency * (n - (elements - 1) / 2)));
  }
  return vector;
}

/**
 * One hop: √(α·G_t·G_r/d^c), its spatial frequency, and the steering vector at its start, which a surface
 * does without.
 * @type {(network: Network, start: Station, end: Station) => Leg}
 */
function leg({ scenario, eve, surfaces }, start, end) {
  let hop = start.legs.get(end);
  if (!hop) {
    const distance = hypot(end.x - start.x, end.y - start.y);
    const direct = [start, end].every((node) => node !== eve && !surfaces.includes(node));
    const alpha = ratio(scenario.reference_gain_db - (direct ? scenario.direct_loss_db : 0));
    const gain = (alpha * start.arrayGain * end.arrayGain) / distance ** scenario.path_loss_exponent;
    const frequency = (scenario.spacing_wavelengths * (end.x - start.x)) / distance;
    const toward = surfaces.includes(start) ? [] : steering(start.elements, frequency);
    hop = { amplitude: Math.sqrt(gain), frequency, toward };
    start.legs.set(end, hop);
  }
  return hop;
}

/**
 * hᴴΘh. GPG aligns the turn that the Alice–Bob path makes at the surface. A path whose turn differs by Δ
 * gets sin(πMΔ)/(M sin πΔ).
 * @type {(network: Network, start: Station, surface: Station, end: Station) => number}
 */
function response(network, start, surface, end) {
  /** @type {(from: Station, to: Station) => number} */
  const turn = (from, to) => -leg(network, to, surface).frequency - leg(network, from, surface).frequency;
  const difference = turn(start, end) - turn(network.alice, network.bob);
  const [count, lobe] = [surface.elements, Math.round(difference)];
  const angle = Math.PI * (difference - lobe);
  const sign = (lobe * (count - 1)) % 2 ? -1 : 1;
  return angle ? (sign * Math.sin(count * angle)) / (count * Math.sin(angle)) : sign;
}

/**
 * (4), (10), (13) and (14): H = Σ amplitude · arrival · departureᵀ. A path's source is the node that the
 * receiver sees it come from.
 * @type {(network: Network, start: Station, end: Station) => Path[]}
 */
function channel(network, start, end) {
  return [start, ...network.surfaces].map((source) => {
    const out = leg(network, start, source === start ? end : source);
    const back = leg(network, end, source);
    const onward = source === start ? 1 : back.amplitude * response(network, start, source, end);
    return { source, amplitude: out.amplitude * onward, departure: out.toward, arrival: back.toward };
  });
}

/** Hv. @type {(paths: Path[], beam: Vector) => Vector} */
function through(paths, beam) {
  return combine(
    paths.map((path) => path.amplitude * dot(path.departure, beam)),
    paths.map((path) => path.arrival),
  );
}
