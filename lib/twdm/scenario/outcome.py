"""What the library returns for one scenario."""

from dataclasses import dataclass

from twdm.arrays import Complex


@dataclass(frozen=True)
class Result:
    """Rates in bit/s/Hz and the power split. Under random phases each is a mean over the trials."""

    #: The secrecy sum rate, max(0, R_a + R_b − R_e).
    ssr: float
    #: R_a, the rate at which Alice receives Bob's message.
    rate_alice: float
    #: R_b, the rate at which Bob receives Alice's message.
    rate_bob: float
    #: R_e, what Eve learns about both messages.
    rate_eve: float
    #: β1, the share of Alice's power in her message.
    beta_alice: float
    #: β2, the share of Bob's power in his message.
    beta_bob: float
    #: The standard error of ``ssr`` under random phases (NaN for a single trial), and zero otherwise.
    ssr_stderr: float = 0.0


@dataclass(frozen=True, eq=False)
class Design:
    """What one would load into the hardware.

    A node sends ``message @ x + jamming @ z``, for independent symbols x and noise z of unit power.
    """

    #: Alice's message precoder ``[antennas, streams]`` in √W.
    message_alice: Complex
    #: Alice's artificial-noise precoder ``[antennas, streams]`` in √W.
    jamming_alice: Complex
    #: Bob's message precoder ``[antennas, streams]`` in √W.
    message_bob: Complex
    #: Bob's artificial-noise precoder ``[antennas, streams]`` in √W.
    jamming_bob: Complex
    #: The diagonal of Θ1 ``[M]``, of unit modulus, or zero if the surface is absent.
    reflection_ris1: Complex
    #: The diagonal of Θ2 ``[M]``, likewise.
    reflection_ris2: Complex
