import random
from itertools import combinations, permutations

from msgspec.structs import replace

from newsweave import Client
from newsweave.communities import Member, Tie
from newsweave_services.web.drawing import NARROW, WIDE, draw
from tests.support.browser import watched_page
from tests.support.served import mine, served

SIDES = (("left", "right"), ("top", "bottom"))
MEASURE = """async drawing => {
    for (const _ of ["laid out", "painted"]) await new Promise(requestAnimationFrame);
    const box = element => element.getBoundingClientRect().toJSON();
    const nodes = [...drawing.querySelectorAll(".node text")].map(text => (
        {text: text.textContent, label: box(text), mark: box(text.parentNode.firstElementChild)}
    ));
    return [box(drawing), nodes];
}"""


def members(names, core=lambda number: True):
    return [Member(f"person:{number}", name, "person", core(number)) for number, name in enumerate(names)]


def crowds():
    """Members and ties that fill the canvas: ordinary names, and runs of wide letters in several scripts."""
    chance = random.Random(0)
    ordinary = ["Ada Vance", "Harbour and Docks Commission", "NORDWOOD GOODS GROUP", "Øyvind Ødegård", "KRB"]
    alphabets = ["W", "m", "O", "bdgh", "il", "0&#", "ÆŒæœ", "ЖШЩЮжшщю", "ΩΦΨω", "漢字", "سشص", "—‰"]

    def wide():
        return ["".join(chance.choices(letters, k=chance.randint(1, 40))) for letters in alphabets * 3]

    for names, every in ((chance.choices(ordinary, k=40), 7), (wide(), 7), (wide(), 10_000)):
        everyone = members(names, core=lambda position: position % 5 > 0)
        pairs = list(combinations(everyone, 2))[::every]
        yield everyone, [Tie(a.id, b.id, 1 + len(a.name) % 7) for a, b in pairs]


def test_in_the_browser_no_name_covers_another_name_or_a_mark_or_leaves_the_canvas(
    client, browser, monkeypatch
):
    mine(client)
    report, faults = client.community("c1"), []
    with served(client.settings) as http, watched_page(browser, str(http.base_url).rstrip("/")) as page:
        for everyone, ties in crowds():
            shown = replace(
                report, members=everyone, ties=ties, shared={each.id: ["c2"] for each in everyone[::3]}
            )
            monkeypatch.setattr(Client, "community", lambda *_, shown=shown, **__: shown)
            page.goto("/communities/c1")
            for name, width, canvas in (("wide", 1280, WIDE), ("narrow", 390, NARROW)):
                page.set_viewport_size({"width": width, "height": 900})
                frame, nodes = page.locator(f".drawing.{name}").evaluate(MEASURE)
                assert len(nodes) == canvas.most_members
                assert all(node["label"]["width"] > 0 for node in nodes)
                faults += [f"{node['text']} leaves" for node in nodes if not within(node["label"], frame)]
                faults += [
                    f"{one['text']} covers {other['text']}"
                    for one, other in permutations(nodes, 2)
                    if overlap(one["label"], other["label"]) or overlap(one["label"], other["mark"])
                ]
    assert not faults, "\n".join(faults)


def within(box, frame):
    return all(frame[near] <= box[near] and box[far] <= frame[far] for near, far in SIDES)


def overlap(one, other):
    return all(one[near] < other[far] and other[near] < one[far] for near, far in SIDES)


def test_a_clique_is_drawn_whole_but_only_its_strongest_ties_stand_out():
    everyone = members("ABCDEFGHIJ")
    ties = [Tie(a.id, b.id, 9 if a.name == "A" else 1) for a, b in combinations(everyone, 2)]
    drawing = draw(everyone, ties, WIDE)
    strong = [line for line in drawing.lines if line.strong]
    assert len(drawing.lines) == 45
    assert sum(line.sentences == 9 for line in strong) == 9
    assert len(strong) <= 20
    assert drawing == draw(everyone, ties, WIDE)


def test_a_large_community_shows_its_leaders_and_some_of_its_fringe():
    everyone = members(map(str, range(200)), core=lambda number: number < 100)
    drawing = draw(everyone, [Tie(everyone[0].id, other.id, 1) for other in everyone[1:]], WIDE)
    assert [node.member for node in drawing.nodes] == everyone[:30] + everyone[100:106]
