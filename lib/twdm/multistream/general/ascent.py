"""L-BFGS that starts each step from the point's own guess at the curvature, which SciPy's cannot."""

from collections import deque

from twdm.arrays import Real
from twdm.multistream.general.objective import Point

_MEMORY = 12
_STEPS_PER_GUESS = 5
_PATIENCE = 10
_HALVINGS = 20


def climb(point: Point, steps: int, tolerance: float) -> Point:
    """The point reached after so many steps, or once ten in a row gain less than ``tolerance`` nats in all.

    A step is taken only if it raises the margin, so the result is never below its start.
    """
    pairs: deque[tuple[Real, Real, float]] = deque(maxlen=_MEMORY)
    margins = deque([point.margin], maxlen=_PATIENCE + 1)
    for count in range(steps):
        if count % _STEPS_PER_GUESS == 0:
            guide = point
        step = _direction(point.gradient, guide, pairs)
        promised = step @ point.gradient
        for _ in range(_HALVINGS):
            trial = point.moved(step)
            if trial.margin > point.margin + 1e-4 * abs(promised):
                break
            step, promised = step / 3, promised / 3
        else:
            break
        fall = point.gradient - trial.gradient
        if (bend := float(step @ fall)) > 1e-3 * promised:
            pairs.append((step, fall, bend))
        point = trial
        margins.append(point.margin)
        if count >= _PATIENCE and margins[-1] - margins[0] < tolerance:
            break
    return point


def _direction(gradient: Real, guide: Point, pairs: deque[tuple[Real, Real, float]]) -> Real:
    """The two-loop recursion, over pairs of a step, the gradient's fall along it, and their product."""
    slope, weights = gradient.copy(), []
    for step, fall, bend in reversed(pairs):
        weights.append(step @ slope / bend)
        slope -= weights[-1] * fall
    direction = guide.step_for(slope)
    if pairs:
        _, fall, bend = pairs[-1]
        direction *= bend / (fall @ guide.step_for(fall))
    else:
        direction *= 0.25
    for (step, fall, bend), weight in zip(pairs, reversed(weights), strict=True):
        direction += (weight - fall @ direction / bend) * step
    return direction
