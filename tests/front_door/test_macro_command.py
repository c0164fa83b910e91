import io

import pandas as pd
import pytest

from ordex_macros.catalogue import CATALOGUE

LINES = "12 10 4 6\n5 8 8 11\n5 4 9 1\n5 6 1 9\n1 2 3 4\n4 3 2 1\n"


def data_set(cli, *args):
    return pd.read_csv(io.StringIO(cli.text("macro", *args, "--format", "csv")))


@pytest.mark.parametrize(
    "text",
    [
        LINES,
        LINES.replace(" ", ",").replace("\n", "\r\n\r\n"),
        LINES.replace(" ", "\t") + ";\nrun;\n",
        f"/* cards;\n1 1\n; */ DATA x; %KSW(n_lev = 4);\nDATALINES;\n{LINES};\nRUN;",
        "data x; %ksw(n_lev=4); cards;\n12 10 4 6 5 8 8 11\n5 4 9 1 5 6 1 9\n1 2 3 4 4 3 2 1\n;",
    ],
)
def test_a_stopped_step_is_a_result_that_keeps_earlier_observations(cli, text):
    result = cli.json("macro", "-", stdin=text)
    assert [round(o["max_t"], 9) for o in result["observations"]] == [2.508647573]
    assert result["stopped"]["observation"] == 2
    assert "Array subscript out of range" in result["stopped"]["message"]


def test_the_data_set_has_the_reports_22_variables(cli):
    frame = data_set(cli, "examples/ulcer.csv")
    assert frame.shape == (1, 22)
    assert (frame.b4[0], round(frame.maxscr2[0], 10)) == (11, 0.4163545568)


def test_renaming_r_leaks_the_scratch_variables_until_mended(cli):
    leaky = data_set(cli, "examples/ulcer.csv", "--rename-r")
    assert leaky["_min_r_"][0] == leaky.min_r[0]
    assert leaky["_max_r_"].isna().all()
    assert "_max_r_" not in data_set(
        cli, "examples/ulcer.csv", "--rename-r", "--fix", "scratch-name-leak"
    )


def test_json_has_null_for_missing_and_text_for_infinity(cli):
    (observation,) = cli.json(
        "macro", "--counts", "0 3 / 3 0", "--fix", "perfect-separation,search-start"
    )["observations"]
    assert (observation["min_t"], observation["max_t"]) == ("-inf", None)


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["--counts", "1 2 / 3 4 / 5 6"], "line 3 has no partner"),
        (["--counts", "1 2 / 3 4 5"], "line 2 of the counts has 3 counts"),
        (["--counts", "1 2 / 3 -4"], "line 2, value 2"),
        (["--counts", "1 2 / 3 1e17"], "2**53"),
        (["--counts", "1 2 / 3 4", "--fix", "retained"], "did you mean 'retained-scores'"),
        (["--counts", "1 2 / 3 4", "--fix", "prose-j-range"], "goes with --prose"),
    ],
)
def test_bad_input_names_the_cause(cli, args, message):
    assert message in cli.error("macro", *args)


def test_the_catalogue_and_the_sweep(cli):
    assert [entry["id"] for entry in cli.json("defects")["defects"]] == list(CATALOGUE)
    assert "stops" in cli.text("defects", "pav-guard-index")
    sweep = cli.json(
        "defects", "--sweep", "--max-k=2", "--max-n=2", "--steps=0", "--jobs=1", "--fix=all"
    )
    assert sweep["tables"]["right"] == sweep["tables"]["observations"] == 2
    assert "past the limit" in cli.error("defects", "--sweep", "--max-k=20", "--max-n=99")
