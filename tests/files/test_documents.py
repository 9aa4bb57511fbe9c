"""Single documents, archives, and the caps on both."""

import gzip
import io
import tarfile
import zipfile
import zlib

import pytest
from hypothesis import given

from newsweave.files import Rejected, confinement, converters, read_articles
from tests.support.damage import damaged
from tests.support.documents import docx, outline, pdf, read, rtf, xlsx, zipped

TEXT = ["Zoë Vance has left Kestrel Bank after nine years, the bank said in a statement on", "Monday."]


def test_a_document_is_one_article():
    linked = r'{\field{\*\fldinst{HYPERLINK "https://tern.example/"}}{\fldrslt{Vance quits}}}'
    escaped = [line.replace("ë", r"\'eb") for line in TEXT]
    for content in (docx(["Vance quits", *TEXT]), rtf([linked, *escaped]), pdf(["Vance quits", *TEXT])):
        [article] = read(content)
        assert (article.title, article.text) == ("Vance quits", "\n".join(TEXT))


def test_word_gives_what_a_reader_sees():
    markup = (
        "<w:p><w:pPr><w:tabs><w:tab/></w:tabs></w:pPr><w:r><w:t>Ada</w:t><w:tab/></w:r>"
        "<w:del><w:r><w:delText>Orr</w:delText></w:r></w:del><w:ins><w:r><w:t>Vance</w:t></w:r></w:ins>"
        "<w:r><w:instrText>INCLUDETEXT other.docx</w:instrText></w:r></w:p>"
        "<w:tbl><w:tr><w:tc><w:p><w:r><w:t>Kestrel</w:t></w:r></w:p></w:tc></w:tr></w:tbl>"
    )
    assert list(converters.docx(io.BytesIO(docx(markup=markup)))) == ["Ada\tVance", "Kestrel"]


def test_word_reads_no_other_file(tmp_path):
    (tmp_path / "other.txt").write_text("Elsewhere")
    document = (
        f'<!DOCTYPE d [<!ENTITY e SYSTEM "{(tmp_path / "other.txt").as_uri()}">]><d><p><t>Ada&e;</t></p></d>'
    )
    assert list(converters.docx(io.BytesIO(zipped({"word/document.xml": document})))) == ["Ada"]


def test_a_scan_is_named(caplog):
    assert "OCR" in read(pdf([]))[0].reason
    assert outline(read(pdf(TEXT, []))) == ["\n".join(TEXT)]
    assert "Pages with no text" in caplog.text


def test_a_small_file_that_needs_much_memory_is_refused(monkeypatch):
    monkeypatch.setattr(confinement, "MEMORY_MB", 150)
    for corner, cause in (("CA999999", "limit of 150 MB"), ("XFD999999", "too many cells")):
        cells = f'<row r="1"><c r="A1"><v>1</v></c></row><row r="999999"><c r="{corner}"><v>1</v></c></row>'
        assert cause in read(xlsx({"Sheet": cells}))[0].reason


def test_a_row_of_a_sheet_is_reported_under_its_own_number():
    rows = "".join(
        f'<row r="{row}"><c r="C{row}" t="str"><v>{text}</v></c><c r="D{row}" t="str"><v>{date}</v></c></row>'
        for row, text, date in [(3, "text", "date"), (7, "One.", "soon")]
    )
    assert [item.line for item in read(xlsx({"Empty": [], "Sheet": rows}))] == [7]


def test_a_small_file_that_needs_much_time_is_refused(monkeypatch):
    monkeypatch.setattr(confinement, "CPU_SECONDS", 1)
    page = zlib.compress(b"q Q " * 500_000)
    assert "limit of 1 seconds" in read(pdf(*[page] * 300))[0].reason


def tarred(members):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w") as archive:
        for name, content in members.items():
            info = tarfile.TarInfo(name)
            info.size = len(content)
            archive.addfile(info, io.BytesIO(content))
    return out.getvalue()


MEMBERS = {
    "__MACOSX/._a.txt": b"\0\5",
    "a.txt": b"One.",
    "b/bad.bin": bytes(range(256)),
    "b/c.zip": zipped({"d.csv.gz": gzip.compress(b"id,text\n1,Two.\n2,a,b\n")}),
    "logo.png": b"\x89PNG",
}


@pytest.mark.parametrize("pack", [zipped, tarred, lambda members: gzip.compress(tarred(members))])
def test_a_bad_member_is_named_and_the_rest_is_read(pack, tmp_path):
    (tmp_path / "all").write_bytes(pack(MEMBERS))
    one, bad, two, row = read_articles([tmp_path / "all"])
    assert (one.text, two.text) == ("One.", "Two.")
    assert str(bad) == f"{tmp_path}/all/b/bad.bin: It is not a text file."
    assert (row.file, row.line) == (f"{tmp_path}/all/b/c.zip/d.csv.gz", 3)


def test_a_member_that_is_damaged_or_locked_loses_only_itself():
    content = bytearray(zipped({"a.txt": "One.", "b.txt": "Two.", "c.txt": "Three."}, zipfile.ZIP_STORED))
    content[content.index(b"One.")] ^= 1
    content[content.rindex(b"PK\1\2") + 8] |= 1
    damage, two, password = outline(read(bytes(content)))
    assert ("damaged" in damage, two, "password" in password) == (True, "Two.", True)


def test_what_unpacks_past_a_limit_is_refused():
    huge = b" " * 30_000_000
    refused, kept = outline(read(zipped({"a.txt": huge, "b.txt": "Fine."})))
    assert ("200 times" in refused, kept) == (True, "Fine.")
    for content in (
        gzip.compress(huge),
        gzip.compress(b"id,text\n" + b",\n" * 400_000),
        zipped({"word/document.xml": huge}),
    ):
        assert "200 times" in read(content)[0].reason
    nested = b"Deep."
    for _ in range(5):
        nested = zipped({"inner": nested})
    assert outline(read(nested)) == ["It lies within more archives than the limit of 4."]


@given(damaged(zipped(MEMBERS)) | damaged(tarred(MEMBERS)[:5000]))
def test_damage_is_reported_and_never_raised(content):
    for item in read(content):
        assert item.reason.endswith(".") if isinstance(item, Rejected) else item.text.strip() or item.title
