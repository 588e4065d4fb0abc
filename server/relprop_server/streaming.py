"""Sends a stream at its reader's pace. No thread waits on the reader."""

import asyncio
import functools
from collections import deque
from typing import Any

import grpc

from relprop import __version__
from relprop.v1.models_pb2 import ListModelsResponse
from relprop_server.calls.base import Chunks, Reply
from relprop_server.metrics import CallRecord
from relprop_server.pool import Lane
from relprop_server.refusals import Refusal

VERSION_FIELD = ListModelsResponse(server_version=__version__).SerializeToString()
"""Every response has server_version as field 15, so these bytes can be appended to any."""


class StalledReader(Refusal):
    """The reader took nothing for too long. `writing` ends when it reads again, or leaves."""

    def __init__(self, patience_s: float, writing: "asyncio.Task[bool]") -> None:
        super().__init__(
            grpc.StatusCode.UNAVAILABLE,
            "READER_STALLED",
            f"the stream was not read for {patience_s:g} s (--stall-timeout-s); resume it with "
            "first_chunk",
        )
        self.writing = writing


async def send_chunks(
    chunks: Chunks, lane: Lane, context: Any, record: CallRecord, patience_s: float
) -> None:
    """Write every chunk in order, computing only a few ahead."""

    def finished(index: int) -> Reply:
        reply = chunks.compute(index)
        return Reply(reply.payload + VERSION_FIELD, reply.states)

    ahead: deque[asyncio.Future[Reply]] = deque()
    indices = iter(chunks.indices)
    try:
        for _ in chunks.indices:
            while len(ahead) <= lane.workers and (index := next(indices, None)) is not None:
                ahead.append(lane.submit(functools.partial(finished, index), record))
            reply = await ahead.popleft()
            # A write is never cancelled: gRPC may then fail to send the call's status.
            writing = asyncio.create_task(_write(reply.payload, context))
            await asyncio.wait([writing], timeout=patience_s)
            if not writing.done():
                raise StalledReader(patience_s, writing)
            if not writing.result():
                raise asyncio.CancelledError
            record.states += reply.states
    finally:
        for future in ahead:
            if not future.cancel() and not future.cancelled():
                future.exception()


async def _write(payload: bytes, context: Any) -> bool:
    """False if the caller went away."""
    try:
        await context.write(payload)
    except (grpc.aio.InternalError, grpc.aio.UsageError, asyncio.InvalidStateError):
        return False
    return True
