import numpy as np
import pandas as pd
import pyreadstat
import pytest

import ordex
from oracles import ULCER

CLEAN = "arm,worse,same,better,healed\nA,12,10,4,6\nB,5,8,8,11\n"
LEVELS = ("worse", "same", "better", "healed")
SUBJECTS = pd.DataFrame(
    [
        (g, i + 1, LEVELS[i])
        for g, row in zip("AB", ULCER, strict=True)
        for i in np.repeat(range(4), row)
    ],
    columns=["arm", "grade", "word"],
).iloc[::-1]


@pytest.fixture
def read(tmp_path):
    def read_content(content, **options):
        path = tmp_path / "data.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return ordex.read_table(path, **options)

    return read_content


def counts(table):
    return [list(row) for row in table.counts]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace(",", ";").replace("12", "12,0").replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace(",", " "),
        CLEAN.replace(",", " , "),
        CLEAN.replace("A,", '"A" ,'),
        CLEAN.replace("arm,", ""),
        CLEAN.replace("arm", ""),
        "Table 5,,,,\n,,,,\n" + CLEAN + "\nSource: Agresti (1984)\n",
        "Ulcers, by arm\n\n" + CLEAN,
        CLEAN + "Total,17,18,12,17\n",
        "arm,worse,same,better,healed,All\nA,12,10,4,6,32\nB,5,8,8,11,32\nAll,17,18,12,17,64\n",
        ",arm,worse,same,better,healed\n0,A,12,10,4,6\n1,B,5,8,8,11\n",
        "worse,same,better,healed,arm\n12,10,4,6,A\n5,8,8,11,B\n",
        "arm,worse,same,better,healed,notes\nA,12,10,4,6,checked\nB,5,8,8,11,\n",
        "| arm | worse | same | better | healed |\n|--|--|--|--|--|\n|A|12|10|4|6|\n|B|5|8|8|11|\n",
    ],
)
def test_a_table_as_people_save_it_reads_as_the_clean_one(read, content):
    table = read(content)
    assert (counts(table), table.groups, table.levels) == (ULCER, ("A", "B"), LEVELS)


@pytest.mark.parametrize(
    "content",
    [
        "12,10,4,6\n5,8,8,11\n",
        "12 10  4  6\n 5  8  8 11\n",
        "A,12,10,4,6\nB,5,8,8,11\n",
        "worse,same,better,healed\n12,10,4,6\n5,8,8,11\n",
        "1,2,3,4\n12,10,4,6\n5,8,8,11\n",
        "dose,1,2,3,4\n0,12,10,4,6\n50,5,8,8,11\n",
        "site,1,2,3,4\nA,12,10,4,6\nB,5,8,8,11\n",
        "arm,0,<1,1,2\nA,12,10,4,6\nB,5,8,8,11\n",
        "arm,4,3,2,1\nA,6,4,10,12\nB,11,8,8,5\n",
        "arm,6 months,1 year,2 years,5 years\nA,12,10,4,6\nB,5,8,8,11\n",
        "12,10,4,6,32\n5,8,8,11,32\n17,18,12,17,64\n",
        "arm  much worse  same  better  healed\nOld drug  12  10  4  6\nNew drug  5  8  8  11\n",
    ],
)
def test_other_layouts_give_the_same_counts(read, content):
    assert counts(read(content)) == ULCER


@pytest.mark.parametrize("cell", ['A,"17,066",48', "A;17.066;48", "A;17 066;48", "A\t17'066\t48"])
def test_thousands_separators(read, cell):
    assert counts(read(f"{cell}\n{cell[1].join('B12')}\n")) == [[17066, 48], [1, 2]]


def test_a_windows_code_page_is_read_with_a_note(read):
    table = read(CLEAN.replace("healed", "guéri").encode("cp1252"))
    assert table.levels[-1] == "guéri"
    assert "cp1252" in table.notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("10", "-10"), r"row 2 \('A'\), column 3 \('same'\).*negative"),
        (CLEAN.replace("11", "1.5"), r"row 3 \('B'\), column 5.*whole number"),
        (CLEAN.replace("12", "1O"), "'1O', which is not a count"),
        (CLEAN.replace(",11", ""), "row 3, column 5 is missing"),
        (CLEAN.replace(",healed", ""), "names 3 levels"),
        (CLEAN.replace("5,8,8,11", "0,0,0,0"), "group 'B'.*is empty"),
        (CLEAN + "C,1,1,1,1\n", "3 groups: 'A', 'B', 'C'"),
        (CLEAN + "Total,17,18,12,99\n", "not the sum"),
        (CLEAN.replace("B", '"B'), "quotation mark"),
        (CLEAN.replace("12", "1.23457E+11"), "may have been rounded"),
        (CLEAN.replace("12", "1e200"), "limit of 100 digits"),
        (CLEAN.replace("same", "worse"), "more than one level"),
        ("A;1,200;3\nB;4;5\n", "--decimal"),
        ("1,2,3\n4,5,9\n", "--totals or --no-totals"),
        ("z,a,b\n0,5,6\n1,7,8\n", "--row-labels"),
        (SUBJECTS.to_csv(index=False), "--group and --outcome"),
        ("Présent,1,2\n".encode() + "Présent,3,4\n".encode("cp1252"), "mixes UTF-8"),
        (b"\x89PNG\0\0\0\rIHDR" + bytes(range(256)), "not text"),
        (b"PK\3\4 broken", "not a readable workbook"),
        (b"$FL2 broken", "not a readable sav"),
        ("", "is empty"),
    ],
)
def test_bad_or_ambiguous_tables_name_the_cause(read, content, message):
    with pytest.raises(ordex.InputError, match=message):
        read(content)


def test_flags_settle_what_is_ambiguous(read):
    assert counts(read("1,2,3\n4,5,9\n", totals=False)) == [[1, 2, 3], [4, 5, 9]]
    assert counts(read("1,2,3\n4,5,9\n", totals=True)) == [[1, 2], [4, 5]]
    assert counts(read("z,a,b\n0,5,6\n1,7,8\n", row_labels=True)) == [[5, 6], [7, 8]]
    assert counts(read("A;1,200;3\nB;4;5\n", decimal=".")) == [[1200, 3], [4, 5]]
    assert counts(read(",A,B\nx,1,4\ny,2,5\nz,7,6\n", transpose=True)) == [[1, 2, 7], [4, 5, 6]]
    assert counts(read(CLEAN + "C,1,2,3,4\n", groups=["c", "A"])) == [[1, 2, 3, 4], ULCER[0]]


def test_a_level_called_all_is_kept(read):
    assert read("g,None,Some,All\nA,1,2,4\nB,3,4,5\n").levels == ("None", "Some", "All")


@pytest.mark.parametrize("kind", ["csv", "xlsx", "xpt", "sav", "dta"])
def test_subject_rows_in_each_format(tmp_path, kind):
    path = tmp_path / f"data.{kind}"
    if kind in ("csv", "xlsx"):
        (SUBJECTS.to_csv if kind == "csv" else SUBJECTS.to_excel)(path)
    else:
        getattr(pyreadstat, "write_" + kind.replace("xpt", "xport"))(SUBJECTS, str(path))
    assert counts(ordex.read_table(path, group="ARM", outcome="grade")) == ULCER
    assert counts(ordex.read_table(path, group="arm", outcome="word", levels=LEVELS)) == ULCER
    with pytest.raises(ordex.InputError, match=r"'better', 'healed', 'same', 'worse'.*--levels"):
        ordex.read_table(path, group="arm", outcome="word")


def test_value_labels_name_the_levels_and_codes_order_them(tmp_path):
    path = str(tmp_path / "data.sav")
    pyreadstat.write_sav(
        SUBJECTS, path, variable_value_labels={"grade": dict(enumerate(LEVELS, 1))}
    )
    table = ordex.read_table(path, group="arm", outcome="grade")
    assert (counts(table), table.levels) == (ULCER, LEVELS)


def test_data_in_memory():
    ordered = SUBJECTS.assign(word=pd.Categorical(SUBJECTS.word, LEVELS, ordered=True))
    for data, options in [
        (np.array(ULCER, float), {}),
        ([np.array(row) for row in ULCER], {}),
        (pd.DataFrame(ULCER), {}),
        (pd.crosstab(SUBJECTS.arm, SUBJECTS.grade, margins=True), {}),
        (ordered, {"group": "arm", "outcome": "word"}),
        (SUBJECTS.to_dict("list"), {"group": "arm", "outcome": "grade"}),
        (
            SUBJECTS.value_counts().reset_index(),
            {"group": "arm", "outcome": "grade", "weight": "count"},
        ),
    ]:
        assert counts(ordex.read_table(data, **options)) == ULCER
    with pytest.raises(ordex.InputError, match="--levels"):
        ordex.read_table(SUBJECTS.astype({"word": "category"}), group="arm", outcome="word")


def test_missing_rows_are_counted_and_none_is_a_level(read):
    rows = "g,y\nA,None\nA,some\nB,Some \nB,NA\n,None\nB,\n\nb,None\n"
    table = read(rows, group="g", outcome="y", levels="None,Some")
    assert (counts(table), table.rows_left_out) == ([[1, 1], [1, 1]], 3)


def test_leading_numbers_order_levels_unless_they_could_mislead(read):
    table = read("g,y\nA,10_Well\nB,2_Ill\nB,1_Death\n", group="g", outcome="y")
    assert table.levels == ("1_Death", "2_Ill", "10_Well")
    for labels in ("6 months", "1 year"), ("500-999", '"1,000-1,999"'), ("1/2", "3/8"):
        with pytest.raises(ordex.InputError, match="--levels"):
            read("g,y\nA,{}\nB,{}\n".format(*labels), group="g", outcome="y")


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ("A,1,1\nB,2\nB,1,1\n", {}, "row 3 .* has 2 cells"),
        ("A,1,1\nB\nB,1,1\n", {}, "row 3 .* has 1 cells"),
        ("A,1,1\nB,2,-4\n", {"weight": "n"}, "row 3, column 'n'.*negative"),
        ("A,1,1\nB,2,1\n", {"levels": [1, 3]}, "--levels omits '2'"),
        ("A,1,1\nB,2,1\n", {"where": {"n": 7}}, "no value of 'n' equal to '7'"),
        ("A,1,1\nB,2,1\n", {"weight": "m"}, "no column 'm'"),
        ("A,1,1\nB,2,1\n", {"groups": "A,C"}, "no group 'C'"),
        ("A,1,1\nB,2,1\n", {"level": "1,2"}, "did you mean 'levels'"),
    ],
)
def test_bad_subject_rows_name_the_cause(read, rows, options, message):
    with pytest.raises(ordex.InputError, match=message):
        read("g,y,n\n" + rows, group="g", outcome="y", **options)


def test_files_written_by_sas(shared):
    arms = ["Placebo", "Xanomeline High Dose"]
    where = {"EFFFL": "Y", "ANL01FL": "Y", "AVISITN": 24}
    cibic = ordex.read_table(
        shared("adqscibc.xpt"),
        group="TRTP",
        outcome="AVAL",
        groups=arms,
        where=where,
        levels=range(1, 8),
    )
    assert counts(cibic) == [[0, 1, 9, 38, 28, 3, 0], [0, 0, 11, 33, 25, 5, 0]]
    events = ordex.read_table(
        shared("adae.sas7bdat"),
        group="TRTA",
        outcome="AESEV",
        groups=arms,
        levels="MILD,MODERATE,SEVERE",
    )
    assert counts(events) == [[219, 74, 8], [306, 139, 10]]
