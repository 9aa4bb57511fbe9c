import re

import pytest

from tests.support.served import served

SAME_AS_THE_COMMAND = {
    "communities": ["communities"],
    "communities?entity=pia lund": ["communities", "--entity", "pia lund"],
    "beats": ["communities", "--beats"],
    "communities?beat=b1": ["communities", "--beat", "b1"],
    "entities?text=va": ["entities", "va"],
    "neighbors?name=Ada Vance": ["neighbors", "Ada Vance"],
    "why?first=Ada Vance&second=Tom Reyes": ["why", "Ada Vance", "Tom Reyes"],
    "related?name=Ada Vance&name=Tom Reyes&all=true": ["related", "Ada Vance", "Tom Reyes", "--all"],
    "facets?name=Ada Vance": ["facets", "Ada Vance"],
    "expand?name=Ada Vance&name=Tom Reyes": ["expand", "Ada Vance", "Tom Reyes"],
    "namesakes?name=Ada Vance": ["namesakes", "Ada Vance"],
    "events": ["events"],
    "stats": ["stats"],
}


def test_a_route_returns_what_its_command_prints(http, news, cli):
    for route, command in SAME_AS_THE_COMMAND.items():
        printed = cli(*command, "--json").json
        assert printed, command
        assert http.get(f"/api/v1/{route}").json() == printed
    assert http.get("/api/v1/export?format=csv").text == cli("export", "--format", "csv").out
    assert http.get("/api/v1/status").json()["articles"] == 12
    report = http.get("/api/v1/communities/c1").json()
    assert (len(report["ties"]), [change["kind"] for change in report["history"]]) == (10, ["born"])


def test_following_the_links_gives_every_result_once(http, news):
    pages, address = [], "/api/v1/entities?type=person&limit=5"
    while address:
        response = http.get(address)
        pages.append(response.json())
        address = response.links.get("next", {}).get("url")
    assert [len(page) for page in pages] == [5, 5]
    assert pages[0] + pages[1] == http.get("/api/v1/entities").json()
    assert http.get("/api/v1/entities?offset=10").json() == []


def test_a_refusal_names_its_cause(http, news):
    for route, status, cause in [
        ("neighbors", 422, "query.name"),
        ("neighbors?name=Ada Vance&limit=0", 422, "query.limit"),
        ("export?format=xls", 422, "graphml"),
        ("communities/c99", 404, "c99"),
        ("why?first=Ada Vance&second=ada vance", 400, "one entity"),
        ("expand?name=Ada Vance&beta=nan", 400, "beta"),
        ("nothing", 404, "/docs"),
    ]:
        response = http.get(f"/api/v1/{route}")
        assert (response.status_code, cause in response.json()["detail"]) == (status, True), route
    misspelt = http.get("/api/v1/neighbors?name=Ada Vanse")
    assert (misspelt.status_code, misspelt.json()["suggestions"][0]) == (404, "Ada Vance")


def test_openapi_describes_the_results(http):
    response = http.get("/openapi.json")
    document = response.json()
    schemas = document["components"]["schemas"]
    assert set(re.findall(r'"#/components/schemas/([^"]+)"', response.text)) <= set(schemas)
    listed = document["paths"]["/api/v1/neighbors"]["get"]["responses"]["200"]["content"]["application/json"]
    assert listed["schema"]["items"] == {"$ref": "#/components/schemas/Neighbor"}
    assert {"id", "name", "type", "count", "pmi", "mi", "npmi"} <= set(schemas["Neighbor"]["required"])
    assert "/api/v1/neighbors" in http.get("/docs").text


@pytest.mark.usefixtures("news")
def test_metrics_have_the_sizes_of_the_data_set(http):
    lines = http.get("/metrics").text.splitlines()
    assert {"newsweave_graph_edges 20.0", "newsweave_communities 2.0", "newsweave_servers_up 1.0"} <= set(
        lines
    )
    assert 'newsweave_stage_processes{stage="crawler"} 0.0' in lines


def test_without_a_store_it_lives_is_not_ready_and_keeps_the_password(settings, tmp_path):
    with served(settings, redis_url=f"unix://:hunter2@{tmp_path}/none.sock") as http:
        replies = {
            path: http.get(path) for path in ("/healthz", "/readyz", "/metrics", "/api/v1/status", "/")
        }
    assert [reply.status_code for reply in replies.values()] == [200, 503, 200, 503, 503]
    assert "newsweave_servers_up 0.0" in replies["/metrics"].text
    assert "NEWSWEAVE_REDIS_URL" in replies["/"].text
    assert "none.sock" not in replies["/readyz"].text
    assert not any("hunter2" in reply.text for reply in replies.values())
