"""Sets of up to 63 items as the bits of an integer, for use inside kernels."""

from ..compiled import instruction


@instruction
def count_bits(bits: int) -> int:
    return int(bits).bit_count()


@instruction
def lowest_bit(bits: int) -> int:
    """The position of the lowest bit that is set, or 64 if none is."""
    return int(bits & -bits).bit_length() - 1 if bits else 64
