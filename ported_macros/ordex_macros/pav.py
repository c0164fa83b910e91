"""%pav: isotonic regression by pooling adjacent violators, in place."""

from ordex_macros.catalogue import PAV_GUARD_INDEX, PAV_UNTIL_POLARITY
from ordex_macros.sas import Array, Step, dim, gt


def pav(step: Step, index: int, max_els: int, array: Array, weights: Array) -> None:
    """`index` counts the macro's expansions, each of which declares work arrays of its own."""
    pooled = step.temporary(f"_pool{index}_", max_els)
    parray = step.temporary(f"_parr{index}_", max_els)
    pwghts = step.temporary(f"_pwgt{index}_", max_els)
    if dim(array) == 1:
        return
    for _pav_j_ in range(1, dim(array) + 1):
        pooled[_pav_j_] = 0
        parray[_pav_j_] = 0
        pwghts[_pav_j_] = 0
    parray[1] = array[1]
    pwghts[1] = weights[1]
    _pav_j_ = 1
    for _pav_i_ in range(2, dim(array) + 1):
        if gt(parray[_pav_j_], array[_pav_i_]):
            _plwght_ = pwghts[_pav_j_] + weights[_pav_i_]
            _plval_ = step.divide(
                parray[_pav_j_] * pwghts[_pav_j_] + array[_pav_i_] * weights[_pav_i_], _plwght_
            )
            pooled[_pav_i_] = 1
            if _pav_j_ > 1:
                _pav_j_ = _pav_j_ - 1
                _pav_jj_ = _pav_i_
                while True:  # DO WHILE
                    if _pav_j_ < 1 and step.mends(PAV_GUARD_INDEX):
                        break
                    if not gt(parray[_pav_j_], _plval_) & (_pav_i_ >= 1):
                        break
                    _tplval_ = _plval_
                    _tplwght_ = _plwght_
                    while True:  # DO UNTIL
                        _pav_jj_ = _pav_jj_ - 1
                        found = bool(pooled[_pav_jj_])
                        if step.mends(PAV_UNTIL_POLARITY):
                            found = not found
                        if found:
                            break
                    _plwght_ = pwghts[_pav_j_] + _tplwght_
                    _plval_ = step.divide(
                        parray[_pav_j_] * pwghts[_pav_j_] + _tplval_ * _tplwght_, _plwght_
                    )
                    pooled[_pav_jj_] = 1
                    _pav_j_ = _pav_j_ - 1
                _pav_j_ = _pav_j_ + 1
            parray[_pav_j_] = _plval_
            pwghts[_pav_j_] = _plwght_
        else:
            _pav_j_ = _pav_j_ + 1
            parray[_pav_j_] = array[_pav_i_]
            pwghts[_pav_j_] = weights[_pav_i_]
    array[1] = parray[1]
    _pav_jj_ = 1
    for _pav_j_ in range(2, dim(array) + 1):
        if not pooled[_pav_j_]:
            _pav_jj_ = _pav_jj_ + 1
        array[_pav_j_] = parray[_pav_jj_]
