import copy
import json
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ordex
from oracles import ULCER, searched_extremes, signed_r_squared, tables
from ordex_verification.checker import faults
from ordex_verification.proofs import association, effect_size, refutations, scoring
from ordex_verification.published import ledger

STATEMENTS = {
    s.id: s for m in (scoring, effect_size, association, refutations) for s in m.STATEMENTS
}


def test_everything_is_verified(cli):
    result = cli.json("verify", "--digits", 8)
    assert result["passed"]
    assert [proof["id"] for proof in result["proofs"] if proof["passed"]] == list(STATEMENTS)
    statuses = {entry["printed"]: entry["status"] for entry in result["published"]}
    assert [statuses[x] for x in (".7492", "2.508", ".2698", "0.522")] == [
        "reproduced",
        "cut short",
        "misprint",
        "not reproduced",
    ]


def doubled_last(right):
    """The same function with a wrong last number in its result."""

    def spoil(value):
        if isinstance(value, list | tuple):
            items = [*value[:-1], spoil(value[-1])]
            return type(value)(*items) if hasattr(value, "_fields") else type(value)(items)
        return 2 * value + 1

    return lambda *args: spoil(right(*args))


def negated_first(right):
    return lambda *args: (-right(*args)[0], right(*args)[1])


def swapped(right):
    return lambda table, *rest: right(table.swapped(), *rest)


def shifted(right):
    return lambda *args: ([[x + 1 for x in row] for row in right(*args)[0]], right(*args)[1])


PLANTED = {
    "t-from-r": ("scoring.statistics.t_squared_terms", doubled_last),
    "cmh-from-r": ("scoring.statistics.cmh_terms", doubled_last),
    "monotone-in-r": ("scoring.statistics.cmh_terms", negated_first),
    "location-and-scale": ("scoring.statistics.correlation_terms", doubled_last),
    "macro-cor": ("scoring.statistics.correlation_terms", negated_first),
    "dichotomy": ("scoring.cuts.proper_cuts", doubled_last),
    "midranks": ("scoring.usual.doubled_midranks", doubled_last),
    "least-squares": ("scoring.extremes.explained_terms", doubled_last),
    "sum-over-cuts": ("scoring.cuts.proper_cuts", swapped),
    "theta-symmetry": ("effect_size.estimate.below", doubled_last),
    "theta-from-cumulatives": ("effect_size.cumulative_logit.theta_from_cumulatives", doubled_last),
    "theta-variance": ("effect_size.estimate.moments", doubled_last),
    "matched-pairs": ("effect_size.paired.paired_variance", doubled_last),
    "stationarity": ("effect_size.shooting.brackets", doubled_last),
    "one-level": ("effect_size.shooting.level_forms", doubled_last),
    "one-equation": ("effect_size.shooting.brackets", doubled_last),
    "model-derivatives": ("effect_size.cumulative_logit.information", doubled_last),
    "pair-sums": ("association.measures.before_less_after", doubled_last),
    "association-derivatives": ("association.measures.tau_influence", shifted),
    "phi-bar": ("association.measures.gamma_influence", shifted),
    "stray-square-root": ("scoring.statistics.t_squared_terms", doubled_last),
    "cmh-is-not-increasing": ("scoring.statistics.cmh_terms", negated_first),
    "both-ends-are-not-enough": (
        "scoring.statistics.t_squared_terms",
        lambda right: lambda *args: (1, 1),
    ),
    "cut-one-is-needed": ("scoring.extremes.find_extremes", swapped),
    "cases-are-exchanged": ("scoring.cuts.stochastic_order", swapped),
    "alpha-zero": ("effect_size.cumulative_logit.cells", doubled_last),
    "paired-variance-is-approximate": ("effect_size.paired.paired_theta", doubled_last),
}


@pytest.mark.parametrize("id", STATEMENTS)
def test_each_statement_fails_on_a_planted_wrong_formula(id, monkeypatch):
    name, spoil = PLANTED[id]
    module, _, function = f"ordex_reference.{name}".rpartition(".")
    module = pytest.importorskip(module)
    monkeypatch.setattr(module, function, spoil(getattr(module, function)))
    assert not STATEMENTS[id].holds()


def test_a_changed_figure_fails_the_run(cli, monkeypatch):
    data = ledger.printed_figures()
    data["figures"][0]["printed"]["court: min and max t"] = "-5.83 -4.22"
    data["errata"][0]["right"]["smoking: isotonic fit of group 0"] = "- - .2651 .2650 .2650"
    monkeypatch.setattr(ledger, "printed_figures", lambda: data)
    for module in scoring, effect_size, association:
        monkeypatch.setattr(module, "STATEMENTS", [])
    text = cli.words("verify", status=1)
    assert "FAILED: court: min and max t [1]; smoking: isotonic fit of group 0 [3]." in text


@given(st.one_of(tables(8), tables(5, 10**18)))
def test_the_engines_certificates_hold(counts):
    assert faults(ordex.extreme_scores(counts).certificate()) == []


def test_certificates_hold_for_real_tables(shared):
    for table in json.loads(shared("two-sample-tables.json").read_text()):
        assert ordex.verify(ordex.extreme_scores(table["counts"]).certificate()).passed


@given(tables(5, 6), st.sampled_from([0, 1]), st.data())
def test_a_consistent_forgery_holds_only_if_its_scores_are_optimal(counts, end, data):
    inner = st.lists(
        st.sampled_from([0, 1, Fraction(1, 2)]),
        min_size=len(counts[0]) - 2,
        max_size=len(counts[0]) - 2,
    )
    scores = [0, *sorted(data.draw(inner)), 1]
    value, total = signed_r_squared(counts, scores), sum(map(sum, counts))
    certificate, r2 = ordex.extreme_scores(counts).certificate(), abs(value or Fraction(0))
    certificate[("min", "max")[end]] = {
        "scores": [*map(str, scores)],
        "sign": (r2 > 0) and (1 if value > 0 else -1),
        "r_squared": str(r2),
        "t_squared": None if total == 2 else "inf" if r2 == 1 else str((total - 2) * r2 / (1 - r2)),
        "cmh": str((total - 1) * r2),
    }
    assert (faults(certificate) == []) == (value == searched_extremes(counts)[end][0])


def test_any_one_changed_field_is_caught():
    good = ordex.extreme_scores(ULCER).certificate()
    changes = [
        ("max", key, value)
        for key, value in [
            ("sign", -1),
            ("r_squared", "1/9"),
            ("t_squared", "inf"),
            ("cmh", "5"),
            ("scores", ["0", "1"]),
            ("scores", 7),
        ]
    ]
    changes += [
        ("counts", 0, [12, 10, 4, 7]),
        ("counts", 0, [12, 10, 4, -6]),
        ("counts", 1, [0] * 4),
    ]
    for part, key, value in changes:
        forged = copy.deepcopy(good)
        forged[part][key] = value
        assert faults(forged)
    assert faults(good | {"ordering": "incomparable"})


def test_the_commands(cli, tmp_path):
    path = tmp_path / "certificate.json"
    cli.run("scores", "examples/ulcer.csv", "--certificate", path)
    assert "sqrt(202802/32225)" in cli.text("verify", path)
    path.write_text(path.read_text().replace("667/1602", "2/5"), encoding="utf-16")
    assert cli.json("verify", path, status=1)["faults"]
    path.write_text('{"format": "ordex-certificate", "schema": 2}')
    assert "version 2" in cli.error("verify", path)
    assert "not valid JSON" in cli.error("verify", "examples/ulcer.csv")


def test_a_stored_certificate_of_format_1_still_opens():
    assert ordex.verify(Path(__file__).parents[1] / "stored" / "certificate-1.json").passed
