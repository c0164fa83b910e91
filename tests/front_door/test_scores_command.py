import dataclasses
from pathlib import Path

import pytest

import ordex

PAIN = "examples/shoulder-pain.csv", "--group", "treatment", "--outcome", "pain"


def test_json_follows_the_contract(cli):
    result = cli.json("scores", "examples/ulcer.csv", "--scores", "0,0.1,1/3,1")
    assert result["max"]["t"] == {
        "decimal": "2.50864757298860099132215051377",
        "float": 2.508647572988601,
        "exact": "sqrt(202802/32225)",
        "basis": "exact",
    }
    assert (result["schema"], result["groups"], result["verdict"]) == (1, ["A", "B"], "straddles")
    assert [x["exact"] for x in result["scorings"][-1]["scores"]] == ["0", "1/10", "1/3", "1"]
    assert result["scorings"][0]["p_value"]["basis"] == "numerical"
    assert "p_value" not in result["max"]


def test_infinite_and_undefined_values(cli):
    t = cli.json("scores", "--counts", "0 0 5 5 / 5 5 0 0")["min"]["t"]
    assert (t["decimal"], t["float"]) == ("-inf", None)
    assert cli.json("scores", "--counts", "1 0 / 0 1")["min"]["t"]["decimal"] is None


def test_counts_of_ten_to_the_eighteen(cli):
    result = cli.json("scores", "--counts", f"{10**18 + 1} 1e18 3 / 1e18 2e18 5")
    assert result["counts"][0][0] == 10**18 + 1
    assert result["scorings"][0]["p_value"]["float"] == 0
    assert result["verdict"] == "straddles"


def test_the_sentence_names_the_direction(cli):
    assert "Females is significantly lower on the scale than Males" in cli.words(
        "scores", "examples/court.csv"
    )
    assert "Never significant" in cli.text(
        "scores", "examples/court.csv", "--alternative", "greater"
    )
    assert "in either direction" in cli.words("scores", "--counts", "50 10 50 / 10 90 10")


def test_arthritis(cli, shared):
    args = "scores", shared("Arthritis.csv"), "--group", "Treatment", "--outcome", "Improved"
    result = cli.json(*args, "--levels", "None,Some,Marked", "--digits", 11)
    assert [result[e]["t"]["decimal"] for e in ("min", "max")] == ["3.4635384839", "3.8844976113"]
    assert "--levels" in cli.error(*args)


def test_a_stratum_that_cannot_be_analysed_is_reported_beside_the_others(cli):
    female, male = cli.json("scores", *PAIN, "--by", "gender", "--where", "age=71+")["strata"]
    assert "one level" in female["error"]
    assert (male["value"], male["counts"]) == ("Male", [[2, 1], [1, 0]])
    assert "gender = Male: Min and max" in cli.text("scores", *PAIN, "--by", "gender")


def test_standard_input(cli):
    assert (
        cli.json("scores", "-", stdin="3 1\n1 3\n".encode("utf-16"))["max"]["r"]["exact"] == "1/2"
    )


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ([], "no data"),
        (["absent.csv"], "cannot read absent.csv"),
        (["examples"], "cannot read examples"),
        (["--counts", "0 5 / 0 7"], "one level"),
        (["--counts", "1 2 3"], "two rows"),
        (["--counts", "1 2 / 3 x"], "row 2, column 2"),
        (["examples/ulcer.csv", "--alpha", "5"], "for 5% write 0.05"),
        (["examples/ulcer.csv", "--alternative", "greter"], "did you mean 'greater'"),
        (["examples/ulcer.csv", "--scores", "1,2"], "2 scores were given for 4 levels"),
        (["examples/ulcer.csv", "--scores", "1,1,1,1"], "the same"),
        (["examples/ulcer.csv", "--group", "Treatment"], "--outcome"),
        (["examples/ulcer.csv", "--output", "absent/x.txt"], "cannot write"),
    ],
)
def test_bad_usage_exits_2_with_the_cause(cli, args, message):
    assert message in cli.error("scores", *args)


def test_output_is_whole_or_untouched(cli, tmp_path):
    target = tmp_path / "table.txt"
    target.write_text("3 1\n1 3\n")
    cli.error("scores", "--counts", "0 0 / 1 1", "--output", target)
    assert "is an input" in cli.error("scores", target, "--output", target)
    assert target.read_text() == "3 1\n1 3\n"
    assert cli.text("scores", "examples/ulcer.csv", "--output", target) == ""
    assert target.read_text() == cli.text("scores", "examples/ulcer.csv")
    assert list(Path(tmp_path).iterdir()) == [target]


def test_labels_stay_text_in_a_terminal_and_a_notebook():
    result = ordex.extreme_scores("3 1 / 1 3", groups=["<b>x</b>", "\x1b[31m[red]y"])
    assert "\\x1b[31m[red]y" in str(result)
    assert "\x1b" not in str(result)
    assert "&lt;b&gt;x" in result._repr_html_()
    assert "<b>" not in result._repr_html_()


def test_results_are_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        ordex.extreme_scores("3 1 / 1 3").table = None


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("scores examples/ulcer.csv --alpha 0.1 --alpha=0.2", "--alpha is given twice"),
        ("scores examples/ulcer.csv --totals --no-totals", "--totals is given twice"),
        ("scores examples/ulcer.csv --confidence 0.9", "set with --alpha"),
        ("theta examples/ulcer.csv --alpha 0.1", "set with --confidence"),
        ("scores examples/ulcer.csv --seed 0", "goes with --share or --max-test"),
        ("scores examples/ulcer.csv --share --budget 9", "goes with --max-test"),
        ("scores examples/ulcer.csv -o absent/result.xlsx", "cannot write .xlsx"),
        ("scores examples/ulcer.csv -o absent/result.png", "--plot"),
        ("golden examples/ulcer.csv --seed 1", "is for the standard suite"),
        ("golden examples/ulcer.csv --operation theta --confidence 0.9", "theta_interval"),
        ("golden --schema --format sas", "the schema is JSON"),
        ("check --results absent --timeout 3", "is for a command"),
        ("check --vectors absent --seed 3 -- true", "is for the standard suite"),
        ("check --sheet one -- true", "goes with --results"),
    ],
)
def test_no_flag_is_ignored_in_silence(cli, line, message):
    assert message in cli.error(*line.split())


@pytest.mark.parametrize(
    ("function", "typed", "meant"),
    [
        ("extreme_scores", "constraint", "constraints"),
        ("extreme_scores", "level", "levels"),
        ("theta", "methods", "method"),
        ("audit", "name", "names"),
        ("golden", "operations", "operation"),
    ],
)
def test_a_misspelt_keyword_is_refused_with_the_nearest_one(function, typed, meant):
    with pytest.raises(ordex.InputError, match=f"did you mean '{meant}'"):
        getattr(ordex, function)("3 1 / 1 3", **{typed: "x"})


def test_each_kind_of_number_rounds():
    result = ordex.extreme_scores("12 10 4 6 / 5 8 8 11", share=True)
    assert (round(result.max.t, 3), round(result.critical_value)) == (2.509, 2)
    assert f"{result.share.significant:.1f}" == str(round(result.share.significant, 1))
