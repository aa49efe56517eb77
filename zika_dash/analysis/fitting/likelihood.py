"""The negative binomial: a count's variance is its mean plus the mean's square over `size`."""

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import gammaln, xlogy

from zika_dash.engine.native import Floats

SIZES = (0.02, 1e5)  # the upper end is Poisson, for any count that a town can have


def log_likelihood(counts: Floats, means: Floats, size: float) -> float:
    ways = gammaln(counts + size) - gammaln(size) - gammaln(counts + 1)
    odds = xlogy(counts, means / (means + size)) - size * np.log1p(means / size)
    return float(np.sum(ways + odds))


def residuals(counts: Floats, means: Floats, size: float) -> Floats:
    """Deviance residuals, whose squares add up to twice the log-likelihood that is lost."""
    half = xlogy(counts, counts / means) - (counts + size) * np.log1p(
        (counts - means) / (means + size)
    )
    return np.asarray(np.sign(counts - means) * np.sqrt(2 * np.maximum(half, 0)))


def best_size(counts: Floats, means: Floats) -> float:
    found = minimize_scalar(
        lambda x: -log_likelihood(counts, means, np.exp(x)),
        bounds=(np.log(SIZES[0]), np.log(SIZES[1])),
        method="bounded",
        options={"xatol": 1e-3},
    )
    return float(np.exp(found.x))


def prediction_band(means: Floats, size: float) -> Floats:
    """The counts between which 95% fall."""
    from scipy.stats import nbinom

    return np.asarray(nbinom.ppf([[0.025], [0.975]], size, size / (size + means)))
