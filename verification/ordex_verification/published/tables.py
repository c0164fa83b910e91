"""The count tables that the papers analyse."""

from ordex_reference.table import TwoSampleTable

# Kimeldorf, Sampson and Whitaker (1992), Tables 2, 3 and 5.
SCORING_TABLES = {
    "court": TwoSampleTable((63, 41, 18, 30), (107, 35, 7, 7)),
    "smoking": TwoSampleTable((8, 14, 35, 21, 19), (31, 42, 78, 61, 69)),
    "ulcer": TwoSampleTable((12, 10, 4, 6), (5, 8, 8, 11)),
}
# Ryu and Agresti (2008), Tables I and III.
THETA_TABLES = {
    "pain": TwoSampleTable((19, 2, 1, 0, 0), (7, 3, 4, 3, 2)),
    "case 1": TwoSampleTable((10, 0, 0, 0, 0), (20, 0, 0, 0, 0)),
    "case 2": TwoSampleTable((4, 5, 1, 0, 0), (0, 0, 10, 8, 2)),
    "case 3": TwoSampleTable((4, 6, 0, 0, 0), (0, 0, 10, 8, 2)),
}
# Their Table VII, keyed by each stratum's row of the model matrix: intercept, male, aged 71+.
STRATA = {
    (1, 0, 0): TwoSampleTable((12, 1, 0, 0, 0), (3, 2, 3, 0, 2)),
    (1, 1, 0): TwoSampleTable((5, 1, 1, 0, 0), (1, 0, 1, 3, 0)),
    (1, 0, 1): TwoSampleTable((1, 0, 0, 0, 0), (1, 0, 0, 0, 0)),
    (1, 1, 1): TwoSampleTable((2, 1, 0, 0, 0), (1, 0, 0, 0, 0)),
}
