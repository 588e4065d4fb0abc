"""Whatever is sent to any method, the answer is finite numbers or a refusal that names a field.

RELPROP_TEST_SEED and RELPROP_TEST_ROUNDS widen the search.
"""

import itertools
import os
import sys
from collections import Counter

import grpc
import pytest
from google.protobuf import text_format

from relcore.models import all_models
from relprop import wire
from relprop.v1 import propagate_pb2
from relprop_client.errors import InputError, from_rpc
from support import calls
from support.arbitrary import Generator, non_finite_fields
from support.servers import Server

SEED = os.environ.get("RELPROP_TEST_SEED", "0")
ROUNDS = int(os.environ.get("RELPROP_TEST_ROUNDS", "40"))
METHODS = wire.SERVICE.methods_by_name
SLOW = ("Compare", "ComputeFloquetModes", "numerical-full")

# A server that logs each kernel it goes to load.
WATCHED = """
import logging, sys
from relcore.kernels.cache import KernelCache
from relprop_server.main import main

def load_overload(cache, signature, context, load=KernelCache.load_overload):
    logging.getLogger("kernel").warning("%s %s", cache._function.__qualname__, signature)
    return load(cache, signature, context)

KernelCache.load_overload = load_overload
sys.exit(main())
"""


@pytest.fixture(scope="module")
def server():
    with Server("--max-work-s", 1.3, program=(sys.executable, "-c", WATCHED)) as running:
        yield running


class Trial:
    """Sends requests to one method, and keeps an example of each fault."""

    def __init__(self, server, stub, method):
        self._server, self._send, self._method = server, getattr(stub, method.name), method
        self.faults, self.refusals = {}, Counter()

    def accepts(self, request):
        request_id = os.urandom(8).hex()
        try:
            answer = self._send(request, timeout=300, metadata=[("x-request-id", request_id)])
            replies = (
                list(itertools.islice(answer, 3)) if self._method.server_streaming else [answer]
            )
        except grpc.RpcError as error:
            refusal = from_rpc(error, "")
            if error.code() == grpc.StatusCode.INTERNAL:
                cause = self._server.logged_call(request_id)["traceback"].splitlines()
                place = [line for line in cause if line.startswith("  File")][-3:]
                self._note("\n".join(["INTERNAL", *place]), request, cause[-1])
            elif not (isinstance(refusal, InputError) and refusal.field):
                self._note(error.code().name, request, error.details())
            self.refusals[error.details()[:100]] += 1
            return False
        if self._method.server_streaming:
            answer.cancel()
        for name in {name for reply in replies for name in non_finite_fields(reply)}:
            self._note(f"{name} is not finite", request)
        return True

    def _note(self, fault, request, detail=""):
        shown = text_format.MessageToString(
            request, as_one_line=True, use_short_repeated_primitives=True
        )
        self.faults.setdefault(fault, f"{fault}\n  {detail}\n  request: {shown[:1500]}")


def search(server, method, generate, rounds):
    """Find valid requests, then vary and spoil them. Fails with one example of each fault."""
    kind, pick = method.input_type, generate.random.choice
    with calls.stub(server.address) as stub:
        trial = Trial(server, stub, method)
        candidates = (generate.plausible(kind, pick([0.1, 0.3, 0.6])) for _ in range(2000))
        valid = list(itertools.islice(filter(trial.accepts, candidates), 2 + rounds // 10))
        for _ in range(rounds if valid and kind.fields else 0):
            trial.accepts(generate.arbitrary(kind))
            if trial.accepts(varied := generate.varied(pick(valid))):
                valid.append(varied)
            for _ in range(3):
                # What survives one extreme value is given a second.
                if trial.accepts(spoiled := generate.spoiled(pick(valid))):
                    trial.accepts(generate.spoiled(spoiled))
    if trial.faults:
        pytest.fail("\n\n".join(trial.faults.values()), pytrace=False)
    assert valid, f"add to EXAMPLES in support/arbitrary.py: {trial.refusals.most_common(8)}"


@pytest.mark.parametrize("name", list(METHODS))
def test_no_request_to_a_method_gives_an_internal_error_or_a_nan(server, name):
    rounds = ROUNDS // (4 if name in SLOW else 1)
    search(server, METHODS[name], Generator(f"{SEED} {name}"), rounds)


@pytest.mark.parametrize("model", [*all_models(), "auto"])
def test_no_request_to_a_model_gives_an_internal_error_or_a_nan(server, model):
    rounds = ROUNDS // (16 if model in SLOW else 4)
    search(server, METHODS["Propagate"], Generator(f"{SEED} {model}", [model]), rounds)


def test_no_request_needed_a_kernel_that_the_warm_up_leaves_out(server):
    """Compiling one in a call would stop the event loop for seconds. Runs after the searches."""
    (ready,) = server.events("ready")
    loads = [line for line in server.events("library") if line["source"] == "kernel"]
    assert loads and [line["message"] for line in loads if line["time"] > ready["time"]] == []


def test_the_search_would_notice_a_nan():
    reply = propagate_pb2.PropagateResponse(times_s=[0], states={"values": [1, float("nan")]})
    assert list(non_finite_fields(reply)) == ["states.values"]
