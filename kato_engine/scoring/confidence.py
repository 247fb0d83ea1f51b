"""The paper's confidence: how rare the rarest rule is that a pair has in common."""

import numpy as np
from numpy.typing import NDArray

_LEAST_COMMON_HOLDERS = 3
_LARGE_RING = 10


def confidence(holders: NDArray[np.float64], rules_in_class: int) -> NDArray[np.float64]:
    """1 - f(r), where f(r) is the rule's holders over all rules in the class; 0 without a common rule."""
    return np.where(holders > 0, 1 - holders / max(rules_in_class, 1), 0.0)


def is_common(holders: int, class_size: int) -> bool:
    """Held by most of the class, or by a fifth of it where that is more than a ring of copiers would be."""
    most = holders >= _LEAST_COMMON_HOLDERS and holders > class_size / 2
    return most or holders > max(_LARGE_RING, class_size / 5)
