import pytest

from newsweave.errors import BadInput
from newsweave.extraction.ner.patterns import Patterns
from newsweave.settings import Pattern, Settings
from tests.support.tagging import tagged

SHIPS = ["Ever Bright", "Señora O'Dea", "Hope, Faith & Co."]
VOYAGE = "[ship:Ever Bright] met [ship:Señora O’Dea] and [ship:Hope, Faith & Co.] by name."


def check(marked, *patterns, model=""):
    expected = tagged(marked)
    assert Patterns(patterns).overrule(expected.text, tagged(model).spans) == expected.spans


@pytest.mark.parametrize(
    "marked",
    [
        "The [ship:Endeavour]'s endeavour failed, as do all Endeavours.",
        "[ship:ENDEAVOUR] SINKS",
        "The [ship:Ever   Bright] and [ship:EVER BRIGHT] are ever bright.",
        "The [ship:Ever Bright II] left.",
        "A [ship:Dredger] and a [ship:dredger].",
    ],
)
def test_a_gazetteer_matches_whole_words(marked):
    check(marked, Pattern("ship", names=("Endeavour", "Ever Bright", "Ever Bright II", "dredger")))


def test_an_expression_may_mark_the_name_inside_its_match():
    check(
        "Ask [email:ada@kestrel.example] about (NYSE: [ticker:KBK]).",
        Pattern("ticker", regex=r"(NYSE|LSE): (?P<name>[A-Z]+)"),
        Pattern("email", regex=r"\w+@\w+\.\w+"),
        Pattern("nothing", regex=r"\W*"),
    )


def test_a_pattern_overrules_only_the_names_that_it_touches():
    check(
        "[Ada Vance] sold the MV [ship:Ever Bright].",
        Pattern("ship", names=("Ever Bright",)),
        model="[Ada Vance] sold the [org:MV Ever] Bright.",
    )


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("ships.txt", "\n".join(SHIPS).encode()),
        ("ships.txt", "\r\n".join(SHIPS).encode("utf-8-sig")),
        ("ships.txt", "\r".join(SHIPS).encode("utf-16")),
        ("ships.txt", "\n".join(SHIPS).encode("cp1252")),
        ("ships.txt", ("# By name\n\n" + " \n  ".join(SHIPS).replace("ñ", "n\u0303")).encode()),
        ("ships.tsv", "".join(f"{ship}\t1990\n" for ship in ["name", *SHIPS]).encode()),
        ("ships.csv", "".join(f'"{ship}",1990\n' for ship in ["name", *SHIPS]).encode()),
        ("ships.csv", "".join(f"{ship};1990\n" for ship in ["name", *SHIPS]).encode()),
        ("ships.csv", "\n".join(SHIPS).encode()),
        ("ships.csv", ("Fleet;\n" + "".join(f"met;{ship}\n" for ship in ["Ship", *SHIPS])).encode()),
    ],
)
def test_a_gazetteer_is_read_however_it_was_saved(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    check(VOYAGE, Pattern("ship", file=str(tmp_path / name)))


def test_a_gazetteer_is_found_beside_the_settings_file(tmp_path):
    (tmp_path / "ships.txt").write_text("\n".join(SHIPS), encoding="utf-8")
    (tmp_path / "own.toml").write_text('[[patterns]]\ntype = "ship"\nfile = "ships.txt"\n')
    check(VOYAGE, *Settings.load({"NEWSWEAVE_CONFIG": str(tmp_path / "own.toml")}).patterns)


@pytest.mark.parametrize(
    ("content", "reason"),
    [(None, "cannot be read"), (b"\n# none\n", "holds no names"), (b"PK\3\4\0\0sheet one", "is not text")],
)
def test_a_useless_gazetteer_is_refused(tmp_path, content, reason):
    if content is not None:
        (tmp_path / "ships.txt").write_bytes(content)
    with pytest.raises(BadInput, match=rf"ships\.txt {reason}"):
        Patterns([Pattern("ship", file=str(tmp_path / "ships.txt"))])


@pytest.mark.parametrize(
    ("pattern", "reason"),
    [(Pattern("ship"), "needs names"), (Pattern("ship", regex="(MV"), "is wrong: missing")],
)
def test_a_useless_pattern_is_refused(pattern, reason):
    with pytest.raises(BadInput, match=f'"ship" {reason}'):
        Patterns([pattern])


@pytest.mark.parametrize(
    ("kind", "written"),
    [
        *(
            ("phone", number)
            for number in ("(713) 555-0134", "713.555.0134", "1-800-555-0134", "415/555-0134")
        ),
        *(
            ("phone", number)
            for number in ("+44 (0)20 7946 0958", "+4722334455", "020 7946 0958", "01 23 45 67 89")
        ),
        ("email", "ada.o'vance+news@mail.kestrel.example"),
    ],
)
def test_ready_made_types_need_only_be_named(kind, written):
    text = f"2024-03-05, 05/03/2024 10:30, $250 000 1000, +3.5% in 2019-2020, Ada@Work and {written}."
    [span] = Patterns([Pattern("phone"), Pattern("email")]).overrule(text, [])
    assert (span.type, text[span.start : span.end]) == (kind, written)
    assert Patterns([]).overrule(text, []) == []
