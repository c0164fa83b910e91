"""%cor: r, t and CMH for one scoring."""

import math

from ordex_macros.catalogue import COR_CANCELLATION, PERFECT_SEPARATION
from ordex_macros.sas import MISSING, Array, Step, dim, missing


def cor(step: Step, pop0: Array, pop1: Array, score: Array) -> tuple[float, float, float]:
    """Returns r, t and CMH. `x**2` is taken as `x * x`; SAS does not promise the last bit."""
    sqrt, divide = step.sqrt, step.divide
    _tmx_ = 0.0
    _tnx_ = 0.0
    _tmnx2_ = 0.0
    _tm_ = 0.0
    _tn_ = 0.0
    for _cor_k_ in range(1, dim(pop0) + 1):
        _tmx_ = _tmx_ + pop0[_cor_k_] * score[_cor_k_]
        _tnx_ = _tnx_ + pop1[_cor_k_] * score[_cor_k_]
        _tmnx2_ = _tmnx2_ + (pop0[_cor_k_] + pop1[_cor_k_]) * (score[_cor_k_] * score[_cor_k_])
        _tm_ = _tm_ + pop0[_cor_k_]
        _tn_ = _tn_ + pop1[_cor_k_]
    _tt_ = _tm_ + _tn_
    squares = _tmnx2_ - divide((_tmx_ + _tnx_) * (_tmx_ + _tnx_), _tt_)
    if _tt_ > 1e4 and squares < _tmnx2_ / 1e4:
        centre = score[max(score, key=lambda level: pop0[level] + pop1[level])]
        if centre and step.mends(COR_CANCELLATION):
            return cor(step, pop0, pop1, Array(score.name, (x - centre for x in score.values())))
    r = divide(
        divide(sqrt(divide(_tt_ - 1, _tt_)), sqrt(_tt_ - 1))
        * sqrt(_tm_ * _tn_)
        * (divide(_tnx_, _tn_) - divide(_tmx_, _tm_)),
        sqrt(squares),
    )
    cmh = (_tt_ - 1) * (r * r)
    if _separates(pop0, pop1, score, r) and step.mends(PERFECT_SEPARATION):
        return r, (math.copysign(math.inf, r) if _tt_ > 2 else MISSING), cmh
    t = divide(sqrt(_tt_ - 2) * r, sqrt(1 - r * r))
    return r, t, cmh


def _separates(pop0: Array, pop1: Array, score: Array, r: float) -> bool:
    """Not in the listing: whether each group has a single score of its own."""
    if missing(r) or abs(r) < 0.5:
        return False
    return all(len({score[level] for level in pop if pop[level]}) == 1 for pop in (pop0, pop1))
