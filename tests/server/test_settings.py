import dataclasses
import os
import socket
import subprocess
import sys

import pytest

from relprop_server.settings import Address, Settings, read_settings

SAMPLES = {"HOST:PORT": "[::1]:7", "FILE": "file", "DIR": "folder", "N": "77", "": "true"}


@pytest.mark.parametrize("setting", dataclasses.fields(Settings), ids=lambda each: each.name)
def test_every_setting_is_a_flag_and_a_variable(setting):
    text = SAMPLES.get(setting.metadata["metavar"], "7.5")
    flag = ["--" + setting.name.replace("_", "-")] + ([] if text == "true" else [text])
    by_flag = read_settings(flag, {})
    assert by_flag == read_settings([], {"RELPROP_" + setting.name.upper(): text})
    assert getattr(by_flag, setting.name) != setting.default


def test_a_flag_beats_its_variable():
    assert read_settings(["--max-calls", "3"], {"RELPROP_MAX_CALLS": "5"}).max_calls == 3


def test_the_default_addresses_are_loopback():
    settings = read_settings([], {})
    assert settings.listen.is_loopback and settings.metrics_listen.is_loopback
    assert not any(Address(host, 1).is_loopback for host in ("0.0.0.0", "::", "relprop"))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("RELPROP_WORKERS", "0"),
        ("RELPROP_WORKERS", "1.5"),
        ("RELPROP_MAX_WORK_S", "nan"),
        ("RELPROP_MAX_TIMES", "inf"),
        ("RELPROP_LISTEN", "50051"),
        ("RELPROP_LISTEN", "localhost:70000"),
        ("RELPROP_ALLOW_PLAINTEXT", "maybe"),
    ],
)
def test_a_malformed_variable_is_named(name, text, capsys):
    with pytest.raises(SystemExit):
        read_settings([], {name: text})
    assert f"{name}: {text!r} is not" in capsys.readouterr().err


def failed_start(*flags):
    ports = ["--listen", "127.0.0.1:0", "--metrics-listen", "off"]
    command = [sys.executable, "-m", "relprop_server", *ports, *flags]
    run = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert run.returncode == 1
    (line,) = run.stderr.splitlines()
    return line


def test_a_port_that_another_replica_holds_is_a_clear_error(server):
    line = failed_start("--listen", server.address)
    assert f"{server.address}: Address already in use; choose another --listen" in line


def test_a_metrics_port_in_use_is_a_clear_error():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        line = failed_start("--metrics-listen", f"127.0.0.1:{taken.getsockname()[1]}")
    assert "already in use; choose another --metrics-listen" in line


def test_a_cache_that_cannot_be_filled_is_a_clear_error():
    assert "choose another --cache-dir" in failed_start("--fill-cache", "--cache-dir", os.devnull)
