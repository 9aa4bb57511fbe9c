"""What a supervisor and Prometheus ask."""

from fastapi import APIRouter, Response
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from newsweave import metrics
from newsweave.errors import NewsweaveError
from newsweave_services.api.gauges import DataSet, News
from newsweave_services.api.routing import Served
from newsweave_services.runtime.lifecycle import Stage

of_api = APIRouter(tags=["Health"])
of_lone_stage = APIRouter()


@of_api.get("/healthz")
@of_lone_stage.get("/healthz")
async def healthz() -> dict[str, str]:
    """The process answers. Needs no token."""
    return {"status": "ok"}


@of_api.get("/readyz", responses={503: {"description": "A server cannot be reached"}})
def readyz(client: Served, response: Response) -> dict[str, str]:
    """The store and the bus answer. Needs no token, and so names no address."""
    try:
        ready = bool(client.status().lag)
    except NewsweaveError:
        ready = False
    response.status_code = 200 if ready else 503
    return {"status": "ok" if ready else "unavailable"}


@of_api.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}})
def scrape(client: Served) -> Response:
    """Prometheus metrics of the data set and, under `up`, of every stage."""
    try:
        status = client.status()
        gauges = [DataSet(status, list(Stage)), News(client, status)]
    except NewsweaveError:
        gauges = [DataSet(None, list(Stage))]
    text = b"".join(generate_latest(each) for each in (metrics.of_stages(), *gauges))
    return Response(text, media_type=CONTENT_TYPE_PLAIN_0_0_4)


@of_lone_stage.get("/metrics")
def scrape_stage() -> Response:
    return Response(generate_latest(metrics.of_stages()), media_type=CONTENT_TYPE_PLAIN_0_0_4)
