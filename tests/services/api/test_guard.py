import threading

import httpx
import pytest
from msgspec.structs import replace

from newsweave.errors import BadInput
from newsweave_services import api
from newsweave_services.api.guard import MAX_BODY_BYTES, Allowance
from newsweave_services.api.server import listen, serve_metrics
from tests.support.ports import free_port, listening
from tests.support.processes import Running
from tests.support.served import served
from tests.support.waiting import eventually

TOKEN = "a-long-sécret"


def test_only_loopback_names_are_answered(http):
    def status(host):
        return http.get("/api/v1/status", headers={"Host": host}).status_code

    assert {status(host) for host in ("localhost", "LOCALHOST:80", "127.0.0.1:8420", "[::1]:1", "[::1]")} == {
        200
    }
    assert {status(host) for host in ("news.example", "localhost.example:80", "127.0.0.1.example")} == {403}


def test_the_pages_of_another_site_can_link_here_and_do_nothing_else(http, client):
    def post(**headers):
        return http.post("/feeds", data={"url": "http://127.0.0.1:9/feed"}, headers=headers).status_code

    for origin in ("http://news.example", "null", "http://127.0.0.1:1"):
        assert post(Origin=origin) == 403
        assert http.get("/api/v1/status", headers={"Origin": origin}).status_code == 403
    elsewhere = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    assert post(**elsewhere) == 403
    assert http.get("/", headers=elsewhere).status_code == 200
    assert http.get("/", headers=elsewhere | {"Sec-Fetch-Dest": "image"}).status_code == 403
    assert client.feeds.list() == []
    assert post(Origin=str(http.base_url)) == 303


def test_listening_beyond_loopback_needs_a_token(settings):
    with pytest.raises(BadInput, match="NEWSWEAVE_TOKEN"):
        listen(replace(settings, host="0.0.0.0", port=0))


def test_a_port_in_use_is_named(settings, http):
    with pytest.raises(BadInput, match=f"{http.base_url.port}.*--port"):
        api.run(replace(settings, port=http.base_url.port), threading.Event())


def test_a_token_guards_everything_but_health(settings):
    with served(settings, token=TOKEN) as http:
        assert [http.get(path).status_code for path in ("/healthz", "/readyz")] == [200, 200]
        for path in ("/", "/metrics", "/openapi.json", "/static/base.css", "/api/v1/communities"):
            assert http.get(path).status_code == 401
            assert http.get(path, auth=("anyone", TOKEN)).status_code == 200
        for wrong in ("Bearer", "Bearer other", "Basic !", "Basic", f"Digest {TOKEN}"):
            assert http.get("/", headers={"Authorization": wrong.encode()}).status_code == 401
        proxied = {"Authorization": f"Bearer {TOKEN}".encode(), "Host": "news.example"}
        assert http.get("/", headers=proxied).status_code == 200


def test_the_metrics_of_a_lone_stage_have_the_same_guard(settings):
    with (
        serve_metrics(replace(settings, token=TOKEN)) as port,
        httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False) as http,
    ):
        assert [http.get(path).status_code for path in ("/healthz", "/metrics")] == [200, 401]
        assert "newsweave_articles_total" in http.get("/metrics", auth=("", TOKEN)).text


def test_the_address_of_a_request_is_never_logged(settings):
    port = free_port()
    with Running(replace(settings, port=port, log_level="debug"), "run", "api") as running:
        eventually(lambda: listening(port))
        assert httpx.get(f"http://127.0.0.1:{port}/feeds?token=hunter2", trust_env=False).is_success
        assert running.interrupt() == 0
        assert "hunter2" not in running.output


def test_too_many_requests_are_told_when_to_return(settings):
    with served(settings, requests_per_minute=1) as http:
        assert http.get("/api/v1/status").status_code == 200
        refused = http.get("/api/v1/status", headers={"X-Forwarded-For": "127.0.0.2"})
        assert refused.status_code == 429
        assert 1 <= int(refused.headers["Retry-After"]) <= 61
        assert http.get("/healthz").status_code == 200


def test_an_allowance_refills_and_is_each_callers_own():
    now = 0
    allowance = Allowance(2, lambda: now)
    assert [allowance.spend("a") for _ in range(3)] == [0, 0, pytest.approx(30)]
    assert allowance.spend("b") == 0
    now = 3600
    assert [allowance.spend("a") for _ in range(3)] == [0, 0, pytest.approx(30)]


@pytest.mark.parametrize("chunked", [False, True])
def test_a_body_past_the_limit_is_refused(http, chunked):
    body = b" " * (MAX_BODY_BYTES + 1)
    headers = {"Content-Type": "application/json"}
    refused = http.post("/api/v1/articles", content=iter([body]) if chunked else body, headers=headers)
    assert refused.status_code == 413
    assert "16 MiB" in refused.json()["detail"]
