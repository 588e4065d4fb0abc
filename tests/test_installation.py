"""The distribution works outside the checkout."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="installs from this git repository")
def test_a_wheel_built_from_the_git_url_gives_working_commands(tmp_path):
    pip = [sys.executable, "-m", "pip", "--quiet"]
    subprocess.run([*pip, "wheel", "--no-deps", f"git+{ROOT.as_uri()}"], cwd=tmp_path, check=True)
    (wheel,), site = tmp_path.glob("relprop-*.whl"), tmp_path / "site"
    subprocess.run([*pip, "install", "--no-deps", "--target", site, wheel], check=True)

    # An editable install would hide a module that the wheel lacks, so compare the files too.
    for package in (
        "relcore",
        "proto/relprop",
        "server/relprop_server",
        "client/python/relprop_client",
    ):
        listing = ["git", "ls-tree", "-r", "--name-only", f"HEAD:{package}"]
        for name in subprocess.check_output(listing, cwd=ROOT, text=True).split():
            assert (site / Path(package).name / name).exists(), name

    def run(command, *arguments):
        environment = {**os.environ, "PYTHONPATH": str(site)}
        line = [site / "bin" / command, *arguments]
        return subprocess.check_output(line, cwd=tmp_path, env=environment, text=True)

    assert "--metrics-listen" in run("relprop-server", "--help")
    scenario = ROOT / "examples" / "grace-fo.yaml"
    reply = json.loads(run("relprop", "propagate", scenario, "--model", "hcw", "--format", "json"))
    assert reply["states"]["shape"] == [1, 1441, 6]
