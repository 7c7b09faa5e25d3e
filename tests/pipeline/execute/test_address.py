"""An address is checked before Ray is given it. Every socket here is the test's own."""

import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

from pipeline.execute import address
from pipeline.spec.errors import BadInput
from tests.pipeline.experiments import corral


@pytest.fixture
def port():
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        yield ours


def name(port):
    return f"127.0.0.1:{port.getsockname()[1]}"


def test_a_closed_port_is_refused_before_anything_is_written(port, tmp_path):
    result = corral("run", "quick", "--address", name(port), "--out", tmp_path / "out")
    assert result.exit_code == 2
    assert f"No Ray cluster answers at {name(port)}" in result.stderr
    assert not (tmp_path / "out").exists()


def test_a_server_that_never_answers_is_given_up(port, monkeypatch):
    monkeypatch.setattr(address, "PATIENCE_SECONDS", 0.1)
    port.listen()
    with pytest.raises(BadInput, match=r"No Ray cluster answers .* timed out"):
        address.answering(name(port))


def test_a_server_of_another_kind_is_named(port):
    port.listen()
    with ThreadPoolExecutor(1) as thread:
        asked = thread.submit(address.answering, name(port))
        with port.accept()[0] as connection:
            connection.sendall(b"SSH-2.0-Test\r\n")
            with pytest.raises(BadInput, match="is not a Ray cluster's head"):
                asked.result()


def test_the_head_of_a_real_ray_is_accepted(shared_ray):
    import ray

    ours = ray.get_runtime_context().gcs_address
    assert address.answering(ours) == ours


@pytest.mark.parametrize("wrong", ["", "head", "head:", ":6379", "head:99999", "ray://head:10001", "local"])
def test_a_malformed_address_is_refused(wrong):
    with pytest.raises(BadInput, match="must be HOST:PORT"):
        address.answering(wrong)


def test_auto_without_a_cluster_says_so(tmp_path, monkeypatch):
    monkeypatch.delenv("RAY_ADDRESS", raising=False)
    monkeypatch.setenv("RAY_TMPDIR", str(tmp_path))
    with pytest.raises(BadInput, match="No Ray cluster is running on this machine"):
        address.answering("auto")
