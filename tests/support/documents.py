"""The smallest Word files, workbooks, PDFs and archives that hold a given text, and reading them back."""

import io
import zipfile
import zlib
from xml.sax.saxutils import escape

from newsweave.files import Rejected, read_articles

_OFFICE = "http://schemas.openxmlformats.org"
_RELATIONS = f"{_OFFICE}/officeDocument/2006/relationships"


def read(content, name="", *arguments, **options):
    stream = io.BytesIO(content.encode() if isinstance(content, str) else content)
    stream.name = name
    return list(read_articles([stream], *arguments, **options))


def outline(items):
    """The text of each article, and the reason for each rejection."""
    return [item.reason if isinstance(item, Rejected) else item.text for item in items]


def zipped(members, method=zipfile.ZIP_DEFLATED):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


def docx(paragraphs=(), markup=""):
    body = "".join(f"<w:p><w:r><w:t>{escape(text)}</w:t></w:r></w:p>" for text in paragraphs) + markup
    document = (
        f'<w:document xmlns:w="{_OFFICE}/wordprocessingml/2006/main"><w:body>{body}</w:body></w:document>'
    )
    return zipped({"[Content_Types].xml": "<Types/>", "word/document.xml": document})


def rtf(paragraphs):
    return (r"{\rtf1\ansi " + "".join(f"{text}\\par\n" for text in paragraphs) + "}").encode()


def xlsx(sheets):
    """Each sheet is a list of rows, or its markup."""

    def cell(value):
        if isinstance(value, str):
            return f'<c t="inlineStr"><is><t>{escape(value)}</t></is></c>'
        return f"<c><v>{value}</v></c>"

    def data(rows):
        if not isinstance(rows, str):
            rows = "".join(f"<row>{''.join(map(cell, row))}</row>" for row in rows)
        return f"<sheetData>{rows}</sheetData>"

    def relations(*targets):
        listed = "".join(
            f'<Relationship Id="r{number}" Type="{_RELATIONS}/{kind}" Target="{path}"/>'
            for number, (kind, path) in enumerate(targets)
        )
        return f'<Relationships xmlns="{_OFFICE}/package/2006/relationships">{listed}</Relationships>'

    listed = "".join(f'<sheet name="{name}" sheetId="{n + 1}" r:id="r{n}"/>' for n, name in enumerate(sheets))
    spaces = f'xmlns="{_OFFICE}/spreadsheetml/2006/main" xmlns:r="{_RELATIONS}"'
    return zipped(
        {
            "_rels/.rels": relations(("officeDocument", "xl/workbook.xml")),
            "xl/workbook.xml": f"<workbook {spaces}><sheets>{listed}</sheets></workbook>",
            "xl/_rels/workbook.xml.rels": relations(
                *(("worksheet", f"worksheets/{name}.xml") for name in sheets)
            ),
            **{
                f"xl/worksheets/{name}.xml": f"<worksheet {spaces}>{data(rows)}</worksheet>"
                for name, rows in sheets.items()
            },
        }
    )


def pdf(*pages):
    """Each page is a list of lines, or its deflated drawing commands."""
    kids = " ".join(f"{4 + 2 * number} 0 R" for number in range(len(pages)))
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        f"<</Type/Pages/Count {len(pages)}/Kids[{kids}]>>".encode(),
        b"<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>",
    ]
    for page in pages:
        if not isinstance(page, bytes):
            shown = "".join(f"({line}) Tj T* " for line in page)
            page = zlib.compress(f"BT /F 8 Tf 12 TL 20 800 Td {shown}ET".encode("cp1252"))
        objects += [
            b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Resources<</Font<</F 3 0 R>>>>"
            + b"/Contents %d 0 R>>" % (len(objects) + 2),
            b"<</Filter/FlateDecode/Length %d>>stream\n%s\nendstream" % (len(page), page),
        ]
    numbered = b"".join(b"%d 0 obj\n%s\nendobj\n" % pair for pair in enumerate(objects, 1))
    return b"%PDF-1.4\n" + numbered + b"trailer<</Root 1 0 R>>\n%%EOF\n"
