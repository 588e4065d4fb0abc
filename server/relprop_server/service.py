"""The path of every call: authenticate, parse, check, admit, compute, reply, record."""

import asyncio
import contextlib
import functools
import math
import os
import time
import traceback
from collections import deque
from typing import Any

import grpc
from google.protobuf import message_factory
from google.protobuf.message import DecodeError

from relcore.errors import InputError
from relprop import __version__, wire
from relprop.v1.models_pb2 import ListModelsResponse
from relprop_server.calls.base import Call, Chunks, Job, Reply
from relprop_server.limits import Limits, NeedsLongerLane
from relprop_server.logs import Log
from relprop_server.metrics import CallRecord, Metrics
from relprop_server.pool import Lane, run_here
from relprop_server.refusals import Refusal
from relprop_server.security import Tokens
from relprop_server.settings import Settings

# Handing work to a thread costs about 200 µs, so less than that is done on the event loop.
_INLINE_REQUEST_BYTES = 4096
_INLINE_WORK_NS = 2e5
_SMALL_WORK_NS = 2e7

# Every response has server_version as field 15, so these bytes can be appended to any.
_VERSION_FIELD = ListModelsResponse(server_version=__version__).SerializeToString()
_LONGEST_REQUEST_ID = 128


class Service:
    """Runs calls within the operator's limits."""

    def __init__(self, settings: Settings, tokens: Tokens | None, metrics: Metrics, log: Log):
        self.warm = False
        """Until kernels are loaded, any call may block, so none runs on the event loop."""
        self.accepting = True
        self.in_flight = 0
        self._settings, self._tokens, self._metrics, self._log = settings, tokens, metrics, log
        self._small = Lane("small", settings.workers, settings.max_calls)
        self._large = Lane("large", settings.workers, settings.max_calls)

    def handlers(self, calls: dict[str, Call]) -> dict[str, grpc.RpcMethodHandler]:
        """A handler for each method. They take and give bytes."""
        return {name: self._handler(call) for name, call in calls.items()}

    def close(self) -> None:
        """Stop the workers."""
        self._small.close()
        self._large.close()

    def _handler(self, call: Call) -> grpc.RpcMethodHandler:
        method = wire.SERVICE.methods_by_name[call.name]
        request_type = message_factory.GetMessageClass(method.input_type)

        def prepare(payload: bytes, allowance_ns: float) -> Job:
            limits = Limits(self._settings, allowance_ns)
            job = call.prepare(_parse(request_type, payload), limits)
            limits.check_work(job.work_ns)
            return job

        async def handle(payload: bytes, context: Any) -> bytes | None:
            return await self._serve(
                call.name, functools.partial(prepare, payload), payload, context
            )

        if method.server_streaming:
            return grpc.unary_stream_rpc_method_handler(handle)
        return grpc.unary_unary_rpc_method_handler(handle)

    async def _serve(self, method: str, prepare: Any, payload: bytes, context: Any) -> bytes | None:
        arrived, record = time.perf_counter(), CallRecord(method)
        metadata = dict(context.invocation_metadata())
        request_id = metadata.get("x-request-id", "")[:_LONGEST_REQUEST_ID] or os.urandom(8).hex()
        notes: dict[str, str] = {}
        self.in_flight += 1
        self._metrics.in_flight[method].inc()
        try:
            if self._tokens:
                self._tokens.check(metadata.items())
            return await self._answer(prepare, len(payload), context, record)
        except asyncio.CancelledError:
            record.code = _why_abandoned(context)
            raise
        except Exception as error:
            refusal = _refusal(error, request_id, notes)
            record.code, notes["error"] = refusal.code.name, str(refusal)
        finally:
            self.in_flight -= 1
            self._finish(record, request_id, time.perf_counter() - arrived, notes)
        # Returning with a code set, unlike abort, does not wait on a reader that has stalled.
        context.set_trailing_metadata((*refusal.trailers(), ("x-request-id", request_id)))
        context.set_code(refusal.code)
        context.set_details(str(refusal))
        return None

    async def _answer(
        self, prepare: Any, size: int, context: Any, record: CallRecord
    ) -> bytes | None:
        if not self.accepting:
            raise Refusal(grpc.StatusCode.UNAVAILABLE, "DRAINING", "the server is stopping; retry")
        job = await self._prepare(prepare, size, record)
        record.model = job.model
        lane = self._small if job.work_ns <= _SMALL_WORK_NS else self._large
        with lane.slot():
            if self.warm and job.work_ns <= _INLINE_WORK_NS:
                result = run_here(job.run, record)
            else:
                result = await lane.submit(job.run, record)
            if isinstance(result, Chunks):
                await self._stream(result, lane, context, record)
                return None
        record.states = result.states
        return result.payload + _VERSION_FIELD

    async def _prepare(self, prepare: Any, size: int, record: CallRecord) -> Job:
        """Check the request in the quickest place that can spare the time."""
        if self.warm and size <= _INLINE_REQUEST_BYTES:
            with contextlib.suppress(NeedsLongerLane):
                return run_here(functools.partial(prepare, _INLINE_WORK_NS), record)
        with contextlib.suppress(NeedsLongerLane), self._small.slot():
            return await self._small.submit(functools.partial(prepare, _SMALL_WORK_NS), record)
        with self._large.slot():
            return await self._large.submit(functools.partial(prepare, math.inf), record)

    async def _stream(self, chunks: Chunks, lane: Lane, context: Any, record: CallRecord) -> None:
        """Compute a few chunks ahead of the reader. No thread waits on it."""

        def finished(index: int) -> Reply:
            reply = chunks.compute(index)
            return Reply(reply.payload + _VERSION_FIELD, reply.states)

        ahead: deque[asyncio.Future[Reply]] = deque()
        indices = iter(chunks.indices)
        try:
            for _ in chunks.indices:
                while len(ahead) <= lane.workers and (index := next(indices, None)) is not None:
                    ahead.append(lane.submit(functools.partial(finished, index), record))
                reply = await ahead.popleft()
                await self._write(reply.payload, context)
                record.states += reply.states
        finally:
            for future in ahead:
                if not future.cancel() and not future.cancelled():
                    future.exception()

    async def _write(self, payload: bytes, context: Any) -> None:
        patience_s = self._settings.stall_timeout_s
        try:
            async with asyncio.timeout(patience_s):
                await context.write(payload)
        except TimeoutError:
            raise Refusal(
                grpc.StatusCode.UNAVAILABLE,
                "READER_STALLED",
                f"the stream was not read for {patience_s:g} s (--stall-timeout-s); resume it "
                "with first_chunk",
            ) from None
        except (grpc.aio.InternalError, grpc.aio.UsageError):
            # The caller went away in the middle of a write.
            raise asyncio.CancelledError from None

    def _finish(
        self, record: CallRecord, request_id: str, duration_s: float, notes: dict[str, str]
    ) -> None:
        self._metrics.in_flight[record.method].dec()
        self._metrics.record(record, duration_s)
        self._log.write(
            "call",
            "error" if record.code == "INTERNAL" else "info",
            request_id=request_id,
            method=record.method,
            model=record.model,
            code=record.code,
            states=record.states,
            duration_s=round(duration_s, 6),
            queue_s=round(record.queue_s, 6),
            compute_s=round(record.compute_s, 6),
            **notes,
        )


def _parse(request_type: Any, payload: bytes) -> Any:
    try:
        request = request_type.FromString(payload)
    except DecodeError:
        raise InputError("request", f"is not a {request_type.__name__}; check the method") from None
    # Ignoring a field from a newer client would give a wrong answer in silence.
    size = request.ByteSize()
    request.DiscardUnknownFields()
    if request.ByteSize() != size:
        raise InputError(
            "request", f"has fields that version {__version__} does not know; upgrade the server"
        )
    return request


def _refusal(error: Exception, request_id: str, notes: dict[str, str]) -> Refusal:
    if isinstance(error, Refusal):
        return error
    if isinstance(error, InputError):
        return Refusal.of_input(error)
    notes["traceback"] = "".join(traceback.format_exception(error))
    return Refusal(
        grpc.StatusCode.INTERNAL,
        "SERVER_FAULT",
        f"relprop failed; the server's log has the cause under request id {request_id}",
    )


def _why_abandoned(context: Any) -> str:
    # The client's clock starts first, so its cancellation arrives just short of our deadline.
    remaining_s = context.time_remaining()
    return "DEADLINE_EXCEEDED" if remaining_s is not None and remaining_s < 0.02 else "CANCELLED"
