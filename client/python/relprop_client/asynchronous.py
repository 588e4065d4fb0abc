"""The asyncio client."""

import asyncio
from collections.abc import Coroutine
from typing import Any, Self

import grpc

from relprop_client import trajectories
from relprop_client.connection import Attempts, Progress, build_request
from relprop_client.errors import IncompleteResultError, InputError
from relprop_client.methods import Methods
from relprop_client.replies import Reply, to_reply
from relprop_client.trajectories import Assembler, Trajectories


class AsyncClient(Methods[Coroutine[Any, Any, Reply]]):
    """`Client` with every call awaited. Cancelling a task stops the server's work."""

    _grpc = grpc.aio

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        """Close the channels."""
        self._stubs.clear()
        while self._channels:
            await self._channels.popitem()[1].close()

    async def propagate(
        self,
        request: Any = None,
        /,
        *,
        timeout_s: float | None = None,
        request_id: str | None = None,
        progress: Progress | None = None,
        **fields: Any,
    ) -> Trajectories:
        """Call `Propagate`. A large result is streamed, shared among the replicas, and verified."""
        message = build_request("Propagate", request, fields)
        if trajectories.fits_one_message(message):
            response = await self._unary(
                "Propagate", message, self._attempts(timeout_s, request_id)
            )
            return trajectories.from_response(response, message)
        tally = trajectories.tally(message, progress)
        parts = [
            asyncio.create_task(
                self._stream(Assembler(share, tally), self._attempts(timeout_s, request_id))
            )
            for share in trajectories.split(message, len(self._addresses))
        ]
        try:
            return trajectories.join(await asyncio.gather(*parts))
        except InputError:
            if len(parts) == 1:
                raise
        finally:
            for part in parts:
                part.cancel()
        # A share numbers its deputies from zero, so let the whole batch be the one refused.
        return await self._stream(Assembler(message, None), self._attempts(timeout_s, request_id))

    async def _call(self, method: str, request: Any, attempts: Attempts) -> Reply:
        return to_reply(await self._unary(method, request, attempts))

    async def _unary(self, method: str, request: Any, attempts: Attempts) -> Any:
        while True:
            try:
                return await self._start(method, request, attempts)
            except grpc.RpcError as error:
                await asyncio.sleep(attempts.backoff_s(error))

    async def _stream(self, assembler: Assembler, attempts: Attempts) -> Trajectories:
        while not assembler.complete:
            failure: Any = IncompleteResultError("the stream kept ending early; try again")
            call = self._start("PropagateStream", assembler.stream_request(), attempts)
            try:
                async for chunk in call:
                    assembler.add(chunk)
                    attempts.made_progress()
            except grpc.RpcError as error:
                failure = error
            finally:
                call.cancel()
            if not assembler.complete:
                await asyncio.sleep(attempts.backoff_s(failure))
        return assembler.result()
