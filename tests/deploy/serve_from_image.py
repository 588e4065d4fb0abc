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
DATED_CHIEF = {**calls.CHIEF, "epoch": "2021-07-17T00:00:00 UTC", "frame": "gcrf"}
SPACECRAFT = {"mass_kg": 600, "drag_area_m2": 1, "drag_coefficient": 2.3}


def buildah(*arguments):
    return subprocess.check_output([*BUILDAH, *arguments], text=True).strip()


def check(container, config):
    options = ["--isolation", "chroot", "--env", f"RELPROP_HEALTH_LISTEN={free_address()}"]
    run = [*BUILDAH, "run", *options, container, "--"]
    health_check = [*run, "sh", "-c", config["Healthcheck"]["Test"][1]]

    assert int(subprocess.check_output([*run, "id", "-u"])) != 0, "it runs as root"
    assert subprocess.call(health_check) != 0, "the health check passes with no server"
    with Server(program=[*run, *config["Entrypoint"]]) as server, Client(server.address) as client:
        subprocess.check_call(health_check)
        for size in ((1, 10), (100, 1000)):
            calls.assert_right(client.propagate(calls.request(*size)).states, calls.expected(*size))
        spacecraft = {"chief_spacecraft": SPACECRAFT, "deputy_spacecraft": [SPACECRAFT]}
        full = calls.request(model="numerical-full", chief=DATED_CHIEF, model_options=spacecraft)
        assert client.propagate(full).states.any()
        server.process.stdin.close()
        assert server.process.wait(60) == 0
        print(
            f"The image serves. Its kernels loaded in {server.events('warm')[0]['duration_s']} s."
        )


if __name__ == "__main__":
    name = buildah("from", "--pull-never", "relprop")
    try:
        check(name, json.loads(buildah("inspect", name))["Docker"]["config"])
    finally:
        buildah("rm", name)
