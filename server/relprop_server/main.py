"""The `relprop-server` command."""

import asyncio
import os
import sys
from collections.abc import Sequence

from relprop_server.settings import StartupError, read_settings


def main(arguments: Sequence[str] | None = None) -> int:
    """Serve until told to stop; return the exit status."""
    settings = read_settings(arguments, os.environ)
    # Set before NumPy and gRPC load. The pool is the only parallelism, and logs stay JSON.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    if settings.cache_dir:
        os.environ["RELPROP_CACHE_DIR"] = settings.cache_dir
    from relprop_server.lifecycle import serve

    try:
        asyncio.run(serve(settings))
    except StartupError as error:
        print(f"relprop-server: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
