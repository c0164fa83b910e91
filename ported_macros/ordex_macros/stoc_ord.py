"""%stoc_ord: which of two frequency distributions is stochastically greater."""

from ordex_macros.sas import Array, Step, dim, ge


def stoc_ord(step: Step, pop0: Array, pop1: Array) -> int:
    """Case 1 if pop0 is greater or they are equal, 2 if pop1 is greater, 3 if neither is."""
    _sum_m_ = 0.0
    _sum_n_ = 0.0
    for _stoc_j_ in range(1, dim(pop0) + 1):
        _sum_m_ = _sum_m_ + pop0[_stoc_j_]
        _sum_n_ = _sum_n_ + pop1[_stoc_j_]
    _case_1_ = True
    _case_2_ = True
    for _stoc_j_ in range(2, dim(pop0) + 1):
        _psum_m_ = 0.0
        _psum_n_ = 0.0
        for _stoc_k_ in range(_stoc_j_, dim(pop0) + 1):
            _psum_m_ = _psum_m_ + pop0[_stoc_k_]
            _psum_n_ = _psum_n_ + pop1[_stoc_k_]
        _case_1_ = _case_1_ & ge(step.divide(_psum_m_, _sum_m_), step.divide(_psum_n_, _sum_n_))
        _case_2_ = _case_2_ & ge(step.divide(_psum_n_, _sum_n_), step.divide(_psum_m_, _sum_m_))
    if _case_1_:
        return 1
    if _case_2_:
        return 2
    return 3
