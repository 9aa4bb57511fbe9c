import gzip

import pytest

from newsweave.errors import BadInput
from newsweave.files.edges import read_edges
from newsweave.mining.graph.arrays import Graph

PLAIN = "Søren Ada 2.5\nAda Tom\n"


def read(tmp_path, content):
    path = tmp_path / "graph"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    graph = Graph.from_edges(read_edges(path))
    edges = zip(graph.sources, graph.indices, graph.weights, strict=True)
    return {(graph.nodes[a], graph.nodes[b]): weight for a, b, weight in edges if a < b}


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        gzip.compress(PLAIN.encode()),
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        PLAIN.encode("cp1252"),
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "\r"),
        "# A comment, with commas, too\n% another\n\n  Søren   Ada  2,5\nAda Tom # a remark",
        "Søren\tAda\t2.5\nAda\tTom\t\n",
        "source,target,count,pmi\nSøren,Ada,2.5,-1\nAda,Tom,1,0.2\n",
        'Who knows whom;;\nFrom;To;Weight\n"Søren";"Ada";"2,5"\n;;\nAda;Tom;1\n',
        "weight,target,source\n2.5,Søren,Ada\n1,Ada,Tom\n",
        "Source,Target,Type,Weight\nSøren,Ada,Undirected,2.5\nAda,Tom,Undirected,1\n",
        "Søren Ada {'colour': 'red', 'weight': 2.5}\nAda Tom {}\n",
        "Søren Ada 2\nAda Søren 0.5\nAda Tom\nTom Tom\nTom Søren 0\n",
    ],
)
def test_a_graph_is_the_same_however_it_was_saved(tmp_path, content):
    assert read(tmp_path, content) == {("Ada", "Søren"): 2.5, ("Ada", "Tom"): 1}


def test_names_may_hold_spaces_and_commas(tmp_path):
    assert read(tmp_path, 'Ada Vance,"Holt, Søren"\n') == {("Ada Vance", "Holt, Søren"): 1}
    assert read(tmp_path, "Ada\xa0Vance\tHolt, Søren\n") == {("Ada Vance", "Holt, Søren"): 1}


def test_words_above_numbered_nodes_are_a_header(tmp_path):
    assert read(tmp_path, "team rival\n1 2\n") == {("1", "2"): 1}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("a b\n\nc\n", "line 3 should be"),
        ("a b\nAda Vance Tom Reyes\n", "'Tom' on line 2 is not a number"),
        ("a b -1\n", "line 1 is -1"),
        ("a b nan\n", "line 1 is nan"),
        ("a;b;1,234\n", "two ways"),
        ("a;b;0,5\nb;c;1.234\n", "line 2 can be read in two ways"),
        ("a,b,#N/A\n", "not a number"),
        ("# nothing\n", "holds no edges"),
        (gzip.compress(PLAIN.encode())[:-9], "damaged gzip"),
        (b"PK\x03\x04\x00\x00 some archive", "not a text file"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(tmp_path, content, cause):
    with pytest.raises(BadInput, match=cause):
        read(tmp_path, content)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(BadInput, match="absent cannot be read"):
        read_edges(tmp_path / "absent")


@pytest.mark.parametrize("header", ["person,company", "Person 1,Person 2", "buyer,seller"])
def test_a_header_in_the_users_own_words_is_no_edge(tmp_path, header):
    assert read(tmp_path, f"{header}\nMarta Quill,Corvane Bank\n") == {("Corvane Bank", "Marta Quill"): 1}


@pytest.mark.parametrize(
    "content", ["a b\nc d\n", "user1 user2\nuser3 user4\n", "Ada,Bo\nCy Orr,Di\n", "Ada,1\nBo,2\n"]
)
def test_a_first_edge_is_no_header(tmp_path, content):
    assert len(read(tmp_path, content)) == 2


@pytest.mark.parametrize("content", ["target,weight\nAda,2\nBo,1200\n", "Ada,2.5\nBo,1200\n"])
def test_weights_do_not_become_nodes(tmp_path, content):
    with pytest.raises(BadInput, match="needs a source and a target"):
        read(tmp_path, content)
