"""Requests to a server of our own, with the headers that another site's would have."""

import http.client
import socket

import psutil
import pytest

from salmon_bayes.cli.commands import page
from salmon_bayes.reading.cells import limits
from tests.app.driving import served

WEBSOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("server")
    with served(folder) as server:
        yield server
    assert not list(folder.iterdir())


def ask(server, path, headers, method="GET"):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
    connection.request(method, path, headers={key: text.format(port=server.port) for key, text in headers.items()})
    response = connection.getresponse()
    connection.close()
    return response


def test_it_listens_on_the_loopback_address_only(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert [tuple(own.laddr) for own in sockets if own.status == psutil.CONN_LISTEN] == [("127.0.0.1", server.port)]


@pytest.mark.parametrize("name", ["127.0.0.1", "localhost"])
def test_its_own_requests_are_answered(server, name):
    headers = {"Host": f"{name}:{{port}}", "Origin": f"http://{name}:{{port}}"}
    response = ask(server, "/", headers)
    assert response.status == 200
    assert "frame-ancestors 'none'" in response.getheader("Content-Security-Policy")
    assert ask(server, "/websocket/", headers | WEBSOCKET).status == 101


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example:{port}"},
        {"Host": "other.example:{port}", "Origin": "http://other.example:{port}"},
        {"Host": "127.0.0.1.other.example:{port}"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:{port}.other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_another_sites_requests_are_refused(server, headers):
    assert ask(server, "/", headers).status == 403
    assert ask(server, "/session/a/upload/b", headers, "POST").status == 403
    assert ask(server, "/websocket/", headers | WEBSOCKET).status == 403


def test_an_upload_past_the_limit_is_refused_before_it_is_sent(server):
    assert ask(server, "/session/a/upload/b", {"Content-Length": str(limits.MOST_BYTES + 1)}, "POST").status == 413
    assert ask(server, "/session/a/upload/b", {"Transfer-Encoding": "chunked"}, "POST").status == 411


def test_a_port_in_use_is_named(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        run = cli("app", "--port", port, "--no-browser")
    assert run.status == 2
    assert f"Port {port} cannot be used" in run.err


def test_without_the_extra_it_says_how_to_install_it(cli, monkeypatch):
    monkeypatch.setattr(page, "find_spec", lambda name: None)
    run = cli("app")
    assert run.status == 2
    assert 'pip install ".[app]"' in run.err
