from itertools import combinations

from hypothesis import given, settings
from hypothesis import strategies as st

from newsweave.communities import Member, Tie
from newsweave_services.web.drawing import FONT_SIZE, NARROW, WIDE, draw, label_width


def members(names, core=lambda number: True):
    return [Member(f"person:{number}", name, "person", core(number)) for number, name in enumerate(names)]


@settings(max_examples=25)
@given(
    names=st.lists(st.text("Wil 漢a", min_size=1, max_size=40), min_size=1, max_size=45),
    every=st.sampled_from([1, 7, 10_000]),
    canvas=st.sampled_from([WIDE, NARROW]),
)
def test_no_name_covers_another_or_leaves_the_canvas(names, every, canvas):
    everyone = members(names)
    pairs = list(combinations(everyone, 2))[every - 1 :: every]
    drawing = draw(everyone, [Tie(a.id, b.id, 1 + len(a.name) % 7) for a, b in pairs], canvas)
    assert len(drawing.nodes) == min(len(names), canvas.most_members)
    boxes = []
    for node in drawing.nodes:
        half = max(label_width(node.label) / 2, node.radius)
        boxes.append(
            (node.x - half, node.x + half, node.y - node.radius, node.y + node.radius + FONT_SIZE + 8)
        )
    for left, right, top, bottom in boxes:
        assert 0 <= left < right <= drawing.width
        assert 0 <= top < bottom <= drawing.height
    for a, b in combinations(boxes, 2):
        assert a[1] <= b[0] or b[1] <= a[0] or a[3] <= b[2] or b[3] <= a[2]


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
