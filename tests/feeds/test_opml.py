from xml.etree import ElementTree

from hypothesis import given
from hypothesis import strategies as st

from newsweave.display import printable
from newsweave.feeds.opml import write_opml
from newsweave.feeds.reading import parse_feed


def listed(document):
    return [(entry.title, entry.url) for entry in parse_feed(document.encode()).entries]


def test_outlines_as_exporters_really_write_them():
    document = """<opml><body><outline text="Folder">
        <outline text="Q & A\x01" description="The <b>"best"</b> news" xmlUrl="http://a.example/?a=1&copy=2"/>
        <outline TITLE='Ada's caf&eacute;' XMLURL = ' http://b.example/?a=1&amp;b=2 '></outline>
        <!-- <outline xmlUrl="http://off.example/"/> -->
        <outline type="link" text="A bookmark" url="http://c.example/"/>
        <outline type="rss" text="Old style" url="http://d.example/"/>
    </outline></body></opml>"""

    assert listed(document) == [
        ("Q & A", "http://a.example/?a=1&copy=2"),
        ("Ada's café", "http://b.example/?a=1&b=2"),
        ("Old style", "http://d.example/"),
    ]


@given(
    st.lists(st.sampled_from(['"', "'", "<outline", "&amp;", " xmlUrl=", "x", "/>", "\0", "é"])).map("".join)
)
def test_any_title_is_written_as_xml_and_read_back(title):
    document = write_opml([(title, "https://a.example/?a=1&copy=2")])

    assert ElementTree.fromstring(document).find("body/outline").get("title") == printable(title)
    assert listed(document) == [(" ".join(printable(title).split()), "https://a.example/?a=1&copy=2")]
