"""A `grpc.aio` server that does no work: the floor for the service's figures.

It echoes unary calls, and answers a stream with the messages pickled on its standard input.
"""

import asyncio
import pickle
import sys
from typing import Any

import grpc

SERVICE = "relprop.v1.RelativeMotionService"


async def serve(chunks: list[bytes]) -> None:
    async def echo(request: bytes, _: Any) -> bytes:
        return request

    async def replay(_: bytes, context: Any) -> None:
        for chunk in chunks:
            await context.write(chunk)

    handlers = {
        "Propagate": grpc.unary_unary_rpc_method_handler(echo),
        "PropagateStream": grpc.unary_stream_rpc_method_handler(replay),
    }
    server = grpc.aio.server(handlers=[grpc.method_handlers_generic_handler(SERVICE, handlers)])
    port = server.add_insecure_port("127.0.0.1:0")
    await server.start()
    print(f"127.0.0.1:{port}", flush=True)
    await asyncio.to_thread(sys.stdin.buffer.read)
    await server.stop(None)


if __name__ == "__main__":
    asyncio.run(serve(pickle.load(sys.stdin.buffer)))
