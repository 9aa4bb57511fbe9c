"""The dashboard against the models that Grafana generates from its own schema."""

import json
from itertools import combinations
from pathlib import Path
from typing import get_type_hints

import msgspec
import pytest
from grafana_foundation_sdk.cog.encoder import JSONEncoder
from grafana_foundation_sdk.cog.plugins import register_default_plugins
from grafana_foundation_sdk.cog.runtime import panelcfg_config
from grafana_foundation_sdk.models import units
from grafana_foundation_sdk.models.dashboard import Dashboard

TEXT = (Path(__file__).parents[2] / "deploy" / "grafana" / "dashboards" / "newsweave.json").read_text()
COLUMNS = 24

# The file is in the classic form, which the Grafana of compose.yaml reads.
pytestmark = pytest.mark.filterwarnings("ignore:Prefer using dashboardv2")


def faults(text):
    """The models drop a field that they do not know, and take any value, so both are checked here."""
    register_default_plugins()
    given = json.loads(text)
    model = Dashboard.from_json(given)
    yield from dropped(given, json.loads(JSONEncoder().encode(model)))
    yield from mistyped(model)
    for panel in model.panels:
        if panelcfg_config(panel.type_val) is None:
            yield f"no panel is a {panel.type_val}"
        if panel.field_config.defaults.unit not in vars(units).values():
            yield f"no unit is {panel.field_config.defaults.unit}"


def dropped(given, kept):
    if isinstance(given, dict):
        for name, value in given.items():
            yield from dropped(value, kept[name]) if name in kept else [f"no field is {name}"]
    elif isinstance(given, list):
        for pair in zip(given, kept, strict=True):
            yield from dropped(*pair)


def mistyped(model):
    for name, kind in get_type_hints(type(model)).items():
        value = getattr(model, name)
        inner = [each for each in (value if isinstance(value, list) else [value]) if hasattr(each, "to_json")]
        for each in inner:
            yield from mistyped(each)
        if not inner and value not in (None, []):
            try:
                msgspec.convert(value, kind)
            except msgspec.ValidationError as error:
                yield f"{name}: {error}"


def test_the_dashboard_follows_grafanas_schema():
    assert list(faults(TEXT)) == []


@pytest.mark.parametrize(
    ("right", "wrong", "fault"),
    [
        ('"legendFormat"', '"legend"', "no field is legend"),
        ('"fillOpacity"', '"opacity"', "no field is opacity"),
        ('"horizontal"', '"sideways"', "orientation: Invalid enum value"),
        ('"w": 4', '"w": "4"', "w: Expected `int`"),
        ('"bargauge"', '"bars"', "no panel is a bars"),
        ('"percentunit"', '"share"', "no unit is share"),
    ],
)
def test_a_slip_would_be_found(right, wrong, fault):
    [found] = faults(TEXT.replace(right, wrong, 1))
    assert found.startswith(fault)


def test_panels_have_their_own_ids_and_places():
    panels = json.loads(TEXT)["panels"]
    assert len({panel["id"] for panel in panels}) == len(panels)
    cells = [
        {(at["x"] + x, at["y"] + y) for x in range(at["w"]) for y in range(at["h"])}
        for at in (panel["gridPos"] for panel in panels)
    ]
    assert all(first.isdisjoint(second) for first, second in combinations(cells, 2))
    assert max(x for each in cells for x, _ in each) < COLUMNS
