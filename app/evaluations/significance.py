"""Fisher's paired randomisation test."""

from collections.abc import Sequence

import numpy as np

_MOST_FOR_EXACT = 14
_ROUNDS = 20
_TRIALS_PER_ROUND = 500


def p_value(differences: Sequence[float]) -> float:
    """Two-sided: how often random signs give a sum as far from zero. The seed is fixed."""
    moved = np.array([difference for difference in differences if difference])
    # Sums that are equal on paper can differ in their last bits.
    observed = abs(moved.sum()) - 1e-9
    if len(moved) <= _MOST_FOR_EXACT:
        flips = np.arange(2 ** len(moved))[:, None] >> np.arange(len(moved)) & 1
        return float(np.mean(np.abs((1 - 2 * flips) @ moved) >= observed))
    random, as_far = np.random.default_rng(0), 0
    for _ in range(_ROUNDS):
        signs = 1 - 2 * random.integers(2, size=(_TRIALS_PER_ROUND, len(moved)), dtype=np.int8)
        as_far += int(np.sum(np.abs(np.einsum("ij,j->i", signs, moved)) >= observed))
    return (as_far + 1) / (_ROUNDS * _TRIALS_PER_ROUND + 1)
