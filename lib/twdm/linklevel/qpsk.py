"""One receiver that detects one QPSK stream: in closed form, and by sending symbols."""

from dataclasses import dataclass
from itertools import product
from typing import Self

import numpy as np
from scipy.special import ndtr

from twdm.arrays import Complex, power

#: Gray-coded: one bit in the sign of each part.
SYMBOLS = np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j]) / np.sqrt(2)

_SAMPLES_PER_BLOCK = 2**18


@dataclass(frozen=True, eq=False)
class Measurement:
    """The symbols sent ``[symbols]``, and the combiner's output for each."""

    sent: Complex
    received: Complex

    @property
    def bit_errors(self) -> int:
        """The number of wrong decisions, of two per symbol."""
        return int(np.count_nonzero((self.sent.view(float) > 0) != (self.received.view(float) > 0)))

    @property
    def bit_error_rate(self) -> float:
        return self.bit_errors / (2 * len(self.sent))

    @property
    def sinr(self) -> float:
        """The power of the output that follows the symbols, over that of the rest."""
        gain = np.mean(self.received * self.sent.conj())
        return float(abs(gain) ** 2 / np.mean(power(self.received - gain * self.sent)))


@dataclass(frozen=True, eq=False)
class Link:
    """y = H(Fx + Wz) + n, for QPSK x and unit Gaussian z. The receiver decides on x_1 from vᴴy."""

    #: H ``[receive antennas, transmit antennas]``.
    channel: Complex
    #: F ``[transmit antennas, streams]`` in √W.
    message: Complex
    #: W ``[transmit antennas, streams]`` in √W.
    jamming: Complex
    #: The variance of n at each antenna, in watts.
    noise: float
    #: v ``[receive antennas]``. Its length and phase do not matter.
    combiner: Complex

    @classmethod
    def with_mmse(cls, channel: Complex, message: Complex, jamming: Complex, noise: float) -> Self:
        """The link with the linear receiver of highest SINR, which treats the other streams as noise."""
        heard = channel @ np.hstack([message, jamming]) / np.sqrt(noise)
        axes, strengths, _ = np.linalg.svd(heard[:, 1:], full_matrices=False)
        along = axes.conj().T @ heard[:, 0]
        combiner = axes @ (along / (1 + strengths**2))
        if len(strengths) < len(heard):
            # Projected twice, or what rounding leaves of a strong interferer would swamp the result.
            across = heard[:, 0] - axes @ along
            combiner += across - axes @ (axes.conj().T @ across)
        return cls(channel, message, jamming, noise, combiner if combiner.any() else np.ones_like(combiner))

    def sinr(self) -> float:
        """The first stream's power at the output, over that of the other streams, jamming and noise."""
        gains, gaussian = self._output()
        return float(power(gains[0]) / (power(gains[1:]).sum() + gaussian))

    def bit_error_rate(self) -> float:
        """The exact error rate: a Gaussian tail, averaged over the other streams' symbols.

        With no other stream this is Q(√SINR).
        """
        gains, gaussian = self._output()
        others = np.array(list(product(SYMBOLS, repeat=len(gains) - 1)))
        distances = (gains[0] * SYMBOLS[0] + others @ gains[1:]).real
        return float(np.mean(ndtr(-distances / np.sqrt(gaussian / 2))))

    def simulate(self, symbols: int, rng: np.random.Generator) -> Measurement:
        """Send so many symbols on every stream. The output is scaled to unit mean power."""
        if symbols < 2:
            raise ValueError(f"symbols: {symbols!r} is not allowed; give 2 or more")

        def gaussian(rows: int, count: int) -> Complex:
            return rng.normal(scale=np.sqrt(0.5), size=(rows, 2 * count)).view(complex)

        sent, received, row = [], [], self._row()
        message, jamming = self.channel @ self.message, self.channel @ self.jamming
        block = max(_SAMPLES_PER_BLOCK // max(self.channel.shape), 1)
        for start in range(0, symbols, block):
            count = min(block, symbols - start)
            data = rng.choice(SYMBOLS, size=(self.message.shape[1], count))
            heard = message @ data + jamming @ gaussian(self.jamming.shape[1], count)
            heard += np.sqrt(self.noise) * gaussian(len(self.channel), count)
            sent.append(data[0])
            received.append(row @ heard)
        output = np.concatenate(received)
        return Measurement(np.concatenate(sent), output / np.sqrt(power(output).mean()))

    def _row(self) -> Complex:
        """vᴴ of unit norm, turned so that the first stream arrives upright."""
        row = self.combiner.conj() / np.abs(self.combiner).max()
        upright: Complex = row * np.exp(-1j * np.angle(row @ self.channel @ self.message[:, 0]))
        return upright / np.linalg.norm(row)

    def _output(self) -> tuple[Complex, float]:
        """Each stream's gain at the output, and the power there of the jamming and the noise."""
        through = self._row() @ self.channel
        return through @ self.message, float(power(through @ self.jamming).sum() + self.noise)
