import json
import math

import pytest

import ordex
from ordex_macros.best import best12
from ordex_macros.sas import MISSING, ge, gt

ULCER = "12 10 4 6 / 5 8 8 11"


def test_the_reports_log_is_reproduced(cli):
    assert (
        "MINSCR1=0 MINSCR2=0 MINSCR3=0 MINSCR4=1 MIN_T=1.4151268421\n"
        "MAXSCR1=0 MAXSCR2=0.4163545568 MAXSCR3=1 MAXSCR4=1\n"
        "MAX_T=2.508647573\n"
        "NOTE: The data set WORK.KSW has 1 observations and 22 variables.\n"
    ) in cli.text("macro", "--counts", ULCER)


def test_the_port_agrees_with_an_independent_interpreter(shared):
    def printed(observation, name):
        value = getattr(observation, name)
        if name == "case":
            return value
        return [*map(best12, value)] if isinstance(value, tuple) else best12(value)

    runs = json.loads(shared("interpreter-runs.json").read_text())
    assert len(runs) == 300
    for run in runs:
        result = ordex.macro(run["tables"])
        assert (result.stopped is not None) == run["stopped"]
        if not run["stopped"]:
            for ours, theirs in zip(result.observations, run["observations"], strict=True):
                assert {name: printed(ours, name) for name in theirs} == theirs


@pytest.mark.parametrize(
    ("id", "counts", "field", "faulty", "right"),
    [
        ("case1-wrong-arrays", "5 8 8 11 / 12 10 4 6", "max_t", math.nan, -1.4151),
        ("case1-wrong-arrays", f"{ULCER} / 5 8 8 11 / 12 10 4 6", "max_t", 1.4151, -1.4151),
        ("retained-scores", f"{ULCER} / {ULCER}", "min_t", 2.0126, 1.4151),
        ("empty-level", "12 0 4 6 / 5 0 8 11", "max_t", math.nan, 2.4694),
        ("identical-groups", "3 4 5 / 3 4 5", "min_t", math.nan, 0),
        ("perfect-separation", "5 5 0 0 / 0 0 5 5", "max_t", 2.0133e8, math.inf),
        ("cmh-not-extreme", "50 10 50 / 10 90 10", "min_cmh", 36.5, 0),
    ],
)
def test_a_defect_shows_and_its_own_repair_removes_it(id, counts, field, faulty, right):
    others = ["retained-scores"] if id == "case1-wrong-arrays" else []
    for fix, expected in (others, faulty), ([*others, id], right):
        value = getattr(ordex.macro(counts, fix=fix).observations[-1], field)
        assert value == pytest.approx(expected, rel=1e-4, nan_ok=True)


def test_the_prose_narrows_the_range_and_rescales_by_zero():
    def min_t(counts, **options):
        return ordex.macro(counts, **options).observations[0].min_t

    assert round(min_t("10 20 5 / 8 7 20"), 4) == 0.5402
    assert round(min_t("10 20 5 / 8 7 20", prose="prose-j-range"), 4) == 4.1231
    assert math.isnan(min_t(ULCER, prose="prose-case-swap"))


def test_pav_needs_both_repairs():
    assert ordex.macro_pav([1, 5, 6, 2]) is None
    assert ordex.macro_pav([2, 0, 5, 6, 2]) == pytest.approx([1, 1, 13 / 3, 6, 6])
    mended = ordex.macro_pav([2, 0, 5, 6, 2], fix="pav-until-polarity")
    assert mended == pytest.approx([1, 1, 13 / 3, 13 / 3, 13 / 3])
    assert ordex.macro("5 4 9 1 / 5 6 1 9", fix="pav-until-polarity").stopped
    assert not ordex.macro("5 4 9 1 / 5 6 1 9", fix="pav-until-polarity,pav-guard-index").stopped


def test_missing_lies_below_every_number():
    assert gt(-math.inf, MISSING)
    assert ge(MISSING, MISSING)
    assert not gt(MISSING, MISSING)
    assert not ge(MISSING, -1e300)


@pytest.mark.parametrize(
    ("x", "text"),
    [
        (-0.0, "0"),
        (9.99999999999, "10"),
        (123456789012.4, "123456789012"),
        (1e12, "1E12"),
        (-2.22e-16, "-2.22E-16"),
    ],
)
def test_best12(x, text):
    assert best12(x) == text
