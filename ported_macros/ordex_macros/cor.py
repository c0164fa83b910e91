"""%cor: r, t and CMH for one scoring."""

import math

from ordex_macros.catalogue import COR_CANCELLATION, PERFECT_SEPARATION
from ordex_macros.sas import MISSING, Array, Step, dim, missing


def as_listed(step: Step, pop0: Array, pop1: Array, score: Array) -> tuple[float, float, float]:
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
    r = divide(
        divide(sqrt(divide(_tt_ - 1, _tt_)), sqrt(_tt_ - 1))
        * sqrt(_tm_ * _tn_)
        * (divide(_tnx_, _tn_) - divide(_tmx_, _tm_)),
        sqrt(_tmnx2_ - divide((_tmx_ + _tnx_) * (_tmx_ + _tnx_), _tt_)),
    )
    cmh = (_tt_ - 1) * (r * r)
    t = divide(sqrt(_tt_ - 2) * r, sqrt(1 - r * r))
    return r, t, cmh


def cor(step: Step, pop0: Array, pop1: Array, score: Array) -> tuple[float, float, float]:
    """The listing's statements, between the two repairs that concern them."""
    total = sum(pop0.values()) + sum(pop1.values())
    if (
        total > 1e4
        and (centre := _crowded_score(pop0, pop1, score, total))
        and step.mends(COR_CANCELLATION)
    ):
        score = Array(score.name, (x - centre for x in score.values()))
    r, t, cmh = as_listed(step, pop0, pop1, score)
    if _separates(pop0, pop1, score, r) and step.mends(PERFECT_SEPARATION):
        t = math.copysign(math.inf, r) if total > 2 else MISSING
    return r, t, cmh


def _crowded_score(pop0: Array, pop1: Array, score: Array, total: float) -> float:
    """The fullest level's score if the others are so rare that four digits cancel; else 0."""
    centre = score[max(score, key=lambda level: pop0[level] + pop1[level])]
    spread = sum((pop0[i] + pop1[i]) * (x - centre) * (x - centre) for i, x in score.items())
    return centre if spread < total * centre * centre / 1e4 else 0


def _separates(pop0: Array, pop1: Array, score: Array, r: float) -> bool:
    """Whether each group has a single score of its own."""
    if missing(r) or abs(r) < 0.5:
        return False
    return all(len({score[level] for level in pop if pop[level]}) == 1 for pop in (pop0, pop1))
