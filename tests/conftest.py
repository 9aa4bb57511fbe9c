import os
import signal

import hypothesis
import pytest

from newsweave.settings import Settings
from newsweave.store import Store
from newsweave.store.embedded import EmbeddedServer

hypothesis.settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60
)
hypothesis.settings.load_profile("seeded")

# A shell starts a background job with Ctrl-C ignored, and the commands under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

# These take longest, so they start first and the workers end together.
_LONGEST = ("kafka", "tests/services/test_demo.py", "tests/services/launch/", "tests/faults/")


def pytest_make_parametrize_id(val, argname):
    """Workers must agree on every test's name, and the bytes of an archive hold the time it was made."""
    return argname if isinstance(val, bytes) else None


def pytest_collection_modifyitems(config, items):
    """Among workers, the tests of a file share its fixtures, and all that use Kafka share one broker."""
    if not hasattr(config, "workerinput"):
        return

    def group(item):
        parameters = item.callspec.params.values() if hasattr(item, "callspec") else ()
        on_kafka = "kafka" in item.fixturenames or "kafka" in [
            each for each in parameters if type(each) is str
        ]
        return "kafka" if on_kafka else item.nodeid.partition("::")[0]

    def turn(item):
        return next((n for n, start in enumerate(_LONGEST) if group(item).startswith(start)), len(_LONGEST))

    items.sort(key=turn)
    for item in items:
        item.add_marker(pytest.mark.xdist_group(group(item)))


@pytest.fixture(scope="session", autouse=True)
def _no_settings_from_outside():
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.startswith("NEWSWEAVE_") and name != "NEWSWEAVE_CACHE_DIR":
                patch.delenv(name)
        patch.setenv("NEWSWEAVE_CONFIG", os.devnull)
        yield


@pytest.fixture(scope="session")
def valkey(tmp_path_factory):
    server = EmbeddedServer(tmp_path_factory.mktemp("valkey"))
    server.ensure_running()
    yield server
    server.release()


@pytest.fixture
def settings(valkey):
    """Settings that point at a real, empty server."""
    import redis

    with redis.Redis(unix_socket_path=str(valkey.socket)) as connection:
        connection.flushall()
    return Settings.load(data_dir=valkey.folder)


@pytest.fixture
def store(settings):
    store = Store(settings)
    yield store
    store.close()


@pytest.fixture
def client(settings):
    from newsweave import Client

    with Client(settings) as client:
        yield client


@pytest.fixture
def http(settings):
    from tests.support.served import served

    with served(settings) as http:
        yield http


@pytest.fixture
def cli(settings):
    """Runs the command line in this process: `cli("status", "--json").json`."""
    from tests.support.commands import Commands

    return Commands(settings)


@pytest.fixture(scope="session")
def kafka(tmp_path_factory):
    """A real broker, shared by the tests. Give each test its own `kafka_prefix`."""
    from tests.support.broker import Broker

    with Broker(tmp_path_factory.mktemp("kafka")) as broker:
        yield broker


@pytest.fixture(params=["streams", "kafka"])
def either_bus(request, settings):
    """The settings, once for each bus."""
    from tests.support.buses import on_kafka

    return on_kafka(settings, request.getfixturevalue("kafka")) if request.param == "kafka" else settings


@pytest.fixture(scope="session")
def rule_model(tmp_path_factory):
    """For `NEWSWEAVE_MODEL`: a pipeline of rules that reads `tests.support.invented` and loads at once."""
    from tests.support.invented import write_model

    return write_model(tmp_path_factory.mktemp("model"))
