import pytest

from newsweave.errors import BadInput
from newsweave.files.seeds import read_seeds

NAMES = ["Ada Vance", "José Peña", "Kestrel, Inc."]


@pytest.mark.parametrize(
    "content",
    [
        "Ada Vance\nJosé Peña\nKestrel, Inc.".encode(),
        "\ufeff# my list\r\n\r\n Ada Vance \r\nJosé Peña\r\n\r\nKestrel, Inc.\r\n".encode(),
        "Ada Vance\rJosé Peña\rKestrel, Inc.\r".encode("utf-16"),
        "Ada Vance\nJosé Peña\nKestrel, Inc.\n\x1a".encode("cp1252"),
        'Ada Vance,,\n,,\nJosé Peña,,\n"Kestrel, Inc.",,\n'.encode(),
        "Name\nAda Vance\nJosé Peña\nKestrel, Inc.\n".encode(),
        "sep=;\nMy beat;;\nID;Name;Role\n1;Ada Vance;chair\n2;José Peña;\n3;Kestrel, Inc.;bank\n".encode(),
        'role,name\nchair,Ada Vance\n,José Peña\nbank,"Kestrel, Inc."\n'.encode(),
    ],
)
def test_ways_of_saving_a_list(tmp_path, content):
    (tmp_path / "seeds").write_bytes(content)
    assert read_seeds(tmp_path / "seeds") == NAMES


def test_entity_ids_are_preferred_to_the_names_beside_them(tmp_path):
    (tmp_path / "seeds").write_text("name\tid\nAda Vance\tperson:ada-vance~2\n")
    assert read_seeds(tmp_path / "seeds") == ["person:ada-vance~2"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\n# none\n", "no names"),
        (b"name\n", "no names"),
        (b"PK\x03\x04\x14\x00\x06\x00workbook.xml", "not text"),
        (b"Ada Vance\n" * 200_000, "1 MB"),
    ],
    ids=["empty", "header", "workbook", "huge"],
)
def test_refusals_name_the_file_and_the_cause(tmp_path, content, cause):
    (tmp_path / "beat.txt").write_bytes(content)
    with pytest.raises(BadInput, match=rf"beat\.txt.*{cause}"):
        read_seeds(tmp_path / "beat.txt")
