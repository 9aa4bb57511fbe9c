import pytest

from newsweave.errors import BadInput
from newsweave.settings import Pattern, Settings


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_flags_beat_variables_which_beat_the_file(tmp_path, encoding):
    file = tmp_path / "newsweave.toml"
    file.write_bytes('port = 1\r\nhost = "file"\r\ncontact = "Zoë"\r\n'.encode(encoding))
    environ = {"NEWSWEAVE_CONFIG": str(file), "NEWSWEAVE_PORT": "2", "NEWSWEAVE_HOST": "variable"}
    settings = Settings.load(environ, port=3, host=None)
    assert (settings.port, settings.host, settings.contact) == (3, "variable", "Zoë")


def test_a_child_process_gets_the_same_settings():
    settings = Settings(
        aliases={"EU": ("a, b",)}, patterns=(Pattern("ship", regex=r"MV \w+"),), exact_ner=True
    )
    assert Settings.load(settings.environment()) == settings


@pytest.mark.parametrize(
    ("environ", "named"),
    [
        ({"NEWSWEAVE_PORT": "eighty"}, "port"),
        ({"NEWSWEAVE_ALIASES": "{broken"}, "NEWSWEAVE_ALIASES"),
        ({"NEWSWEAVE_CONFIG": "absent.toml"}, "absent.toml"),
    ],
)
def test_a_wrong_setting_is_named(environ, named):
    with pytest.raises(BadInput, match=named):
        Settings.load(environ)


def test_a_misspelt_key_in_the_file_is_named(tmp_path):
    (tmp_path / "s.toml").write_text("prot = 1")
    with pytest.raises(BadInput, match="prot"):
        Settings.load({"NEWSWEAVE_CONFIG": str(tmp_path / "s.toml")})
