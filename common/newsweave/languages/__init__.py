"""Word lists and wording rules, a folder for each language. None names a real person, firm or outlet."""


def vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())
