"""The binomial score of a candidate, in log space so that it stays exact far into the tail."""

import numpy as np
from scipy.special import gammaln

from newsweave.mining.expansion.ranking import Values


def binomial_surprise(degree: int, p: float) -> Values:
    """For each k from 0 to `degree`, -log10 of the chance that at least k neighbours are members by luck.

    That chance is the sum over i >= k of C(degree, i)·p^i·(1 - p)^(degree - i).

    >>> binomial_surprise(2, 0.1).round(3).tolist()
    [0.0, 0.721, 2.0]
    """
    inside = np.arange(degree + 1)
    choices = gammaln(degree + 1) - gammaln(inside + 1) - gammaln(degree - inside + 1)
    terms = choices + inside * np.log(p) + (degree - inside) * np.log1p(-p)
    tails = np.logaddexp.accumulate(terms[::-1])[::-1]
    # Rounding leaves the sum of all terms a hair off 1; without this a score could fall below 0.
    return np.asarray((tails[0] - tails) / np.log(10))
