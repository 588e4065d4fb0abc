"""The two decorators behind all compiled code."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import intrinsic, register_jitable

from relcore.kernels.cache import KernelCache

F = TypeVar("F", bound=Callable[..., Any])

# Fused multiply-add only: reordering would undo the cancellation-free forms.
OPTIONS: dict[str, Any] = {"fastmath": {"contract"}, "error_model": "numpy"}
INLINED: dict[str, Any] = {**OPTIONS, "forceinline": True}


def formula(function: F) -> F:
    """Leave `function` plain Python for NumPy, and let kernels inline it."""
    return cast(F, register_jitable(**INLINED)(function))


@intrinsic
def use_widest_vectors(_: Any) -> Any:
    """Call this in a kernel that arithmetic bounds. On Intel, LLVM otherwise stops at 256 bits."""

    def generate(context: Any, builder: Any, *_: Any) -> Any:
        # llvmlite's own `add` admits only the attributes that it lists.
        set.add(builder.function.attributes, '"prefer-vector-width"="512"')
        return context.get_dummy_value()

    return numba.types.none(), generate


def kernel(function: F) -> F:
    """Compile `function` at first use, cached on disk. It runs without the GIL."""
    dispatcher = numba.njit(nogil=True, no_cfunc_wrapper=True, **OPTIONS)(function)
    dispatcher._cache = KernelCache(function)
    return cast(F, dispatcher)
