"""The service as it is deployed: settings, logs, replicas and shutdown."""

import json
import re
import socket

import httpx
import pytest
from fastapi.testclient import TestClient

from seiszone.web.app import create_app
from support import add, serving, write_ramp


@pytest.mark.parametrize("sent", ["/maps/seis", ""])
def test_behind_a_proxy_that_keeps_or_strips_the_prefix(monkeypatch, sent):
    monkeypatch.setenv("SEISZONE_PATH_PREFIX", "maps/seis/")
    http, root = TestClient(create_app(), base_url="https://example.org"), "https://example.org/maps/seis"
    assert http.get(f"{sent}/tiles/countries/tilejson.json").json()["tiles"][0].startswith(f"{root}/tiles/countries/")
    assert all(link["href"].startswith(root) for link in http.get(f"{sent}/ogc").json()["links"])
    assert [http.get(f"{sent}{path}").status_code for path in ("/", "/static/app.js", "/v1/site?place=Ош")] == [200] * 3
    assert all(
        path.startswith("/maps/seis/")
        for path in re.findall(r"""(?:src=|href=|url: )["'](.+?)["']""", http.get(f"{sent}/docs").text)
    )
    assert http.get(f"{sent}/openapi.json").json()["servers"] == [{"url": "/maps/seis"}]


def test_other_sites_may_call_only_if_named(monkeypatch, http):
    def allowed(client, origin):
        return client.get("/v1/site?place=Нигде", headers={"Origin": origin}).headers.get("access-control-allow-origin")

    assert allowed(http, "https://a.example") is None
    monkeypatch.setenv("SEISZONE_CORS_ORIGINS", "https://a.example, https://b.example/")
    opened = TestClient(create_app())
    assert (allowed(opened, "https://b.example"), allowed(opened, "https://c.example")) == ("https://b.example", None)


def test_head_is_answered_without_a_body(service):
    response = httpx.head(f"{service}/healthz", timeout=60)
    assert (response.status_code, response.content) == (200, b"")


def test_a_bad_setting_is_named(monkeypatch, cli):
    monkeypatch.setenv("SEISZONE_MAX_ROWS", "many")
    run = cli("serve")
    assert run.status == 2 and "SEISZONE_MAX_ROWS" in run.err


def test_workers_share_the_store_log_json_and_finish_a_request_at_shutdown(home, tmp_path):
    body = b"place\nBishkek\n"
    with serving(home, SEISZONE_WORKERS="2") as address:
        add(write_ramp(tmp_path / "m.gpkg"))
        answers = [httpx.get(f"{address}/v1/site?lat=41.4&lon=77.25", timeout=30).json() for _ in range(10)]
        assert {answer["hazard"]["basis"] for answer in answers} == {"map"}
        upload = socket.create_connection(("127.0.0.1", httpx.URL(address).port))
        upload.sendall(
            b"POST /v1/screen HTTP/1.1\r\nHost: x\r\nExpect: 100-continue\r\nContent-Length: %d\r\n\r\n" % len(body)
        )
        assert b"100 Continue" in upload.recv(100)
        upload.sendall(body)
    with upload, upload.makefile("rb") as reply:
        assert b"0.28" in reply.read()
    lines = [json.loads(line) for line in (home / "serve.log").read_text().splitlines()]
    assert {"path": "/v1/screen", "status": 200}.items() <= next(
        line for line in lines if line.get("method") == "POST"
    ).items()
    assert len({line["process"] for line in lines}) == 3
