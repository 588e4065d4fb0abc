"""The arguments that describe a request: a scenario, and flags that override it."""

import argparse
from typing import Any

from relprop_client.connection import build_request
from relprop_client.scenario import load_scenario


def add_input_arguments(parser: argparse.ArgumentParser, method: str) -> None:
    """Add the scenario, and the flags for those shared fields that the method's request has."""
    parser.add_argument("scenario", help=f"a {method}Request as JSON or YAML")
    if method == "Propagate":
        parser.add_argument("--model", help="a name from `relprop models`")


def read_request(options: argparse.Namespace, method: str, **overrides: Any) -> Any:
    """The method's request message. `overrides` that are not None replace whole fields."""
    overrides.setdefault("model", getattr(options, "model", None))
    request = build_request(method, load_scenario(options.scenario), {})
    given = {name: value for name, value in overrides.items() if value is not None}
    return build_request(method, request, given)
