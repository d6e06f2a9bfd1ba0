// The paper's two transmit designs: a message beam v and an artificial-noise beam w, both of unit norm.

/* global NULLED, VANISHING, basisOf, channel, combine, dominantInput, dot, leg, norm, projectOut */
/* global ridgeResiduals, scale, through, unit */
/* exported beamsOf */

/** @typedef {{node: Station, message: Vector, jamming: Vector}} Sender */

/** Alice's beams and Bob's. @type {(network: Network) => Sender[]} */
function beamsOf(network) {
  const { scenario, alice, bob, surfaces } = network;
  const design = scenario.beamformer === "max-sv" ? maxSv : maxSlnr;
  return [alice, bob].map((node) => {
    const partner = node === alice ? bob : alice;
    const { message, jamming } = design(network, node, partner);
    // Eve's weights depend on v's free sign: hᵀv > 0 toward the partner or, in a null, toward a surface.
    const gains = [partner, ...surfaces].map((target) => dot(leg(network, node, target).toward, message));
    const reference = gains.find((gain) => Math.abs(gain) > NULLED) ?? 1;
    return { node, message: scale(Math.sign(reference), message), jamming };
  });
}

/**
 * (35) to (49): v is the channel's dominant right singular vector, and w ∝ (I − vvᵀ)h_e.
 * @type {(network: Network, node: Station, partner: Station) => {message: Vector, jamming: Vector}}
 */
function maxSv(network, node, partner) {
  const paths = channel(network, node, partner);
  const axes = basisOf(paths.map((path) => path.departure));
  const message = combine(dominantInput(axes.map((axis) => through(paths, axis))), axes);
  return { message, jamming: unit(projectOut(leg(network, node, network.eve).toward, [message]), VANISHING) };
}

/**
 * (62) to (66), with the columns √g·h toward the partner and the surfaces in A.
 *
 * v is the dominant eigenvector of W²AAᵀ, where W² = (I + βP·g_e/σe² · h_e h_eᵀ)⁻¹. That is W²Ax, for the x
 * that maximises ‖WAx‖. And w ∝ (I + (1 − β)P/σ² · AAᵀ)⁻¹h_e, with the partner's noise σ².
 * @type {typeof maxSv}
 */
function maxSlnr(network, node, partner) {
  const wanted = [partner, ...network.surfaces].map((target) => leg(network, node, target));
  const { amplitude: leak, toward: eve } = leg(network, node, network.eve);

  const shrink = 1 / Math.sqrt(1 + (node.beta * node.power * leak ** 2) / network.eve.noise);
  // W shrinks the part along h_e so far that rounding left in the rest could outweigh it.
  const across = wanted.map((hop) => projectOut(hop.toward, [eve]));
  /** @type {(factor: number) => Vector[]} */
  const shrunk = (factor) =>
    wanted.map(({ amplitude, toward }, p) =>
      combine([norm(across[p]) > VANISHING ? amplitude : 0, factor * amplitude * dot(eve, toward)], [across[p], eve]),
    );
  const message = unit(combine(dominantInput(shrunk(shrink)), shrunk(shrink ** 2)));

  const level = Math.sqrt(((1 - node.beta) * node.power) / partner.noise);
  const avoided = wanted.map((hop) => scale(level * hop.amplitude, hop.toward));
  return { message, jamming: unit(ridgeResiduals([...avoided, eve])[avoided.length].slice(0, node.elements)) };
}
