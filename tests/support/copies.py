"""A story long enough to be known by its wording, for tests of copies."""

LEAD = "Ada Vance resigned as chair of Kestrel Bank on Monday after a long dispute over lending to shipyards."
PARAGRAPHS = [
    LEAD,
    "The board met for six hours before accepting her letter, which blamed nobody but asked for an inquiry.",
    "Her deputy, Bo Lind, will run the bank until shareholders can gather in spring to choose a successor.",
    "Loans to the yards have tripled in four years, and regulators warned twice that the security was thin.",
    "Unions fear that any sudden withdrawal of credit would close the smaller yards before winter is over.",
    "Several councillors have asked whether the town, which guarantees part of the debt, was ever consulted.",
    "Ines Costa, the mayor, promised a statement once her officials had read through all the accounts.",
]
STORY = "\n\n".join(PARAGRAPHS)
TRIMMED = "\n\n".join(PARAGRAPHS[:-1])
OTHER_STORY = (
    "Teo Marsh won the harbour swim for the third time on Sunday, finishing well ahead of Nora Quill.\n\n"
    "Cold water and a strong tide forced almost half of the field to give up before the final buoy."
)
