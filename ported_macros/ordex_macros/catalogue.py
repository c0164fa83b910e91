"""Where the report of Whitaker and Whitaker (1996) departs from the exact answer."""

from typing import Literal, NamedTuple


class Defect(NamedTuple):
    """`witness` is a step's data lines, parted by slashes, two an observation.

    Its last observation shows the defect even with every other one mended. It has the fewest
    subjects that do, given a t to compute (N > 2) and no needless empty level; the witness of
    `cor-cancellation` is a round number instead.
    """

    id: str
    kind: Literal["prose", "listing", "possibly the scan"]
    where: str
    trigger: str
    effect: str
    witness: str
    repair: str


PROSE_J_RANGE = Defect(
    id="prose-j-range",
    kind="prose",
    where="section 2, and the comment before the cut search in %ksw",
    trigger="The groups are ordered, and the cut after level 1 is the weakest.",
    effect="The text searches cuts 2 to k - 1 only, so the range is too narrow and can turn "
    "'straddles' into 'always significant'. The code searches all k - 1.",
    witness="1 1 0 / 0 0 1",
    repair="Search cuts 1 to k - 1, as the code does.",
)
PROSE_CASE_SWAP = Defect(
    id="prose-case-swap",
    kind="prose",
    where="section 2, and the comment before SELECT in %ksw",
    trigger="The groups are stochastically ordered.",
    effect="The text exchanges the recipes of cases 1 and 2. The isotonic fit is then constant, "
    "so rescaling is 0/0, and the other extreme is sought among cuts. The code has them right.",
    witness="1 1 / 0 1",
    repair="Use the recipe printed for case 2 in case 1, and the reverse.",
)
CASE1_WRONG_ARRAYS = Defect(
    id="case1-wrong-arrays",
    kind="listing",
    where="%ksw, case 1, copying the best cut to the output",
    trigger="Group 0 is stochastically greater, or the groups are identical.",
    effect="Max t and its CMH are read from the arrays of case 2. They are missing or, after a "
    "case 2 observation, that observation's values.",
    witness="0 1 / 1 1",
    repair="Read _stt1_ and _cmh1_ there, in place of _stt0_ and _cmh0_.",
)
RETAINED_SCORES = Defect(
    id="retained-scores",
    kind="listing",
    where="%ksw, the temporary arrays _t0_ and _t1_",
    trigger="An observation with ordered groups follows another in the same step.",
    effect="The score arrays are zeroed only once, so the cut search starts from an earlier "
    "observation's scores and misses cuts.",
    witness="1 0 0 / 0 1 1 / 1 0 0 / 0 1 1",
    repair="Set every element of _t0_ and _t1_ to 0 before SELECT.",
)
PAV_GUARD_INDEX = Defect(
    id="pav-guard-index",
    kind="listing",
    where="%pav, the DO WHILE that pools backwards",
    trigger="Backward pooling reaches the first block.",
    effect="The guard tests _pav_i_ where _pav_j_ is meant, and subscript 0 stops the step.",
    witness="0 0 1 0 / 1 1 0 1",
    repair="Loop while _pav_j_ >= 1, and compare the blocks in an IF inside the loop, leaving "
    "when they are in order. Renaming is not enough: SAS evaluates both sides of the AND.",
)
PAV_UNTIL_POLARITY = Defect(
    id="pav-until-polarity",
    kind="possibly the scan",
    where="%pav, the DO UNTIL that looks for a block's start",
    trigger="A pooled block must be pooled again with the one before it.",
    effect="The search ends at a pooled level, not an unpooled one. It stops the step, or "
    "silently gives levels the wrong block's value. The scan may have lost a NOT sign here.",
    witness="0 0 1 0 / 1 1 0 1",
    repair="Negate the UNTIL condition.",
)
EMPTY_LEVEL = Defect(
    id="empty-level",
    kind="listing",
    where="%ksw, each level's share, and the search for the least r",
    trigger="Nobody is in some level.",
    effect="An empty level's share is 0/0, and missing values spread to the scores and statistics.",
    witness="0 1 1 / 0 0 1",
    repair="Drop empty levels before the call; or give each its neighbour's share, and skip "
    "cuts whose r is missing.",
)
IDENTICAL_GROUPS = Defect(
    id="identical-groups",
    kind="listing",
    where="%ksw, rescaling the isotonic fit",
    trigger="The groups have the same distribution.",
    effect="The fit is constant, so the min scores are 0/0, and min r and t are missing, not 0.",
    witness="1 1 / 1 1",
    repair="When the fit is constant, use any scoring that tells the subjects apart.",
)
PERFECT_SEPARATION = Defect(
    id="perfect-separation",
    kind="listing",
    where="%cor, the formula for t",
    trigger="Some scoring separates the groups completely.",
    effect="1 - r**2 is zero or rounding error, so t is missing or an arbitrary huge number. "
    "With two subjects, where t does not exist, it can be 0.",
    witness="2 0 / 0 1",
    repair="When the scores vary within neither group, report t as infinite.",
)
SEARCH_START = Defect(
    id="search-start",
    kind="listing",
    where="%ksw, the starting values -1 and 1 of the searches over cuts",
    trigger="Every cut separates the groups completely, and r is rounded to just beyond 1 in size.",
    effect="No cut beats the starting value, so the index stays missing and the step stops.",
    witness="1 0 / 0 4",
    repair="Start the searches at -2 and 2.",
)
COR_CANCELLATION = Defect(
    id="cor-cancellation",
    kind="listing",
    where="%cor, the sum of squares under the last root",
    trigger="Millions of subjects, nearly all with the same non-zero score.",
    effect="The one-pass formula subtracts nearly equal numbers, and r, t and CMH lose about as "
    "many digits as N has.",
    witness="2 1 / 1 100000000",
    repair="Subtract the fullest level's score from every score first.",
)
CMH_NOT_EXTREME = Defect(
    id="cmh-not-extreme",
    kind="listing",
    where="%ksw, the outputs min_cmh and max_cmh",
    trigger="Min r is negative.",
    effect="Min and max CMH are CMH at min r and at max r, not its least and greatest "
    "values: they are exchanged when r is negative, and the least is 0 when r changes sign.",
    witness="1 0 1 / 0 1 0",
    repair="Sort the two values, and in case 3 set the smaller to 0.",
)
SCRATCH_NAME_LEAK = Defect(
    id="scratch-name-leak",
    kind="listing",
    where="%ksw, the scratch variables _min_r_ and _max_r_",
    trigger="The call renames min_r or max_r.",
    effect="The data set keeps a variable with the default name, which looks like the result "
    "but is missing unless that extreme came from the cut search.",
    witness="1 0 1 / 0 1 0",
    repair="Give the scratch variables names of their own, and drop them.",
)

CATALOGUE = {defect.id: defect for defect in list(globals().values()) if isinstance(defect, Defect)}
PROSE = frozenset(id for id, defect in CATALOGUE.items() if defect.kind == "prose")
LISTING = frozenset(CATALOGUE) - PROSE


def in_order(ids: frozenset[str] | set[str]) -> tuple[str, ...]:
    """Defect ids in the catalogue's order."""
    return tuple(id for id in CATALOGUE if id in ids)
