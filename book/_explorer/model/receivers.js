// The receivers, and the rate in bit/s/Hz that each achieves.

/* global NULLED, VANISHING, basisOf, channel, combine, dot, norm, projectOut, ridgeResiduals, scale, through, unit */
/* exported rateAt */

/** @typedef {{sender: Sender, paths: Path[]}} Link */

/**
 * What a node learns from some senders: (18) to (21).
 * @type {(network: Network, node: Station, senders: Sender[]) => number}
 */
function rateAt(network, node, senders) {
  const { scenario, eve } = network;
  const links = senders.map((sender) => ({ sender, paths: channel(network, sender.node, node) }));
  /** @type {(link: Link, share: number, beam: Vector) => Vector} */
  const overNoise = ({ sender, paths }, share, beam) =>
    scale(Math.sqrt((share * sender.node.power) / node.noise), through(paths, beam));
  const messages = links.map((link) => overNoise(link, link.sender.node.beta, link.sender.message));
  const jamming = links.map((link) => overNoise(link, 1 - link.sender.node.beta, link.sender.jamming));

  if (node === eve && scenario.eve_receiver === "optimal") {
    // log2 det(I + Sᵀ(JJᵀ + I)⁻¹S)
    const residuals = ridgeResiduals([...jamming, ...messages]).slice(jamming.length);
    return residuals.reduce((sum, residual) => sum + 2 * Math.log2(norm(residual)), 0);
  }
  const matched = node !== eve && scenario.beamformer === "max-sv";
  const combiner = matched ? unit(messages[0]) : zfMrc(links, scenario.combiner_noise);
  const floor = jamming.reduce((sum, column) => sum + dot(combiner, column) ** 2, 1);
  return messages.reduce((sum, column) => sum + Math.log2(1 + dot(combiner, column) ** 2 / floor), 0);
}

/**
 * (50) to (57) and (67) to (73): a branch for each source, which nulls the others, and the branches added in
 * phase with the messages that they carry.
 * @type {(links: Link[], combinerNoise: string) => Vector}
 */
function zfMrc(links, combinerNoise) {
  // With every β at zero the weights are 0/0; they take their limit along β1 = β2.
  const silent = links.every(({ sender }) => sender.node.beta === 0);
  const levels = links.map(({ sender: { node } }) => Math.sqrt((silent ? 1 : node.beta) * node.power));

  /** @type {Map<Station, {arrival: Vector, signal: number, strength: number}>} */
  const sources = new Map();
  links.forEach(({ sender, paths }, k) => {
    for (const { source, amplitude, departure, arrival } of paths) {
      // A direct path carries one message, so its sign does not depend on the level, which may be zero.
      const gain = (source === sender.node ? 1 : levels[k]) * amplitude;
      const heard = sources.get(source) ?? { arrival, signal: 0, strength: 0 };
      heard.signal += gain * dot(departure, sender.message);
      heard.strength += Math.abs(gain);
      sources.set(source, heard);
    }
  });
  const heard = [...sources.values()];
  const arrivals = heard.map(({ arrival }) => arrival);
  const branches = arrivals.map((arrival, k) => projectOut(arrival, basisOf(arrivals.filter((_, j) => j !== k))));
  const weights = heard.map(({ signal, strength }, k) =>
    norm(branches[k]) > VANISHING ? (signal < -NULLED * strength ? -1 : 1) : 0,
  );
  if (weights.some(Boolean)) {
    const combiner = combine(weights, branches);
    return combinerNoise === "scaled" ? unit(combiner) : combiner;
  }

  // No source can be told from the others, so match the messages' sum; if they cancel, the first alone.
  const messages = links.map(({ sender, paths }) => through(paths, sender.message));
  const first = scale(levels[0], messages[0]);
  const sum = unit(combine(levels, messages), VANISHING * norm(first));
  return [sum, unit(first)].find(norm) ?? arrivals[0];
}
