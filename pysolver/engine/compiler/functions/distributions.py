"""The normal distribution in all its spellings, and the others that likelihoods are made of."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import reduce
from operator import sub

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.engine.compiler.functions.mathematics import EXP, LN
from pysolver.engine.compiler.functions.registry import elementwise, function
from pysolver.engine.compiler.functions.terms import Term, number, of_numbers
from pysolver.engine.runtime.operations.arithmetic import arithmetic
from pysolver.engine.runtime.operations.rounding import INT

_erf, _erfc = (np.vectorize(each, otypes=[float]) for each in (math.erf, math.erfc))


def _special(name: str) -> Callable[..., Floats]:
    def call(*arguments: Floats) -> Floats:
        import scipy.special

        return getattr(scipy.special, name)(*arguments)

    return call


def _density(z: Floats) -> Floats:
    return np.exp(-z * z / 2) / math.sqrt(2 * math.pi)


def _score(shares: Floats) -> Floats:
    from statistics import NormalDist

    inverse = NormalDist().inv_cdf
    return np.array([inverse(share) if 0 < share < 1 else np.nan for share in shares.tolist()])


def _erf_slope(x: Floats) -> Floats:
    return 2 * np.exp(-x * x) / math.sqrt(math.pi)


_gamma, _log_gamma, _digamma = map(_special, ("gamma", "gammaln", "digamma"))
_xlogy, _choose = _special("xlogy"), _special("binom")


def _poisson(mean: Floats, count: Floats) -> Floats:
    return np.exp(_xlogy(count, mean) - mean - _log_gamma(count + 1))


def _binomial(share: Floats, count: Floats, trials: Floats) -> Floats:
    ways = _log_gamma(trials + 1) - _log_gamma(count + 1) - _log_gamma(trials - count + 1)
    chance = np.exp(ways + _xlogy(count, share) + _xlogy(trials - count, 1 - share))
    return np.where((count < 0) | (count > trials), 0.0 * share, chance)


_DENSITY = arithmetic("PHI", _density, lambda z: -z * _density(z))
_NORMAL = arithmetic("NORMSDIST", lambda z: _erfc(-z / math.sqrt(2)) / 2, _density)
_SCORE = arithmetic("NORMSINV", _score, lambda share: 1 / _density(_score(share)))
_ERF = arithmetic("ERF.PRECISE", _erf, _erf_slope)
_ERFC = arithmetic("ERFC", _erfc, lambda x: -_erf_slope(x))
_GAMMA = arithmetic("GAMMA", _gamma, lambda x: _gamma(x) * _digamma(x))
_LOG_GAMMA = arithmetic("GAMMALN", lambda x: np.where(x > 0, _log_gamma(x), np.nan), _digamma)
_CHOOSE = arithmetic("COMBIN", lambda n, k: np.rint(_choose(n, k)))
# These have a slope by their first argument alone: the others are whole numbers.
_POISSON = arithmetic(
    "POISSON", _poisson, lambda m, k: np.where(k > 0, _poisson(m, k - 1), 0.0) - _poisson(m, k)
)
_POISSON_UP_TO = arithmetic(
    "POISSON up to", lambda m, k: _special("pdtr")(k, m), lambda m, k: -_poisson(m, k)
)
_BINOMIAL = arithmetic(
    "BINOMDIST",
    _binomial,
    lambda p, k, n: n * (_binomial(p, k - 1, n - 1) - _binomial(p, k, n - 1)),
)
_BINOMIAL_UP_TO = arithmetic(
    "BINOMDIST up to",
    lambda p, k, n: np.where(k == n, 1 + 0 * p, _special("betainc")(n - k, k + 1, 1 - p)),
    lambda p, k, n: -n * _binomial(p, k, n - 1),
)

for _operation in (_DENSITY, _NORMAL, _SCORE, _GAMMA, _LOG_GAMMA):
    elementwise(_operation)
elementwise(_SCORE, name="NORM.S.INV")
elementwise(_LOG_GAMMA, name="GAMMALN.PRECISE")
of_numbers("ERF.PRECISE", strict=True)(lambda x: x.to(_ERF))
of_numbers("ERFC", "ERFC.PRECISE", strict=True)(lambda x: x.to(_ERFC))
function("ERF", 1, 2)(
    lambda formula, *limits: (
        reduce(sub, [number(formula, x, True).to(_ERF) for x in limits[::-1]]).nodes
    )
)
of_numbers("GAUSS")(lambda z: (z / math.sqrt(2)).to(_ERF) / 2)
of_numbers("FACT")(lambda n: (n.to(INT) + 1).to(_GAMMA).given(n >= 0))
of_numbers("COMBIN")(lambda n, k: n.to(INT).to(_CHOOSE, k.to(INT)).given(k >= 0, n >= k.to(INT)))


@of_numbers("NORM.S.DIST")
def _standard_normal(z: Term, cumulative: Term) -> Term:
    return cumulative.picks(z.to(_NORMAL), z.to(_DENSITY))


@of_numbers("STANDARDIZE")
def _standardised(x: Term, mean: Term, spread: Term) -> Term:
    return ((x - mean) / spread).given(spread > 0)


@of_numbers("NORM.DIST", "NORMDIST")
def _normal(x: Term, mean: Term, spread: Term, cumulative: Term) -> Term:
    z = _standardised(x, mean, spread)
    return cumulative.picks(z.to(_NORMAL), z.to(_DENSITY) / spread)


@of_numbers("NORM.INV", "NORMINV")
def _normal_inverse(share: Term, mean: Term, spread: Term) -> Term:
    return (share.to(_SCORE) * spread + mean).given(spread > 0)


@of_numbers("LOGNORM.DIST")
def _lognormal(x: Term, mean: Term, spread: Term, cumulative: Term) -> Term:
    return _normal(x.to(LN), mean, spread, cumulative) / cumulative.picks(1, x)


of_numbers("LOGNORMDIST")(lambda x, mean, spread: _standardised(x.to(LN), mean, spread).to(_NORMAL))
of_numbers("LOGNORM.INV", "LOGINV")(lambda p, mean, sd: _normal_inverse(p, mean, sd).to(EXP))


@of_numbers("CONFIDENCE.NORM", "CONFIDENCE")
def _confidence(alpha: Term, spread: Term, size: Term) -> Term:
    width = -(alpha / 2).to(_SCORE) * spread / size.to(INT) ** 0.5
    return width.given(alpha < 1, spread > 0, size >= 1)


@of_numbers("EXPON.DIST", "EXPONDIST")
def _exponential(x: Term, rate: Term, cumulative: Term) -> Term:
    surviving = (-rate * x).to(EXP)
    return cumulative.picks(1 - surviving, rate * surviving).given(x >= 0, rate > 0)


@of_numbers("WEIBULL.DIST", "WEIBULL")
def _weibull(x: Term, shape: Term, scale: Term, cumulative: Term) -> Term:
    hazard = (x / scale) ** shape
    surviving = (-hazard).to(EXP)
    density = x.picks(shape * hazard / x * surviving, 0)
    return cumulative.picks(1 - surviving, density).given(x >= 0, shape > 0, scale > 0)


@of_numbers("POISSON.DIST", "POISSON")
def _poisson_chance(x: Term, mean: Term, cumulative: Term) -> Term:
    count = x.to(INT)
    chance = cumulative.picks(mean.to(_POISSON_UP_TO, count), mean.to(_POISSON, count))
    return chance.given(x >= 0, mean >= 0)


@of_numbers("BINOM.DIST", "BINOMDIST")
def _binomial_chance(x: Term, size: Term, share: Term, cumulative: Term) -> Term:
    count, trials = x.to(INT), size.to(INT)
    forms = (share.to(each, count, trials) for each in (_BINOMIAL_UP_TO, _BINOMIAL))
    return cumulative.picks(*forms).given(count >= 0, count <= trials, share >= 0, share <= 1)
