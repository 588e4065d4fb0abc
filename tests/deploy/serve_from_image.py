"""Starts the image that deploy/build-image.sh built, and calls it. Run by `make image-test`."""

import json
import os
import subprocess
from pathlib import Path

from relprop_client import Client
from support import calls
from support.servers import Server, free_address

STORE = os.environ.get("IMAGE_STORE") or Path("build/images").resolve()
BUILDAH = ["buildah", "--storage-driver", "vfs", "--root", STORE, "--runroot", f"{STORE}/run"]


def buildah(*arguments):
    return subprocess.check_output([*BUILDAH, *arguments], text=True).strip()


def check(container, config):
    options = ["--isolation", "chroot", "--env", f"RELPROP_HEALTH_LISTEN={free_address()}"]
    run = [*BUILDAH, "run", *options, container, "--"]
    health_check = [*run, "sh", "-c", config["Healthcheck"]["Test"][1]]

    assert int(subprocess.check_output([*run, "id", "-u"])) != 0, "it runs as root"
    assert subprocess.call(health_check) != 0, "the health check passes with no server"
    with Server(program=[*run, *config["Entrypoint"]]) as server, Client(server.address) as client:
        cpu_s = server.metric("relprop_process_cpu_seconds_total")
        assert server.events("warm")[0]["compile_s"] == 0, "its kernel cache is not filled"
        subprocess.check_call(health_check)
        for size in ((1, 10), (100, 1000)):
            calls.assert_right(client.propagate(calls.request(*size)).states, calls.expected(*size))
        assert client.propagate(calls.under_full_forces()).states.any()
        server.process.stdin.close()
        assert server.process.wait(60) == 0
        print(f"The image serves. It was ready after {cpu_s:.1f} s of processor time.")


if __name__ == "__main__":
    name = buildah("from", "--pull-never", "relprop")
    try:
        check(name, json.loads(buildah("inspect", name))["Docker"]["config"])
    finally:
        buildah("rm", name)
