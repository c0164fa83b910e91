"""Judging legacy output of %ksw."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Unpack

from ordex.api.arguments import Rational
from ordex.api.result import Result
from ordex.api.scores import make_criterion
from ordex.reading.options import FileOptions, check_option_names
from ordex.reading.sas.evidence import Input, gather
from ordex.reading.sas.names import stated_names
from ordex_reference.errors import InputError
from ordex_reference.scoring.significance import Criterion
from ordex_verification.legacy.audit import Finding, audit_steps
from ordex_verification.legacy.precision import Medium
from ordex_verification.legacy.values import STATISTICS


@dataclass(frozen=True, repr=False)
class AuditResult(Result):
    """`observations` are in the order run; `lost` are those that a stopped step never wrote."""

    _view: ClassVar[str] = "audit"
    observations: tuple[Finding, ...]
    lost: tuple[Finding, ...]
    criterion: Criterion
    medium: Medium
    inputs: tuple[Input, ...]
    options: Mapping[str, object]
    variables: Mapping[str, str]
    other_columns: Mapping[str, Sequence[object]]
    notes: tuple[str, ...]

    @property
    def passed(self) -> bool:
        return not self.lost and all(o.status == "correct" for o in self.observations)

    @property
    def absent(self) -> tuple[str, ...]:
        """The macro's results that the output does not hold, and so were not audited."""
        seen = {value.name for finding in self.observations for value in finding.values}
        levels = max((len(finding.counts[0]) for finding in self.observations), default=1)
        names = [name for name in STATISTICS if name not in seen]
        for end in "min", "max":
            scores = [f"{end}_score{i + 1}" for i in range(levels)]
            lacking = [name for name in scores if name not in seen]
            names += [f"{end}_scores"] if lacking == scores else lacking
        return tuple(names)

    def to_csv(self) -> str:
        """The corrected data set, lost observations included."""
        from ordex.reports.corrected import corrected_data_set

        return corrected_data_set(self)


def audit(
    output: object = None,
    *,
    data: object = None,
    counts: object = None,
    reported: str | Mapping[str, object] | Sequence[str | Mapping[str, object]] | None = None,
    names: Mapping[str, str] | Sequence[str] | None = None,
    alpha: Rational = 0.05,
    alternative: str = "two-sided",
    test: str = "t",
    **reading: Unpack[FileOptions],
) -> AuditResult:
    """Judge old output of %ksw against the exact answer, and explain what differs.

    `output` is the path of a log or data set, or a data frame. `data` is the SAS program or its
    data lines, which a log needs. For figures from a paper give `counts` and `reported`; as text,
    they keep their trailing zeros. `names` maps the macro's parameters to other variable names.

    >>> result = audit(counts="5 8 8 11 / 12 10 4 6", reported="min_t=-2.51,max_t=.")
    >>> result.observations[0].status, result.observations[0].defects
    ('explained', ('case1-wrong-arrays',))
    """
    check_option_names(reading, audit, FileOptions)
    if data is not None and counts is not None:
        raise InputError("give either --data or --counts")
    criterion, stated = make_criterion(alpha, alternative, test), stated_names(names)
    evidence = gather(output, counts if data is None else data, reported, stated, reading)
    judged, lost = audit_steps(evidence.steps, evidence.medium, criterion)
    options = {"names": dict(sorted(stated.items())), **dict(sorted(reading.items()))}
    return AuditResult(
        judged,
        lost,
        criterion,
        evidence.medium,
        tuple(evidence.inputs),
        options,
        evidence.variables,
        evidence.others,
        tuple(dict.fromkeys(evidence.notes)),
    )
