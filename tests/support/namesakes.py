"""Two invented people who are both called Sam Hale."""

from tests.support.news import record

NAME = "person:sam-hale"


def oboist(number, name="Sam Hale", role="musician"):
    return record(
        f"oboist-{number}",
        f"[{name}], a {role}, played the oboe for [org:Tarn Orchestra] under [Ada Vance].",
        f"The concert also had [Soloist{number} Guest].",
        published=1_700_000_000.0 + number,
    )


def diver(number, name="Sam Hale", role="captain"):
    return record(
        f"diver-{number}",
        f"[{name}], a {role}, dived to the wreck with [Ben Orr] of [org:Quay Salvage].",
        f"They raised cargo from [place:Reef{number}].",
        published=1_700_000_000.0 + number,
    )
