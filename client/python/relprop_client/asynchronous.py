"""The asyncio client."""

import asyncio
import contextlib
from collections.abc import Coroutine
from typing import Any, Self

import grpc

from relprop_client import trajectories
from relprop_client.connection import SERVING, Attempts, Progress, build_request
from relprop_client.errors import IncompleteResultError, InputError, from_rpc
from relprop_client.methods import Methods
from relprop_client.replies import Reply, to_reply
from relprop_client.trajectories import Assembler, Request, Trajectories


class AsyncClient(Methods[Coroutine[Any, Any, Reply]]):
    """`Client` with every call awaited. Cancelling a task stops the server's work."""

    _grpc = grpc.aio

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        """Close the channels."""
        for channel in self._take_channels():
            await channel.close()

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
        attempts = self._attempts(timeout_s, request_id)
        if trajectories.fits_one_message(message):
            response = await self._unary("Propagate", message, attempts)
            return trajectories.from_response(response, message)
        shares = trajectories.split(message, len(self._addresses))
        if len(shares) > 1:
            # A share numbers its deputies from zero, so let the whole batch be the one refused.
            with contextlib.suppress(InputError):
                return await self._spread(shares, trajectories.tally(message, progress), attempts)
        whole = Assembler(message, trajectories.tally(message, progress))
        return await self._stream(whole, attempts)

    async def is_ready(self, timeout_s: float = 5.0) -> bool:
        """Whether every replica reports that it is ready. Raises if one does not answer."""
        for address in self._addresses:
            try:
                if (await self._ask_health(address, timeout_s)).status != SERVING:
                    return False
            except grpc.RpcError as error:
                raise from_rpc(error, address) from None
        return True

    async def _call(self, method: str, request: Any, attempts: Attempts) -> Reply:
        return to_reply(await self._unary(method, request, attempts))

    async def _unary(self, method: str, request: Any, attempts: Attempts) -> Any:
        while True:
            try:
                return await self._start(method, request, attempts)
            except grpc.RpcError as error:
                await asyncio.sleep(attempts.backoff_s(error))

    async def _spread(self, shares: list[Request], tally: Any, attempts: Attempts) -> Trajectories:
        parts = [
            asyncio.create_task(self._stream(Assembler(share, tally), attempts.for_share(k)))
            for k, share in enumerate(shares)
        ]
        try:
            return trajectories.join(await asyncio.gather(*parts))
        finally:
            for part in parts:
                part.cancel()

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
