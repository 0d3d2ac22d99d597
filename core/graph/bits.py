"""Sets of up to 63 items as the bits of an integer, for use inside kernels."""

from typing import Any

from numba import types

from ..compiled import instruction


def _population(_: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, __, arguments: builder.ctpop(arguments[0])


def _trailing_zeros(_: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, False))

    return types.int64(types.int64), generate


@instruction(_population)
def count_bits(bits: int) -> int:
    return int(bits).bit_count()


@instruction(_trailing_zeros)
def lowest_bit(bits: int) -> int:
    """The position of the lowest bit that is set, or 64 if none is."""
    return int(bits & -bits).bit_length() - 1 if bits else 64
