"""Settings: from flags, then `NEWSWEAVE_*` variables, then `newsweave.toml`. See docs/settings.md."""

import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self, get_origin

import msgspec
import platformdirs

from newsweave.errors import BadInput

PREFIX = "NEWSWEAVE_"
DEFAULT_MODEL = "dslim/bert-base-NER"

Count = Annotated[int, msgspec.Meta(ge=0)]
Positive = Annotated[int, msgspec.Meta(ge=1)]
Port = Annotated[int, msgspec.Meta(ge=0, le=65535)]
Seconds = Annotated[float, msgspec.Meta(gt=0)]


class Pattern(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """Entities of the user's own: a gazetteer (inline, or a file with a name a line) or an expression."""

    type: Annotated[str, msgspec.Meta(pattern=r"^[a-z][a-z0-9_-]*$")]
    names: tuple[str, ...] = ()
    file: str = ""
    regex: str = ""


class Webhook(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """A receiver of events. Empty filters let everything through."""

    url: Annotated[str, msgspec.Meta(pattern=r"^https?://")]
    secret: str = ""
    form: Literal["json", "slack"] = "json"
    kinds: tuple[str, ...] = ()
    entities: tuple[str, ...] = ()
    watchlists: tuple[str, ...] = ()
    # A time of day, as "07:30" (UTC) or "07:30 Europe/London". It then gets the brief, and no events.
    brief: str = ""
    # Events that concern fewer articles than this are not posted.
    min_weight: Annotated[float, msgspec.Meta(ge=0)] = 0


class Settings(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """Every setting with its default. `Settings.load()` also reads the environment and the file."""

    data_dir: str = msgspec.field(default_factory=lambda: platformdirs.user_data_dir("newsweave"))
    cache_dir: str = msgspec.field(default_factory=lambda: platformdirs.user_cache_dir("newsweave"))
    redis_url: str = ""

    kafka: str = ""
    kafka_prefix: str = "newsweave"
    kafka_partitions: Positive = 12
    kafka_replicas: Count = 0
    kafka_security_protocol: Literal["PLAINTEXT", "SSL", "SASL_PLAINTEXT", "SASL_SSL"] = "PLAINTEXT"
    kafka_sasl_mechanism: Literal["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"] = "PLAIN"
    kafka_username: str = ""
    kafka_password: str = ""
    kafka_ca_file: str = ""
    kafka_cert_file: str = ""
    kafka_key_file: str = ""

    lease_seconds: Seconds = 30
    max_backlog: Positive = 2000

    poll_seconds: Seconds = 300
    host_delay: Annotated[float, msgspec.Meta(ge=0)] | None = None
    fetch_seconds: Seconds = 30
    allow_hosts: tuple[str, ...] = ()
    contact: str = ""
    proxy: str = ""
    no_proxy: tuple[str, ...] = ()
    ca_file: str = ""

    model: str = DEFAULT_MODEL
    languages: tuple[str, ...] = ("en",)
    exact_ner: bool = False
    extractors: Count = 0
    aliases: dict[str, tuple[str, ...]] = {}
    ignore: tuple[str, ...] = ()
    patterns: tuple[Pattern, ...] = ()

    mining_method: str = "default"
    mining_tau: Positive = 2
    mining_seconds: Seconds = 10
    mining_skip_types: tuple[str, ...] = ("place",)
    webhooks: tuple[Webhook, ...] = ()

    host: str = "127.0.0.1"
    port: Port = 8420
    token: str = ""
    requests_per_minute: Count = 6000
    metrics_port: Port | None = None
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    @classmethod
    def load(cls, environ: Mapping[str, str] = os.environ, /, **flags: Any) -> Self:
        """Read the file and the environment. Flags win over both; those that are None are not given."""
        values = _from_file(environ.get(PREFIX + "CONFIG", ""))
        for field in msgspec.structs.fields(cls):
            variable = PREFIX + field.name.upper()
            if text := environ.get(variable, "").strip():
                values[field.name] = _from_variable(variable, text, field.type)
        for name, value in flags.items():
            if value is not None:
                values[name] = os.fspath(value) if isinstance(value, Path) else value
        try:
            return msgspec.convert(values, cls, strict=False)
        except msgspec.ValidationError as error:
            raise BadInput(f"A setting is wrong: {str(error).replace('`$.', '`')}.") from error

    def environment(self) -> dict[str, str]:
        """The variables that give a child process these same settings."""
        return {
            PREFIX + name.upper(): value if isinstance(value, str) else msgspec.json.encode(value).decode()
            for name, value in msgspec.structs.asdict(self).items()
            if value is not None
        }


def _from_file(named: str) -> dict[str, Any]:
    path = Path(named or "newsweave.toml").expanduser()
    if not named and not path.exists():
        return {}
    try:
        content = path.read_bytes()
        utf16 = content[:2] in (b"\xff\xfe", b"\xfe\xff")
        return _anchored(tomllib.loads(content.decode("utf-16" if utf16 else "utf-8-sig")), path.parent)
    except UnicodeDecodeError as error:
        raise BadInput(f"The settings file {path} is not UTF-8; save it as UTF-8.") from error
    except (OSError, tomllib.TOMLDecodeError) as error:
        raise BadInput(f"The settings file {path} cannot be read: {error}.") from error


def _anchored(values: dict[str, Any], folder: Path) -> dict[str, Any]:
    """A gazetteer is found from the settings file, wherever the command is run."""
    patterns = values.get("patterns")
    for pattern in patterns if isinstance(patterns, list) else ():
        if isinstance(pattern, dict) and isinstance(file := pattern.get("file"), str) and file:
            pattern["file"] = str(folder.absolute() / Path(file).expanduser())
    return values


def _from_variable(variable: str, text: str, kind: Any) -> Any:
    if kind is bool:
        return {"yes": True, "on": True, "no": False, "off": False}.get(text.lower(), text)
    if get_origin(kind) not in (tuple, dict):
        return text
    if text[0] not in "[{":
        return [part.strip() for part in text.split(",") if part.strip()]
    try:
        return msgspec.json.decode(text)
    except msgspec.DecodeError as error:
        raise BadInput(f"{variable} is not valid JSON: {error}.") from error
