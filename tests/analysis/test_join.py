from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sparsedep.analysis.joins.checked import warnings_for
from sparsedep.analysis.joins.join import match_ids
from sparsedep.analysis.joins.pairs import read_pairs
from sparsedep.analysis.readers.selection import Selection
from sparsedep.analysis.request import Request

IDS = st.lists(st.sampled_from(["", "7", "007", "7.0", "NA", "a", "A", "b"]), max_size=8)


@pytest.fixture
def join(command):
    def join(first, second, x="x", y="y", **options):
        files = command.write(first, "a"), command.write(second, "b")
        return read_pairs(Selection(files, x, y, **options), ids=True)

    return join


def values(pairs):
    return sorted(zip(pairs.x.values, pairs.y.values, strict=True))


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(IDS, IDS)
def test_only_ids_found_once_in_each_list_match_and_every_row_is_counted(first, second):
    match = match_ids([first, second])
    once = {key for key, count in Counter(first).items() if key and count == 1 == second.count(key)}
    matched = [(first[i], second[j]) for i, j in zip(*match.rows, strict=True)]
    assert sorted(matched) == sorted((key, key) for key in once)
    left_out = match.no_id + match.repeated + sum(map(len, match.strays))
    assert 2 * len(matched) + left_out == len(first) + len(second)


def test_command_counts_dropped_rows_by_reason(command):
    command.write("id,x\na,1\nb,2\nc,3\nd,4\nd,5\ne,NA\nf,6\n,7\n", "a")
    command.write("y\tID\n2\tc\n3\tb\n1\ta\n4\td\n5\te\n6\tg\n7\th\n", "b")
    found = command.json("a b --on id --method spearman")
    assert (found["n"], found["dropped"]) == (3, 8)
    assert found["dropped_by_reason"] == {
        "no id": 1,
        "repeated id": 3,
        "id only in the first file": 1,
        "id only in the second file": 2,
        "missing value": 1,
    }
    assert found["results"][0]["statistic"] == pytest.approx(0.5)


def test_x_is_from_the_first_file_and_y_from_the_second(join):
    assert values(join(",x,y\na,1,2\nb,3,4\n", "x y\nb 5 6\na 7 8\n")) == [(1, 8), (3, 6)]


def test_id_columns_with_different_names(join):
    assert values(join("snp,x\na,1\n", "rs,y\na,2\n", on="snp", on2="rs")) == [(1, 2)]


def test_id_column_against_row_names(join):
    pairs = join("gene,x\na,1\n", "y\na 2\n", on="gene")
    assert values(pairs) == [(1, 2)]
    assert any("row names were used" in note for note in pairs.notes)


def test_pairing_by_row_number_is_pointed_out(join):
    assert "by position" in join(",x\n1,5\n2,6\n", ",y\n1,7\n2,8\n").notes[0]


def test_ids_match_across_spacing_and_unicode_forms_but_not_case(join):
    pairs = join("id,x\n\xe9 ,1\nTP53,2\n", "id,y\ne\u0301,3\nTp53,4\n", on="id")
    assert values(pairs) == [(1, 3)]
    assert "letter case" in pairs.notes[0]


def test_ids_in_a_code_page_are_not_lost_silently(join):
    first, second = "id,x\né,1\nb,2\n".encode("cp1252"), "id,y\né,3\nb,4\n"
    with pytest.raises(ValueError, match="--encoding"):
        join(first, second, on="id")
    assert values(join(first, second, on="id", encoding="cp1252")) == [(1, 3), (2, 4)]


def test_one_file_drops_repeated_ids_when_given_the_id_column(command):
    command.write("id,x,y\na,1,1\na,2,2\nb,3,3\nc,4,5\nd,5,4\n")
    assert command.json("data.csv --on id")["dropped_by_reason"] == {"repeated id": 2}


@pytest.mark.parametrize(
    ("first", "second", "on", "message"),
    [
        ("id,x\na,1\n", "id,y\na,1\n", None, "no row names.*--on"),
        ("id,x\na,1\n", "key,y\na,1\n", "id", "b: no column is named 'id'"),
        (",x\na,1\n", ",y\na,1\n", "id", "neither file"),
        ("id,x\n007,1\n", "id,y\n7,1\n", "id", "no id in common.*'007' and '7'"),
        ("id,x\nchr1:5,1\n", "id,y\n1:5,1\n", "id", "no id in common.*--loose-ids"),
        ("id,x\na,1\na,2\n", "id,y\na,1\n", "id", "exactly once.*--where"),
    ],
)
def test_join_that_cannot_be_made(join, first, second, on, message):
    with pytest.raises(ValueError, match=message):
        join(first, second, on=on)


def kinds(pairs):
    return [warning.kind for warning in pairs.warnings]


@pytest.mark.parametrize(
    "args",
    [
        "a b --on chr pos --on2 c p",
        "--on chr --on pos --on2 c --on2=p a b",
        "--on chr pos a --on2 c p b",
    ],
)
def test_several_id_columns_and_files_in_any_place(command, args):
    command.write("chr,pos,x\n1,11,1\n11,1,2\n2,11,3\n2,.,4\n", "a")
    command.write("p,c,y\n11,2,2\n1,11,3\n11,1,1\n.,2,4\n", "b")
    found = command.json(f"{args} --method spearman")
    assert (found["files"], found["dropped_by_reason"]) == (["a", "b"], {"no id": 2})
    assert found["results"][0]["statistic"] == pytest.approx(0.5)


def test_a_replaced_option_is_pointed_out(command):
    command.write("x,y,z\n1,2,3\n2,3,1\n3,1,2\n")
    assert "--y y was replaced by a later z." in command.json("data.csv --y z")["notes"]


def test_pairs_keep_the_first_files_order_and_ids(join):
    pairs = join("id,x\nc,1\n#NA,2\na,3\nb,#NA\n", "id,y\na,4\nb,5\n#NA,6\nc,7\n", on="id")
    assert (pairs.ids, pairs.y.values.tolist()) == (["c", "a"], [7, 4])
    assert pairs.dropped == {"no id": 2, "missing value": 1}


def test_one_file_is_labelled_by_its_id_column_and_loses_no_row(command):
    path = command.write("x,valid,gene_id,y\n1,no,a,2\n2,no,a,3\n3,no,,4\n")
    pairs = read_pairs(Selection((path,), "x", "y"), ids=True)
    assert (pairs.id_name, pairs.ids) == ("gene_id", ["a", "a", ""])


def test_each_file_may_have_its_own_form(join):
    first, second = "id;x\né;1,234\n".encode("cp1252"), "id;y\né;1,234\n".encode("mac-roman")
    pairs = join(first, second, on="id", encoding=("cp1252", "mac-roman"), decimal=(",", "."))
    assert values(pairs) == [(1.234, 1234)]
    assert values(join("a 1\n", "y,id\n2,a\n", x=2, on=1, on2="id", no_header=True)) == [(1, 2)]


@pytest.mark.parametrize(
    ("where", "lines"),
    [
        (["test=ADD"], "246"),
        (["TEST != AGE", "x!=1"], "56"),
        (["test=ADD", "test=DOM", "y=1"], "256"),
        (["test!=AGE", "test!=ADD"], "5"),
    ],
)
def test_where(command, where, lines):
    text = "test,x,y\nADD,1,1\nAGE,text,1\nADD,1.0e0,2\nDOM,3,1.0\n ADD,1e-400,1\n"
    pairs = read_pairs(Selection((command.write(text),), "x", "y", where=where), ids=True)
    assert (pairs.ids, pairs.dropped) == (list(lines), {"--where": 5 - len(lines)})


def test_where_comes_before_the_join_and_needs_its_column_in_one_file(join):
    files = "id,t,x\na,ADD,1\na,AGE,2\n", "id,y\na,3\n"
    pairs = join(*files, on="id", where=["t=ADD", "t!=age"])
    assert values(pairs) == [(1, 3)]
    assert "No row holds the value in --where t!=age." in pairs.notes
    for where, message in [("u=1", "named 'u'"), ("t=add", "'ADD', 'AGE'"), ("x>=1", "COLUMN=")]:
        with pytest.raises(ValueError, match=message):
            join(*files, on="id", where=where)


def test_loose_ids_add_only_matches_that_are_certain(join):
    first = "id,x\nE1.4,1\nT.1,2\nT.2,3\nchrX:5,4\nTp53,5\nCHRM1,6\n1.5,7\n"
    second = "id,y\nTP53,5\nX:5,4\nT.3,3\nT.1,2\nE1,1\nM1,6\n1.7,7\n"
    pairs = join(first, second, on="id", loose_ids=True)
    assert (pairs.ids, pairs.y.values.tolist()) == (["E1.4", "T.1", "chrX:5", "Tp53"], [1, 2, 4, 5])
    assert (sum(pairs.dropped.values()), kinds(pairs)) == (6, [])


def test_near_ids_name_their_cure(join):
    pairs = join("id,x\na.1,1\nb.1,2\nc.1,3\n", "id,y\na.1,1\nb.2,2\nc.2,3\n", on="id")
    assert kinds(pairs) == ["near_ids"]
    assert "--loose-ids" in pairs.warnings[0].message


@pytest.mark.parametrize(("name", "on"), [("", None), ("X", "X")])
def test_join_on_row_numbers_warns_only_if_it_parts_the_ids(join, name, on):
    first = f"{name},gene,x\n2,a,1\n1,b,2\n3,c,3\n"
    (warning,) = join(first, f"{name},sym,y\n1,a,1\n2,b,2\n3,c,3\n", on=on).warnings
    assert warning.kind == "row_numbers"
    assert "--on gene --on2 sym" in warning.message
    assert not join(first, f"{name},sym,y\n1,b,1\n2,a,2\n3,c,3\n", on=on).warnings


def snps(header, *alleles, value="2"):
    rows = (f"rs{i} {' '.join(pair.split('/'))} {value}\n" for i, pair in enumerate(alleles))
    return f"id {header}\n" + "".join(rows)


@pytest.mark.parametrize(
    ("first", "second", "signs"),
    [
        ("A/G A/G A/G A/G", "a/g G/A 3/1 A/C", [1, -1, -1, 0]),
        ("A/G A/T C/G", "G/A T/A C/G", [-1, -1, 1]),
        ("A/G A/G A/T C/G", "T/C C/T T/A C/G", [1, -1, 0, 0]),
        ("A/AT A/AT I/D A/G A/G", "AT/A T/AT D/I A/A ./G", [-1, 0, -1, 0, 0]),
    ],
)
def test_alleles_align_the_sign(join, first, second, signs):
    files = snps("a1 a2 x", *first.split()), snps("ea oa y", *second.split())
    pairs = join(*files, on="id", alleles="a1,a2", alleles2="ea,oa")
    expected = {f"rs{i}": 2 * sign for i, sign in enumerate(signs) if sign}
    assert dict(zip(pairs.ids, pairs.y.values, strict=True)) == expected
    assert sum(pairs.dropped.values()) == signs.count(0)
    assert "A/T and C/G rows" in pairs.notes[0]


@pytest.mark.parametrize(
    ("header", "alleles", "option"),
    [
        ("A1 A2", ["A/G", "G/A"], "A1,A2"),
        ("Allele1 Allele2 AF_Allele2", ["G/A/0.1", "A/G/0.1"], "Allele2,Allele1"),
        ("REF ALT A1", ["A/G/A", "A/G/G"], "A1,REF"),
        ("A1", ["A", "G"], "A1"),
        ("alleleA alleleB", ["G/A", "A/G"], "alleleB,alleleA"),
        ("allele_A allele_B", ["G/A", "A/G"], "allele_B,allele_A"),
        ("a_0 a_1", ["G/A", "A/G"], "a_1,a_0"),
    ],
)
def test_the_alleles_warning_gives_the_option_that_cures_it(join, header, alleles, option):
    files = snps("EA NEA x", "A/G", "A/G"), snps(f"{header} y", *alleles)
    (warning,) = join(*files, on="id").warnings
    assert f"--alleles EA,NEA --alleles2 {option}, " in warning.message
    assert "guess" not in warning.message
    pairs = join(*files, on="id", alleles="EA,NEA", alleles2=option)
    assert (pairs.y.values.tolist(), kinds(pairs)) == ([2, -2], [])


@pytest.mark.parametrize("cells", [["12.5/3", "0/7.1"], ["1/1", "2/3", "4/4"]])
def test_columns_that_are_only_named_like_alleles_raise_no_warning(join, cells):
    files = snps("A1 A2 x", *cells), snps("A1 A2 y", *(cell[::-1] for cell in cells))
    assert not join(*files, on="id").warnings


def test_harmonised_effects_go_with_the_harmonised_alleles(join):
    header = "effect_allele other_allele hm_effect_allele hm_other_allele hm_beta beta"
    files = snps(header, "A/G/A/G/2"), snps(header, "G/A/A/G/-2")
    assert not join(*files, "hm_beta", "hm_beta", on="id").warnings
    assert kinds(join(*files, "beta", "beta", on="id")) == ["alleles"]


def test_alleles_invert_an_odds_ratio_and_refuse_a_p_value(join):
    first, options = snps("a1 a2 x", "A/G"), {"on": "id", "alleles": "a1,a2"}
    assert values(join(first, snps("a1 a2 OR", "G/A"), y="OR", **options)) == [(2, 0.5)]
    second = snps("a1 a2 P", "G/A", value="0.2")
    assert not join(first, second, y="P", on="id").warnings
    with pytest.raises(ValueError, match="has none"):
        join(first, second, y="P", **options)


@pytest.mark.parametrize(("x", "y"), [("P", "neg_log_10_p_value"), ("a", "b")])
def test_opposite_scales_are_told_by_name_or_by_shape(command, x, y):
    p = np.random.default_rng(0).random((2, 500))
    for sign, expected in [(-1, ["opposite_scales"]), (1, [])]:
        np.savetxt("t", np.c_[p[0], sign * np.log10(p[1])], header=f"{x} {y}")
        assert [each.kind for each in warnings_for(Request(("t",), x, y))] == expected


@pytest.mark.parametrize(
    ("files", "options", "message"),
    [
        ("ab", {"on": ("c", "p"), "on2": "id"}, "same number"),
        ("a", {"alleles": "A1,A2"}, "two files"),
        ("ab", {"alleles": "A1,A1"}, "EFFECT,OTHER"),
        ("ab", {"alleles2": "A1,A2"}, "needs --alleles"),
        ("a", {"sheet": ("one", "two")}, "once for each file"),
        ("a", {"no_header": True}, "by number"),
    ],
)
def test_faulty_selection(files, options, message):
    with pytest.raises(ValueError, match=message):
        Selection(tuple(files), "x", "y", **options)


def test_a_where_that_one_file_never_meets_is_reported_for_that_file(join):
    files = "id,bad,x\na,True,1\nb,False,2\n", "id,bad,y\na,yes,1\nb,no,2\n"
    (note,) = join(*files, on="id", where="bad!=True").notes
    assert note.startswith("No row of b holds the value in --where bad!=True;")
    assert "'no', 'yes'" in note
    with pytest.raises(ValueError, match="b: --where leaves no rows"):
        join(*files, on="id", where="bad=False")


def test_ids_are_matched_by_value_and_labelled_as_written(join):
    assert join("id,x\n7157.0,1\n", "id,y\n7157,2\n", on="id").ids == ["7157.0"]


@pytest.mark.parametrize("clone", ["RP11-290F20", "CTD-2319I12", "AC012345", "F20D1"])
def test_genes_on_one_clone_are_not_taken_for_versions(join, clone):
    files = f"id,x\n{clone}.3,1\n", f"id,y\n{clone}.31,2\n"
    for loose in (False, True):
        with pytest.raises(ValueError, match="no id in common") as error:
            join(*files, on="id", loose_ids=loose)
        assert "--loose-ids" not in str(error.value)
    assert len(join(files[0], f"id,y\n{clone},2\n", on="id", loose_ids=True)) == 1


@pytest.mark.parametrize(
    ("header", "letters", "option", "guessed"),
    [
        ("coded_all noncoded_all", "ACGT", "coded_all,noncoded_all", False),
        ("AL1 AL2", "1234", "AL1,AL2", False),
        ("EFFECT_ALLELE second", "acgt", "EFFECT_ALLELE,second", False),
        ("u v", "1234", "u,v", True),
        ("base_ref base_risk", "ACGT", "base_risk,base_ref", False),
    ],
)
def test_allele_columns_are_known_by_their_content(join, header, letters, option, guessed):
    pairs = ["A/G", "C/T", "G/T", "T/C"] * 10
    theirs = [pair[::-1] if i % 2 else pair for i, pair in enumerate(pairs)]
    theirs = [pair.translate(str.maketrans("ACGT", letters)) + "/1" for pair in theirs]
    files = snps("A1 A2 z", *pairs), snps(f"{header} chr z", *theirs)
    (warning,) = join(*files, "z", "z", on="id").warnings
    assert f"--alleles A1,A2 --alleles2 {option}, " in warning.message
    assert "20 have the other effect allele" in warning.message
    assert ("only a guess" in warning.message) == guessed
    assert join(*files, "z", "z", on="id", alleles="A1,A2", alleles2=option).y.values.sum() == 0


def test_first_and_second_choices_are_not_taken_for_alleles(join):
    rng = np.random.default_rng(0)
    choices = [["{}/{}".format(*rng.permutation(4) + 1) for _ in range(60)] for _ in range(2)]
    assert not join(*(snps("u v z", *each) for each in choices), "z", "z", on="id").warnings
