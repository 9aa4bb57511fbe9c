"""Opening kafka-python's clients from the settings, and putting their failures into one sentence."""

import logging
import re
import ssl
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from kafka import errors
from kafka.net.compat import KafkaNetClient

from newsweave.errors import BadInput, Unavailable
from newsweave.settings import Settings
from newsweave.trust import client_context

REQUEST_MS = 10_000
_BOOTSTRAP_MS = 6_000
_TOO_LARGE = (errors.MessageSizeTooLargeError, errors.RecordListTooLargeError)
_UNTRUSTED = re.compile(r"certificate verify failed: (.+?)\.? \(_ssl")


def where(settings: Settings) -> str:
    return f"Kafka at {settings.kafka} (NEWSWEAVE_KAFKA)"


class _LastComplaint(logging.Handler):
    """Why a first connection failed. The library only logs that, and then raises a bare time-out."""

    text = ""

    def emit(self, record: logging.LogRecord) -> None:
        if str(record.msg).startswith("Bootstrap connection") and isinstance(record.args, tuple):
            # The last try is cut short by the deadline, which says less than the earlier ones.
            cause = str(record.args[1])
            self.text = (self.text or cause) if "time" in cause.lower() else cause


_complaint = _LastComplaint()
logging.getLogger("kafka").addHandler(_complaint)


class KafkaClients:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._where = where(settings)
        # It logs every retry of every connection, where a stage says once that it is waiting.
        logging.getLogger("kafka").propagate = settings.log_level == "debug"

    def open(self, kind: Any, **options: Any) -> Any:
        """A connected admin client, producer or consumer."""
        networks = []

        def network(**config: Any) -> Any:
            networks.append(KafkaNetClient(**config))
            return networks[-1]

        _complaint.text = ""
        try:
            return kind(kafka_client=network, **self._options() | options)
        except (errors.KafkaError, ValueError) as error:
            # A constructor that fails leaves a thread and sockets open, which add up in a long outage.
            for opened in networks:
                opened.close()
            if isinstance(error, ValueError):
                raise BadInput(
                    f"NEWSWEAVE_KAFKA must look like host:9092, not {self._settings.kafka}."
                ) from error
            raise self._refusal(_complaint.text or str(error)) from error

    @contextmanager
    def translating(self, doing: str) -> Iterator[None]:
        """`doing` names the topic or group, which the library's errors seldom do."""
        try:
            yield
        except _TOO_LARGE as error:
            raise BadInput(f"The message is larger than {self._where} takes.") from error
        except errors.InvalidSessionTimeoutError as error:
            raise BadInput(
                f"{self._where} does not allow a session timeout of NEWSWEAVE_LEASE_SECONDS."
            ) from error
        except errors.AuthorizationError as error:
            raise Unavailable(
                f"{self._where} gives this user no right of {doing} ({error.message})."
            ) from error
        except errors.KafkaError as error:
            if isinstance(error, errors.BrokerResponseError) and error.errno is not None:
                raise Unavailable(f"{self._where} answered {error.message} on {doing}.") from error
            raise Unavailable(f"{self._where} cannot be reached.") from error

    def _refusal(self, cause: str) -> Unavailable:
        if "SaslAuthenticationFailed" in cause or "socket disconnected" in cause:
            check = "NEWSWEAVE_KAFKA_SECURITY_PROTOCOL"
            if self._settings.kafka_security_protocol.startswith("SASL"):
                check = f"NEWSWEAVE_KAFKA_USERNAME, NEWSWEAVE_KAFKA_PASSWORD and {check}"
            return Unavailable(f"{self._where} closed the connection; check {check}.")
        if untrusted := _UNTRUSTED.search(cause):
            fault = untrusted[1]
            return Unavailable(f"{self._where} has an untrusted certificate ({fault}); {_remedy(fault)}.")
        return Unavailable(f"{self._where} cannot be reached: {cause.rpartition('Error: ')[2].rstrip('.')}.")

    def _options(self) -> dict[str, Any]:
        settings = self._settings
        options: dict[str, Any] = {
            "bootstrap_servers": [server.strip() for server in settings.kafka.split(",")],
            "client_id": "newsweave",
            "security_protocol": settings.kafka_security_protocol,
            "bootstrap_timeout_ms": _BOOTSTRAP_MS,
            "request_timeout_ms": REQUEST_MS,
            "reconnect_backoff_max_ms": 1000,
        }
        if settings.kafka_security_protocol.endswith("SSL"):
            options["ssl_context"] = _tls(settings)
        if settings.kafka_security_protocol.startswith("SASL"):
            if not (settings.kafka_username and settings.kafka_password):
                raise BadInput("SASL needs both NEWSWEAVE_KAFKA_USERNAME and NEWSWEAVE_KAFKA_PASSWORD.")
            options["sasl_mechanism"] = settings.kafka_sasl_mechanism
            options["sasl_plain_username"] = settings.kafka_username
            options["sasl_plain_password"] = settings.kafka_password
        return options


def _remedy(fault: str) -> str:
    if "mismatch" in fault:
        return "NEWSWEAVE_KAFKA and the brokers' advertised addresses must use a name that it holds"
    if "expired" in fault or "not yet valid" in fault:
        return "renew it, or check this machine's clock"
    return "NEWSWEAVE_KAFKA_CA_FILE must hold the authority that signed it"


def _tls(settings: Settings) -> ssl.SSLContext:
    setting = "NEWSWEAVE_KAFKA_CA_FILE"
    try:
        context = client_context(only=settings.kafka_ca_file)
        if settings.kafka_cert_file:
            setting = "NEWSWEAVE_KAFKA_CERT_FILE or NEWSWEAVE_KAFKA_KEY_FILE"
            context.load_cert_chain(settings.kafka_cert_file, settings.kafka_key_file or None, password="")
    except OSError as error:
        raise BadInput(f"{setting} is not a readable, unencrypted PEM file: {error.strerror}.") from error
    return context
