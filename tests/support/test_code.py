from tests.support.code import digest_of


def test_the_digest_follows_imports_and_ignores_comments(tmp_path):
    def digest(**files):
        for name, code in files.items():
            (tmp_path / f"{name}.py").write_text(code)
        return digest_of.__wrapped__("tagger", "recording", tmp_path)

    first = digest(tagger="from words import TITLES\nimport recording", words="TITLES = 1", recording="A = 1")
    assert digest(words="TITLES = 1  # Why.", recording="A = 2") == first
    assert digest(words="TITLES = 2") != first
