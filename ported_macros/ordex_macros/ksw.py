"""%ksw: min and max scorings for one observation.

Statement order and names follow the listing, so its three cases repeat one another as they do
there. Each `step.mends` or `step.has` is ours: it marks a statement that the catalogue concerns.
"""

from typing import NamedTuple

from ordex_macros import catalogue as defect
from ordex_macros.cor import cor
from ordex_macros.pav import pav
from ordex_macros.sas import MISSING, Array, Step, dim, ge, missing
from ordex_macros.stoc_ord import stoc_ord


class Observation(NamedTuple):
    """What the macro leaves in the data set; NaN is missing.

    The scratch values are what `_min_r_` and `_max_r_` hold when the call renames those outputs.
    """

    case: int
    min_scores: tuple[float, ...]
    min_r: float
    min_t: float
    min_cmh: float
    max_scores: tuple[float, ...]
    max_r: float
    max_t: float
    max_cmh: float
    scratch_min_r: float
    scratch_max_r: float


def ksw(step: Step, n_lev: int, treat0: Array, treat1: Array) -> Observation:
    # Unlike the temporary arrays, these are missing again at each observation.
    minscore, maxscore = Array("minscr", [MISSING] * n_lev), Array("maxscr", [MISSING] * n_lev)
    _min_r_ = _max_r_ = _in_min_ = _in_max_ = MISSING

    _w_ = step.temporary("_w_", n_lev)
    _t0_ = step.temporary("_t0_", n_lev, initial=0.0)
    _t1_ = step.temporary("_t1_", n_lev, initial=0.0)
    _y0_ = step.temporary("_y0_", n_lev)
    _y1_ = step.temporary("_y1_", n_lev)
    _z0_ = step.temporary("_z0_", n_lev, rows=n_lev - 1)
    _z1_ = step.temporary("_z1_", n_lev, rows=n_lev - 1)
    _r0_ = step.temporary("_r0_", n_lev - 1)
    _r1_ = step.temporary("_r1_", n_lev - 1)
    _cmh0_ = step.temporary("_cmh0_", n_lev - 1)
    _cmh1_ = step.temporary("_cmh1_", n_lev - 1)
    _stt0_ = step.temporary("_stt0_", n_lev - 1)
    _stt1_ = step.temporary("_stt1_", n_lev - 1)

    _case_ = stoc_ord(step, treat0, treat1)

    recipe, first_cut = _case_, 1
    if _case_ != 3:
        if step._n_ > 1 and step.mends(defect.RETAINED_SCORES):
            for _ksw_j_ in range(1, n_lev + 1):
                _t0_[_ksw_j_] = _t1_[_ksw_j_] = 0.0
        if step.has(defect.PROSE_CASE_SWAP):
            recipe = 3 - _case_
        if step.has(defect.PROSE_J_RANGE):
            first_cut = 2

    if recipe == 1:
        # The minimum: isotonic regression of group 0's share, rescaled to run from 0 to 1.
        for _ksw_j_ in range(1, dim(treat0) + 1):
            _w_[_ksw_j_] = treat0[_ksw_j_] + treat1[_ksw_j_]
            _y0_[_ksw_j_] = step.divide(treat0[_ksw_j_], treat0[_ksw_j_] + treat1[_ksw_j_])
        if 0 in _w_.values() and step.mends(defect.EMPTY_LEVEL):
            _borrow_shares(_y0_, _w_)
        pav(step, 1, n_lev, _y0_, _w_)
        if _is_constant(_y0_, treat0, _w_) and step.mends(defect.IDENTICAL_GROUPS):
            _count_occupied(_y0_, _w_)
        for _ksw_j_ in range(1, dim(_y0_) + 1):
            _t0_[_ksw_j_] = step.divide(_y0_[_ksw_j_] - _y0_[1], _y0_[n_lev] - _y0_[1])
        min_r, min_t, min_cmh = cor(step, treat0, treat1, _t0_)
        for _ksw_k_ in range(1, dim(minscore) + 1):
            minscore[_ksw_k_] = _t0_[_ksw_k_]

        # The maximum: each cut in turn, from the top down.
        for _ksw_j_ in range(dim(treat0), 1, -1):
            for _ksw_k_ in range(_ksw_j_, dim(treat1) + 1):
                _t1_[_ksw_k_] = 1.0
            _r_, _stud_t_, _cmh_ = cor(step, treat0, treat1, _t1_)
            _r1_[_ksw_j_ - 1] = _r_
            _stt1_[_ksw_j_ - 1] = _stud_t_
            _cmh1_[_ksw_j_ - 1] = _cmh_
            for _ksw_k_ in range(1, dim(_t0_) + 1):
                _z1_[_ksw_j_ - 1, _ksw_k_] = _t1_[_ksw_k_]
        _max_r_ = -1.0
        if any(r < -1 for r in _r1_.values()) and step.mends(defect.SEARCH_START):
            _max_r_ = -2.0
        for _ksw_k_ in range(first_cut, dim(_r1_) + 1):
            if ge(_r1_[_ksw_k_], _max_r_):
                _max_r_ = _r1_[_ksw_k_]
                _in_max_ = _ksw_k_
        for _ksw_k_ in range(1, dim(maxscore) + 1):
            maxscore[_ksw_k_] = _z1_[_in_max_, _ksw_k_]
        max_r = _r1_[_in_max_]
        max_t = _stt0_[_in_max_]
        max_cmh = _cmh0_[_in_max_]
        if step.mends(defect.CASE1_WRONG_ARRAYS):
            max_t = _stt1_[_in_max_]
            max_cmh = _cmh1_[_in_max_]

    elif recipe == 2:
        # The maximum: isotonic regression of group 1's share.
        for _ksw_j_ in range(1, dim(treat1) + 1):
            _w_[_ksw_j_] = treat0[_ksw_j_] + treat1[_ksw_j_]
            _y1_[_ksw_j_] = step.divide(treat1[_ksw_j_], treat0[_ksw_j_] + treat1[_ksw_j_])
        if 0 in _w_.values() and step.mends(defect.EMPTY_LEVEL):
            _borrow_shares(_y1_, _w_)
        pav(step, 2, n_lev, _y1_, _w_)
        for _ksw_j_ in range(1, dim(_y1_) + 1):
            _t1_[_ksw_j_] = step.divide(_y1_[_ksw_j_] - _y1_[1], _y1_[n_lev] - _y1_[1])
        max_r, max_t, max_cmh = cor(step, treat0, treat1, _t1_)
        for _ksw_k_ in range(1, dim(maxscore) + 1):
            maxscore[_ksw_k_] = _t1_[_ksw_k_]

        # The minimum: each cut in turn.
        for _ksw_j_ in range(dim(treat0), 1, -1):
            for _ksw_k_ in range(_ksw_j_, dim(treat0) + 1):
                _t0_[_ksw_k_] = 1.0
            _r_, _stud_t_, _cmh_ = cor(step, treat0, treat1, _t0_)
            _r0_[_ksw_j_ - 1] = _r_
            _stt0_[_ksw_j_ - 1] = _stud_t_
            _cmh0_[_ksw_j_ - 1] = _cmh_
            for _ksw_k_ in range(1, dim(_t0_) + 1):
                _z0_[_ksw_j_ - 1, _ksw_k_] = _t0_[_ksw_k_]
        _min_r_ = 1.0
        if any(r > 1 for r in _r0_.values()) and step.mends(defect.SEARCH_START):
            _min_r_ = 2.0
        for _ksw_k_ in range(first_cut, dim(_r0_) + 1):
            if missing(_r0_[_ksw_k_]) and 0 in _w_.values() and step.mends(defect.EMPTY_LEVEL):
                continue
            if ge(_min_r_, _r0_[_ksw_k_]):
                _min_r_ = _r0_[_ksw_k_]
                _in_min_ = _ksw_k_
        for _ksw_k_ in range(1, dim(minscore) + 1):
            minscore[_ksw_k_] = _z0_[_in_min_, _ksw_k_]
        min_r = _r0_[_in_min_]
        min_t = _stt0_[_in_min_]
        min_cmh = _cmh0_[_in_min_]

    else:
        # Both extremes by isotonic regression.
        for _ksw_j_ in range(1, dim(treat0) + 1):
            _w_[_ksw_j_] = treat0[_ksw_j_] + treat1[_ksw_j_]
            _y0_[_ksw_j_] = step.divide(treat0[_ksw_j_], treat0[_ksw_j_] + treat1[_ksw_j_])
            _y1_[_ksw_j_] = step.divide(treat1[_ksw_j_], treat0[_ksw_j_] + treat1[_ksw_j_])
        if 0 in _w_.values() and step.mends(defect.EMPTY_LEVEL):
            _borrow_shares(_y0_, _w_)
            _borrow_shares(_y1_, _w_)
        pav(step, 3, n_lev, _y0_, _w_)
        pav(step, 4, n_lev, _y1_, _w_)
        for _ksw_j_ in range(1, dim(_y0_) + 1):
            _t0_[_ksw_j_] = step.divide(_y0_[_ksw_j_] - _y0_[1], _y0_[n_lev] - _y0_[1])
            _t1_[_ksw_j_] = step.divide(_y1_[_ksw_j_] - _y1_[1], _y1_[n_lev] - _y1_[1])
        min_r, min_t, min_cmh = cor(step, treat0, treat1, _t0_)
        max_r, max_t, max_cmh = cor(step, treat0, treat1, _t1_)
        for _ksw_j_ in range(1, dim(maxscore) + 1):
            minscore[_ksw_j_] = _t0_[_ksw_j_]
            maxscore[_ksw_j_] = _t1_[_ksw_j_]

    if _case_ != 2 and step.mends(defect.CMH_NOT_EXTREME):
        if _case_ == 1 or min_cmh > max_cmh:
            min_cmh, max_cmh = max_cmh, min_cmh
        if _case_ == 3:
            min_cmh = 0.0

    low = tuple(minscore.values()), min_r, min_t, min_cmh
    high = tuple(maxscore.values()), max_r, max_t, max_cmh
    return Observation(_case_, *low, *high, _min_r_, _max_r_)


# The repairs' helpers. None of these is in the listing.


def _borrow_shares(y: Array, w: Array) -> None:
    """Give each empty level the share of the level before it, or of the first occupied one."""
    share = next((y[level] for level in w if w[level]), MISSING)
    for level in w:
        share = y[level] = y[level] if w[level] else share


def _is_constant(y: Array, treat: Array, w: Array) -> bool:
    """Whether every occupied level had the same share, so that the fit `y` cannot be rescaled."""
    return not missing(y[1]) and len({treat[level] / w[level] for level in w if w[level]}) == 1


def _count_occupied(y: Array, w: Array) -> None:
    """Replace a constant fit by one that rises at each occupied level."""
    seen = 0
    for level in w:
        seen += bool(w[level])
        y[level] = max(seen, 1)
