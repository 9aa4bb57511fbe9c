"""What a supervisor and Prometheus ask."""

from fastapi import APIRouter, Response
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from newsweave import metrics

router = APIRouter()


@router.get("/healthz")
async def health() -> dict[str, str]:
    return {"status": "ok"}


@router.get("/metrics")
def scrape() -> Response:
    return Response(generate_latest(metrics.of_stages()), media_type=CONTENT_TYPE_PLAIN_0_0_4)
