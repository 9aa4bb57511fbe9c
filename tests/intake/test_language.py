import pytest

from newsweave.intake.language import foreign_language

FRENCH = "La présidente du port a rencontré les pêcheurs lundi pour discuter de la nouvelle digue."


@pytest.mark.parametrize(
    ("text", "language"),
    [
        (FRENCH, "fr"),
        ("Die Bürgermeisterin hat sich am Montag mit den Fischern getroffen, um darüber zu sprechen.", "de"),
        ("Мэр города встретился с рыбаками и обсудил строительство нового причала.", "ru"),
        ("市長は月曜日に漁師たちと会いました。", "ja"),
    ],
)
def test_other_languages_are_named(text, language):
    assert foreign_language(text, ["en"]) == language


@pytest.mark.parametrize(
    "text",
    [
        "José Núñez meets François de la Tour in São Paulo",
        "KESTREL BANK SA 3RD QTR NET",
        "Shr 34 cts vs 1.19 dlrs\nRevs 8,100,000 vs 7,200,000\nAvg shrs 2.1 mln vs 2.0 mln",
        "Ada Vance beat Ольга Брусника 6-4 6-2.",
        "https://example.org/le/monde/est/petit/et/la/mer/est/grande",
        "",
    ],
)
def test_names_tables_and_scraps_are_let_through(text):
    assert foreign_language(text, ["en"]) is None


def test_the_setting_decides():
    assert foreign_language(FRENCH, ["en", "fr"]) is None
    assert foreign_language(FRENCH, []) is None
    assert foreign_language("The mayor said that the new harbour wall would open next year.", ["fr"]) == "en"
