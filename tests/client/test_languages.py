"""The Go, Java and Node clients and `buf curl`, built and run as client/README.md says."""

import contextlib
import hashlib
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc
import numpy as np
import pytest

from relprop_client import InputError

FOLDER = Path(__file__).parents[2] / "client"
README = (FOLDER / "README.md").read_text()
TOOLS = {"go": ("go", "buf"), "java": ("mvn", "javac", "java"), "node": ("node", "npm")}
PATH = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
SERVICE = "relprop.v1.RelativeMotionService"


def require(*tools):
    missing = [tool for tool in tools if not shutil.which(tool, path=PATH)]
    if missing:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {', '.join(missing)}")


def shell(command, folder=FOLDER):
    environment = {**os.environ, "PATH": PATH}
    return subprocess.run(
        command,
        shell=True,
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
        timeout=900,
    )


@pytest.fixture(scope="module", params=TOOLS)
def example(request):
    """Builds one language's program, and gives a function that runs it."""
    language = request.param
    require(*TOOLS[language])
    (row,) = re.findall(rf"^\| `{language}` .*", README, re.MULTILINE)
    *_, build, run = re.findall("`(.*?)`", row)
    built = shell(build, FOLDER / language)
    assert built.returncode == 0, built.stdout + built.stderr
    return lambda *arguments: shell(f"{run} {shlex.join(arguments)}", FOLDER / language)


def examples_request(eccentricity, deputy_count, time_count):
    elements = {"semi_major_axis_m": 7.9e6, "inclination_rad": 1.7, "true_anomaly_rad": 1}
    return {
        "model": "kepler",
        "chief": {"keplerian": {**elements, "eccentricity": eccentricity}},
        "deputies": [[10 * k, 0, 50, 0, -0.2, 0] for k in range(1, deputy_count + 1)],
        "times": {"grid": {"step_s": 60, "count": time_count}},
    }


@contextlib.contextmanager
def faulty_relay(address, spoil):
    """Passes calls on to a real server, and the list of a stream's messages through `spoil`."""

    def stream(request, context):
        chunks = list(channel.unary_stream(f"/{SERVICE}/PropagateStream")(request, timeout=300))
        yield from spoil(chunks, context)

    def unary(request, _):
        return channel.unary_unary(f"/{SERVICE}/Propagate")(request, timeout=300)

    methods = {
        "Propagate": grpc.unary_unary_rpc_method_handler(unary),
        "PropagateStream": grpc.unary_stream_rpc_method_handler(stream),
    }
    with grpc.insecure_channel(address) as channel, ThreadPoolExecutor(2) as pool:
        relay = grpc.server(pool, [grpc.method_handlers_generic_handler(SERVICE, methods)])
        port = relay.add_insecure_port("127.0.0.1:0")
        relay.start()
        try:
            yield f"127.0.0.1:{port}"
        finally:
            relay.stop(None).wait()


def test_numbers_and_field_error_are_those_of_python(example, server, client):
    expected = {
        "unary": client.propagate(examples_request(0.1, 2, 100)).states,
        "stream": client.propagate(examples_request(0.1, 40, 5000)).states,
    }
    with pytest.raises(InputError) as refusal:
        client.propagate(examples_request(1.5, 1, 1))

    done = example(server.address, "300")
    assert done.returncode == 0, done.stderr
    *results, refused = done.stdout.splitlines()
    for line, (call, states) in zip(results, expected.items(), strict=True):
        digest = hashlib.sha256(states.astype("<f8").tobytes()).hexdigest()
        head, last = line.split(", last ")
        assert head == f"{call}: {states.size // 6} states, sha256 {digest}"
        assert [float(x) for x in re.split(",? ", last[1:-1])] == states[-1, -1].tolist()
    assert refused == f"refused: chief.keplerian.eccentricity: {refusal.value.message}"


@pytest.mark.parametrize(
    "spoil",
    [lambda chunks, _: chunks[:-1], lambda chunks, _: [chunks[0], chunks[0], *chunks[2:]]],
    ids=["ends-early", "one-replaced"],
)
def test_an_incomplete_stream_is_an_error(example, server, spoil):
    with faulty_relay(server.address, spoil) as address:
        done = example(address, "300")
    assert done.returncode == 1
    assert "incomplete stream" in done.stderr
    assert "stream:" not in done.stdout


def test_a_stalled_call_ends_at_its_deadline(example, server):
    def stall(chunks, context):
        ended = threading.Event()
        if context.add_callback(ended.set):
            ended.wait(60)
        return chunks

    with faulty_relay(server.address, stall) as address:
        done = example(address, "1.5")
    assert done.returncode == 1
    assert re.search("deadline ?_?exceeded", done.stderr, re.IGNORECASE)


def test_buf_curl_by_reflection(server, client):
    require("buf")
    (command,) = re.findall(r"```sh\n(buf curl.*?)```", README, re.DOTALL)
    expected = client.propagate(json.loads(command.split("'")[1])).states
    done = shell(command.replace("127.0.0.1:50051", server.address))
    assert done.returncode == 0, done.stderr
    states = json.loads(done.stdout)["states"]
    assert np.array_equal(np.reshape(states["values"], states["shape"]), expected)


def test_the_lock_file_names_no_download_address():
    packages = json.loads((FOLDER / "node/package-lock.json").read_text())["packages"]
    assert not [name for name, entry in packages.items() if "resolved" in entry]
