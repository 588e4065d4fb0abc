"""Scenario files: a request as JSON or YAML."""

import json
import os
from pathlib import Path
from typing import Any

import yaml

from relprop_client.errors import InputError

_LARGEST_BYTES = 64 * 2**20


def load_scenario(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Read a scenario into a mapping that any of the client's methods takes."""
    try:
        with Path(path).open("rb") as file:
            text = file.read(_LARGEST_BYTES).decode("utf-8-sig")
        if text.lstrip().startswith("{"):
            return dict(json.loads(text))
        return dict(yaml.load(text, yaml.BaseLoader))
    except (OSError, TypeError, ValueError, yaml.YAMLError) as error:
        raise InputError(str(path), str(error)) from None
