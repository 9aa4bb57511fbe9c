"""A graph as CSV, JSON, GraphML or GEXF, a line at a time. The writers of networkx hold it all in memory."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

import msgspec

from newsweave.client.graph import Mentioned
from newsweave.display import printable

_EDGE_TYPES = {"count": "long", "pmi": "double", "mi": "double", "npmi": "double"}
_NODE_TYPES = {"name": "string", "type": "string", "articles": "long"}
_COLUMNS = ("source", "target", *_EDGE_TYPES)
_DECLARATION = '<?xml version="1.0" encoding="utf-8"?>\n'


class Row(NamedTuple):
    source: str
    target: str
    sentences: int
    pmi: float
    mi: float
    npmi: float


def as_csv(_: Iterable[Mentioned], rows: Iterable[Row]) -> Iterator[str]:
    yield ",".join(_COLUMNS) + "\n"
    # An id starts with its type and holds no comma or quote, so a spreadsheet sees no formula in it.
    for row in rows:
        yield ",".join(map(str, row)) + "\n"


def as_json(entities: Iterable[Mentioned], rows: Iterable[Row]) -> Iterator[str]:
    yield '{"nodes":[\n'
    yield from _json_items(entities)
    yield '],"edges":[\n'
    yield from _json_items(dict(zip(_COLUMNS, row, strict=True)) for row in rows)
    yield "]}\n"


def as_graphml(entities: Iterable[Mentioned], rows: Iterable[Row]) -> Iterator[str]:
    def data(names: Iterable[str], *values: object) -> str:
        pairs = zip(names, values, strict=True)
        return "".join(f'<data key="{name}">{escape(str(value))}</data>' for name, value in pairs)

    of_nodes, of_edges = {"label": "string"} | _NODE_TYPES, {"weight": "long"} | _EDGE_TYPES
    yield _DECLARATION
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for owner, types in ("node", of_nodes), ("edge", of_edges):
        for name, kind in types.items():
            yield f'<key id="{name}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>\n'
    yield '<graph edgedefault="undirected">\n'
    for each in entities:
        name = printable(each.name)
        yield f"<node id={quoteattr(each.id)}>{data(of_nodes, name, name, each.type, each.articles)}</node>\n"
    for row in rows:
        yield f"<edge {_ends(row)}>{data(of_edges, row.sentences, *row[2:])}</edge>\n"
    yield "</graph></graphml>\n"


def as_gexf(entities: Iterable[Mentioned], rows: Iterable[Row]) -> Iterator[str]:
    def data(names: Iterable[str], *values: object) -> str:
        pairs = zip(names, values, strict=True)
        listed = "".join(f'<attvalue for="{name}" value={quoteattr(str(value))}/>' for name, value in pairs)
        return f"<attvalues>{listed}</attvalues>"

    yield _DECLARATION
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">\n'
    yield '<graph defaultedgetype="undirected" mode="static">\n'
    for owner, types in ("node", _NODE_TYPES), ("edge", _EDGE_TYPES):
        listed = "".join(f'<attribute id="{name}" title="{name}" type="{types[name]}"/>' for name in types)
        yield f'<attributes mode="static" class="{owner}">{listed}</attributes>\n'
    yield "<nodes>\n"
    for each in entities:
        name = printable(each.name)
        values = data(_NODE_TYPES, name, each.type, each.articles)
        yield f"<node id={quoteattr(each.id)} label={quoteattr(name)}>{values}</node>\n"
    yield "</nodes><edges>\n"
    for number, row in enumerate(rows):
        values = data(_EDGE_TYPES, *row[2:])
        yield f'<edge id="{number}" {_ends(row)} weight="{row.sentences}">{values}</edge>\n'
    yield "</edges></graph></gexf>\n"


def _ends(row: Row) -> str:
    return f"source={quoteattr(row.source)} target={quoteattr(row.target)}"


def _json_items(items: Iterable[object]) -> Iterator[str]:
    for position, item in enumerate(items):
        yield f"{',' if position else ''}{msgspec.json.encode(item).decode()}\n"
