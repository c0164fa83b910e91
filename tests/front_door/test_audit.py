import hashlib
import io
import json
import struct
import textwrap
from pathlib import Path

import pandas as pd
import pyreadstat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ordex
from oracles import ULCER, searched_extremes, tables
from ordex_macros.catalogue import LISTING

SWAPPED = ULCER[::-1]
STOPS = [[5, 4, 9, 1], [5, 6, 1, 9]]
STUDY = "examples/legacy/study.log", "--data", "examples/legacy/study.sas"
# The values that Whitaker and Whitaker (1996) print in section 3.
PUT = (
    "MINSCR1=0 MINSCR2=0 MINSCR3=0 MINSCR4=1 MIN_T=1.4151268421\n"
    "MAXSCR1=0 MAXSCR2=0.4163545568 MAXSCR3=1 MAXSCR4=1\nMAX_T=2.508647573\n"
)
PAGE = "\f2                  The SAS System       10:15 Monday, January 8, 1996\n\n"


@pytest.fixture(scope="module")
def audit_text(tmp_path_factory):
    path = tmp_path_factory.mktemp("audit") / "output.txt"

    def run(text, counts=None, encoding="utf-8", **options):
        path.write_bytes(text.encode(encoding))
        return ordex.audit(path, data=counts, **options)

    return run


def outcomes(result):
    return [(o.status, *o.defects) for o in result.observations]


def frame(step, **options):
    text = ordex.macro(step, **options).to_csv()
    return pd.read_csv(io.StringIO(text))


def test_the_reports_own_log_is_correct(audit_text, shared):
    paper = (shared("..") / "papers" / "whitaker-whitaker-1996.txt").read_text()
    log = paper[paper.index("NOTE: Copyright") : paper.index("Note that there are 22")]
    result = audit_text(log, ULCER)
    assert result.passed
    assert len(result.observations[0].values) == 10


def test_the_worked_example(cli):
    result = cli.json("audit", *STUDY, status=1)
    first, second, third = result["observations"]
    assert (first["status"], first["conclusion_changes"]) == ("correct", False)
    assert (second["defects"], second["conclusion_changes"]) == (["retained-scores"], True)
    assert (second["reported_verdict"], second["verdict"]) == ("always_significant", "straddles")
    assert "case1-wrong-arrays" in third["defects"]
    assert [lost["observation"] for lost in result["lost"]] == [4, 5]
    assert result["absent"] == ["min_r", "min_cmh", "max_r", "max_cmh"]
    digest = hashlib.sha256(Path(STUDY[0]).read_bytes()).hexdigest()
    assert {"role": "output", "name": "study.log", "sha256": digest} in result["inputs"]
    assert result == cli.json("audit", Path(STUDY[0]).resolve(), *STUDY[1:], status=1)
    text = cli.text("audit", *STUDY, status=1)
    assert text.index("Observation 2") < text.index("Observation 3") < text.index("observation 1")


def test_the_example_is_what_the_port_writes(cli):
    assert cli.text("macro", STUDY[2]) == Path(STUDY[0]).read_text()
    assert (
        cli.text("macro", STUDY[2], "--format=csv") == Path("examples/legacy/study.csv").read_text()
    )


def test_a_missing_max_t_is_explained_only_where_the_listing_gives_it(audit_text):
    assert outcomes(audit_text(str(ordex.macro(SWAPPED)), SWAPPED)) == [
        ("explained", "case1-wrong-arrays")
    ]
    assert outcomes(audit_text(PUT.replace("2.508647573", "."), ULCER)) == [("unexplained",)]


@pytest.mark.parametrize("figure", ["1.4151268421", "0.4163545568", "2.508647573"])
def test_any_one_altered_digit_is_unexplained(audit_text, figure):
    for i in range(2, len(figure)):
        for change in -1, 1:
            altered = figure[:i] + str((int(figure[i]) + change) % 10) + figure[i + 1 :]
            (finding,) = audit_text(PUT.replace(figure, altered), ULCER).observations
            assert [v.reported for v in finding.values if v.status != "correct"] == [altered]
            assert finding.status == "unexplained"


@pytest.mark.parametrize(
    ("counts", "reported", "outcome"),
    [
        (ULCER, "min_t=1.42,max_t=2.508, max_scores=0 .4164 1 1, min_r=.177", ("correct",)),
        (ULCER, {"max_t": 2.509}, ("correct",)),
        (ULCER, "max_t=2.507", ("unexplained",)),
        (ULCER, "max_t=2.500", ("unexplained",)),
        (ULCER, "max_scores=0,1,1,1", ("unexplained",)),
        ("10 20 5 / 8 7 20", "min_t=4.12", ("explained", "prose-j-range")),
        ("2 1 1 / 1 1 2", "min_scores=0 1 1", ("correct",)),
        ("2 1 1 / 1 1 2", "min_scores=0 0 1", ("correct",)),
        ("2 1 1 / 1 1 2", "min_scores=0 0.50 1", ("unexplained",)),
        ("3 4 5 / 3 4 5", "min_scores=0 0.37 1", ("correct",)),
        ("5 5 0 0 / 0 0 5 5", "max_t=.", ("explained", "perfect-separation")),
    ],
)
def test_typed_figures(counts, reported, outcome):
    assert outcomes(ordex.audit(counts=counts, reported=reported)) == [outcome]


def test_the_interpreters_values_are_explained_and_none_that_is_right_is_flagged(
    audit_text, shared
):
    for run in json.loads(shared("interpreter-runs.json").read_text()):
        if run["stopped"]:
            continue
        lines = [
            f"{end}scr{i}={x}\n" * bool(i)
            or f"{end}_t={o[end + '_t']} {end}_cmh={o[end + '_cmh']}\n"
            for o in run["observations"]
            for end in ("min", "max")
            for i, x in enumerate([None, *o[f"{end}_scores"]])
        ]
        result = audit_text("".join(lines), run["tables"])
        for finding, table in zip(result.observations, run["tables"], strict=True):
            assert finding.status != "unexplained"
            assert finding.as_listed
            values, total = {v.name: v for v in finding.values}, sum(map(sum, table))
            for name, (r2, _) in zip(("min_t", "max_t"), searched_extremes(table), strict=True):
                if abs(r2) < 1 and values[name].reported != ".":
                    t = float(values[name].reported)
                    right = t * abs(t) == pytest.approx(
                        float((total - 2) * r2 / (1 - abs(r2))), rel=1e-7, abs=1e-12
                    )
                    assert (values[name].status == "correct") == right


@settings(max_examples=60)
@given(
    st.lists(tables(4).filter(lambda t: len(t[0]) == 4), min_size=1, max_size=4),
    st.sets(st.sampled_from(sorted(LISTING))),
    st.sets(st.sampled_from(["prose-j-range", "prose-case-swap"]), max_size=1),
)
def test_any_partly_mended_copy_is_explained(audit_text, step, fix, prose):
    run = ordex.macro(step, fix=fix, prose=prose)
    for text in [str(run), run.to_csv()][: 1 + bool(run.observations)]:
        result = audit_text(text, step)
        assert len(result.observations) == len(run.observations)
        assert len(result.lost) == len(step) - len(run.observations)
        assert all(o.status != "unexplained" for o in (*result.observations, *result.lost))


@pytest.mark.parametrize("kind", ["xpt", "xlsx", "csv", "frame"])
def test_data_sets_in_each_format_and_letter_case(tmp_path, kind):
    data = frame([ULCER, ULCER]).rename(columns=str.upper)
    path = tmp_path / f"out.{kind}"
    if kind == "xpt":
        pyreadstat.write_xport(data, str(path), file_format_version=5)
    elif kind == "xlsx":
        data.to_excel(path)
    else:
        data.to_csv(path, sep=";", decimal=",", float_format="%.4f")
    result = ordex.audit(data if kind == "frame" else path)
    assert outcomes(result) == [("correct",), ("explained", "retained-scores")]
    assert result.absent == ()


@pytest.mark.parametrize("length", [3, 4, 5, 6])
def test_a_truncated_length_is_correct(length):
    def cut(x):
        return struct.unpack(">d", struct.pack(">d", x)[:length].ljust(8, b"\0"))[0]

    assert ordex.audit(frame([ULCER]).map(cut)).passed


@pytest.mark.parametrize("form", ["%.3g", "%.6g", "%.2f", "%.10f", "%.4e"])
def test_a_data_set_saved_in_any_number_format_is_correct(audit_text, form):
    step = [ULCER, [[50, 10, 3, 1], [2, 6, 30, 90]]]
    data = frame(step, fix="all")
    floats = data.astype({name: float for name in data if name[0] not in "ab"})
    assert audit_text(floats.to_csv(index=False, float_format=form)).passed
    floats.loc[1, "max_t"] *= 1.02
    altered = audit_text(floats.to_csv(index=False, float_format=form))
    assert outcomes(altered) == [("correct",), ("unexplained",)]


def test_an_observation_of_missing_values_keeps_its_place(audit_text):
    step = [ULCER, SWAPPED, ULCER]
    result = audit_text("min_r,max_t\n0.1768872844,2.508647573\n,\n,2.508647573\n", step)
    max_t = [(o.values[1].reported, o.values[1].status == "correct") for o in result.observations]
    assert (max_t, result.lost) == (
        [("2.508647573", True), (".", False), ("2.508647573", True)],
        (),
    )


@pytest.mark.parametrize(
    ("statements", "lines"),
    [
        ("input b1-b4 / a1-a4;", "5 8 8 11\n12 10 4 6"),
        ("input a1 b1 a2 b2 a3 b3 a4 b4;", "12 5 10 8 4 8 6 11"),
        ("input id $ a1-a4 b1-b4;", "ulcer 12 10 4 6 5 8 8 11"),
        ("input id :$10. a1-a4 b1-b4;", "ulcer 12 10 4 6 5 8 8 11"),
        ("input (a1-a4) (3.) / (b1-b4) (3.);", " 12 10  4  6\n  5  8  8 11"),
        ("do i = 1 to 4; input a{i} b{i} @@; end;", "12 5 10 8\n4 8 6 11"),
        ("do i=1 to 4; input b(i) @; end; input; input a[1] a[2] a3 a4;", "5 8 8 11\n12 10 4 6"),
        ("input b{*}; input a{*};", "5 8 8 11\n12 10 4 6"),
    ],
)
def test_counts_are_taken_in_the_order_of_the_programs_input(
    audit_text, tmp_path, statements, lines
):
    program = tmp_path / "study.sas"
    text = (
        f"data one; array a{{4}}; array b{{4}}; {statements}\n"
        f"%ksw(n_lev=4, treat0=a, treat1=b);\ncards;\n{lines}\n;\n"
    )
    program.write_text(text)
    assert audit_text(PUT, program).passed
    program.write_text(text.replace("%ksw", "if a1 > 9 then a{2} = 0; %ksw"))
    with pytest.raises(ordex.InputError, match="changes a before"):
        audit_text(PUT, program)


@pytest.mark.parametrize(
    "statements",
    [
        "input #2 a1-a4 #1 b1-b4;",
        "input (b1-b4) (3.) / (a1-a4) (3.);",
        "do i = 4 to 1 by -1; input a{i} b{i} @@; end;",
        "input x1-x4 / b1-b4;",
    ],
)
def test_an_input_statement_that_cannot_be_followed_is_refused(audit_text, tmp_path, statements):
    program = tmp_path / "study.sas"
    program.write_text(
        f"data one; array a{{4}}; array b{{4}}; {statements}\n"
        "%ksw(n_lev=4, treat0=a, treat1=b);\ncards;\n5 8 8 11\n12 10 4 6\n;\n"
    )
    with pytest.raises(ordex.InputError, match="cannot follow the INPUT"):
        audit_text(PUT, program)


def test_a_stored_record_of_format_1_is_still_what_an_audit_gives(cli):
    def keeps(new, old):
        if isinstance(old, dict):
            return all(key in new and keeps(new[key], value) for key, value in old.items())
        if isinstance(old, list):
            return len(new) == len(old) and all(map(keeps, new, old))
        return new == old

    stored = json.loads(Path("tests/stored/audit-1.json").read_text())
    assert (stored.pop("ordex_version"), stored["schema"]) == ("0.1.0", 1)
    assert keeps(cli.json("audit", *STUDY, status=1), stored)


def test_other_names_and_the_scratch_variables():
    data = frame([ULCER], rename_r=True)
    assert ordex.audit(data).passed
    data = data.rename(columns={"max_r": "hi", **{f"a{i}": f"ctl{i}" for i in range(1, 5)}})
    assert outcomes(ordex.audit(data, names={"treat0": "ctl"})) == [
        ("explained", "scratch-name-leak")
    ]
    assert ordex.audit(data, names=["treat0=ctl1-ctl4,max_r=HI"]).passed


def test_the_corrected_data_set_keeps_other_columns_and_passes(audit_text):
    step = [ULCER, SWAPPED, [[5, 5, 0, 0], [0, 0, 5, 5]], STOPS]
    corrected = ordex.audit(frame(step).assign(site=["=1+1", "b", "c"]), data=step).to_csv()
    assert [line.split(",")[0] for line in corrected.splitlines()] == [
        "site",
        "'=1+1",
        "b",
        "c",
        "",
    ]
    assert outcomes(audit_text(corrected)) == [("correct",)] * 4


def test_a_log_with_source_lines_dumps_and_several_steps(audit_text, tmp_path):
    empty = [[12, 0, 4, 6], [5, 0, 8, 11]]
    put = "".join(line + "\n" for line in str(ordex.macro(empty)).splitlines() if "=" in line)
    dump = "a1=12 a2=0 a3=4 a4=6 b1=5 b2=0 b3=8 b4=11\n" + put + "_ERROR_=1\n_N_=1\n"
    log = (
        "NOTE: Copyright © SAS\n"
        "1    data one;\n2    %ksw(n_lev=4,\n3      min_t=low);\n4    low=0;\n"
        "MPRINT(KSW):   _min_r_=1;\n"
        + PUT.replace("MIN_T", "Low").replace("\n", "\n" + PAGE, 1)
        + "NOTE: DATA statement used (Total process time):\n    real time 0.01 seconds\n"
        "8    data two; %ksw(n_lev=4, min_t=min_t);\nNOTE: Division by zero detected at line 9.\n"
        + put
        + "RULE:     ----+----1----+----2\n12        5 0 8 11\n"
        + dump
        + "NOTE: The data set WORK.TWO has 1 observations and 22 variables.\n"
    )
    result = audit_text(log.replace("\n", "\r\n"), [ULCER, empty], "cp1252")
    assert outcomes(result) == [("correct",), ("explained", "empty-level")]
    assert [o.step for o in result.observations] == [1, 2]
    assert outcomes(audit_text(dump, encoding="utf-16")) == [("explained", "empty-level")]
    with pytest.raises(ordex.InputError, match="other counts"):
        audit_text(log, [ULCER, ULCER])


STEP = [ULCER, ULCER, SWAPPED]
LINES = str(ordex.macro(STEP)).splitlines()[2:]


def reading(result):
    return [(o.status, o.values) for o in result.observations], result.lost


@given(
    st.integers(25, 200), st.sets(st.integers(0, 30)), st.sampled_from([str.lower, str.title, str])
)
def test_a_reflowed_log_reads_the_same(audit_text, width, breaks, case):
    lines = textwrap.wrap(case(" ".join(LINES[:-1])), width, break_on_hyphens=False)
    log = "".join(PAGE * (i in breaks) + line + "  \r\n" for i, line in enumerate(lines))
    assert reading(audit_text(log, STEP)) == reading(audit_text("\n".join(LINES), STEP))


@settings(max_examples=400)
@given(st.data())
def test_a_damaged_log_reads_the_same_or_is_refused(audit_text, data):
    whole, lines = "\n".join(LINES), list(LINES)
    i, j = (data.draw(st.integers(0, len(lines) - 1)) for _ in range(2))
    at = data.draw(st.integers(0, len(whole)))
    log = data.draw(
        st.sampled_from(
            [
                "\n".join(lines[:i] + lines[max(i, j) + 1 :]),
                "\n".join(lines[: i + 1] + lines[i:]),
                whole[:at],
                *(
                    whole[:at] + junk + whole[at:]
                    for junk in ["\n", " ", "\0", "?", ";", "=", "é", PAGE]
                ),
            ]
        )
    )
    try:
        result = audit_text(log, STEP)
    except ordex.InputError:
        return
    assert reading(result) == reading(audit_text(whole, STEP)) or "cut short" in result.notes[0]


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["examples/ulcer.csv"], "nothing to audit"),
        ([STUDY[2], "--data", STUDY[2]], "nothing to audit"),
        ([STUDY[0]], "--data"),
        ([STUDY[0], "--counts", "1 2 3 4 / 4 3 2 1"], "the data have only 1"),
        (["examples/legacy/study.csv", "--name", "min_t=lo"], "matches no variable"),
        (["--counts", "1 2 / 2 1", "--reported", "mint=1"], "cannot use 'mint'"),
        (["--counts", "1 2 / 2 1", "--reported", "min_t=x"], "not a number"),
        (["--counts", "1 2 / 2 1"], "--reported"),
    ],
)
def test_bad_input_is_an_error_and_never_a_pass(cli, args, message):
    assert message in cli.error("audit", *args)
