"""Random damage to a file, for fuzzing its reader."""

from hypothesis import strategies as st

_TELLING = [b'"', b"<", b">", b"(", b",", b":", b"=?", b"--", b"\n", b"\n\n", b"\r", b"\xff", b"\0"]


@st.composite
def damaged(draw, content):
    """With a few stretches replaced, and a few lines dropped or repeated."""
    lines = content.split(b"\n")
    for place, times in draw(
        st.lists(st.tuples(st.integers(0, len(lines)), st.sampled_from([0, 2])), max_size=6)
    ):
        lines[place : place + 1] *= times
    content = bytearray(b"\n".join(lines))
    inserted = st.binary(max_size=3) | st.sampled_from(_TELLING)
    edits = st.tuples(st.integers(0, len(content)), st.integers(0, 20), inserted)
    for place, removed, new in draw(st.lists(edits, max_size=6)):
        content[place : place + removed] = new
    return bytes(content[: draw(st.none() | st.integers(0, len(content)))])
