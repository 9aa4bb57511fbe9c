"""What can be checked of the deployment without a container engine."""

import subprocess
from pathlib import Path

import pytest
import yaml

from newsweave import Settings
from newsweave_services.runtime.lifecycle import Stage
from tests.support.needs import program

DEPLOY = Path(__file__).parents[2] / "deploy"


@pytest.mark.parametrize(
    "arguments",
    [
        "check config embedded.yml",
        # Its token file exists only in the container.
        "check config --syntax-only compose.yml",
        "test rules alerts.test.yml",
    ],
)
def test_promtool_accepts(arguments):
    command = [program("promtool", purpose="the alert rules"), *arguments.split()]
    result = subprocess.run(command, cwd=DEPLOY / "prometheus", capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


def test_compose_runs_every_stage_with_real_settings_where_prometheus_looks():
    services = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]
    for stage in Stage:
        assert services[stage]["command"] == ["run", stage]
    environment = services["api"]["environment"] | {"NEWSWEAVE_CONFIG": str(DEPLOY / "newsweave.toml")}
    settings = Settings.load(environment)
    assert set(environment) - set(settings.environment()) == {"NEWSWEAVE_CONFIG"}
    (job,) = yaml.safe_load((DEPLOY / "prometheus" / "compose.yml").read_text())["scrape_configs"]
    assert job["static_configs"] == [{"targets": [f"api:{settings.port}"]}]
    (found,) = job["dns_sd_configs"]
    assert ({*found["names"], "api"}, found["port"]) == (set(Stage), settings.metrics_port)


def test_compose_mounts_what_exists_and_publishes_only_on_loopback():
    compose = yaml.safe_load((DEPLOY / "compose.yaml").read_text())
    for service in compose["services"].values():
        assert "healthcheck" in service
        assert all(port.startswith("127.0.0.1:") for port in service.get("ports", []))
        for source in (volume.partition(":")[0] for volume in service["volumes"]):
            assert (DEPLOY / source).exists() if source.startswith("./") else source in compose["volumes"]
