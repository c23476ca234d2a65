"""The machine's bit instructions, and random numbers made from them."""

from typing import Any, Protocol

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from pipeline.placement.kernel.jit import inlined
from pipeline.placement.kernel.structs import WORD

_DEFINED_AT_ZERO = ir.IntType(1)(0)


class Seeded(Protocol):
    """The state of either kernel."""

    seed: int


def _instruction(emit: Any) -> Any:
    def typer(context: Any, word: Any) -> Any:
        return types.int64(types.int64), lambda context, builder, signature, args: emit(builder, args[0])

    return intrinsic(typer)


def _mix(builder: Any, word: Any) -> Any:
    wide = ir.IntType(128)
    other = builder.xor(word, WORD(0x67037ED1A0B428DB))
    product = builder.mul(builder.zext(word, wide), builder.zext(other, wide))
    folded = builder.trunc(builder.xor(product, builder.lshr(product, wide(64))), WORD)
    return builder.lshr(folded, WORD(1))


def _expect_zero(builder: Any, word: Any) -> Any:
    expect = builder.module.declare_intrinsic("llvm.expect", [WORD], ir.FunctionType(WORD, [WORD, WORD]))
    return builder.call(expect, [word, WORD(0)])


rarely = _instruction(_expect_zero)  # the number itself, with a hint that it is 0 in most terms
count_bits = _instruction(lambda builder, word: builder.ctpop(word))
lowest_bit = _instruction(lambda builder, word: builder.cttz(word, _DEFINED_AT_ZERO))
bit_length = _instruction(lambda builder, word: builder.sub(WORD(64), builder.ctlz(word, _DEFINED_AT_ZERO)))
_advance = _instruction(lambda builder, word: builder.add(word, WORD(0x20761D6478BD642F)))
_scramble = _instruction(_mix)


@inlined
def random_bits(s: Seeded) -> int:
    """63 of them. After Wang Yi's wyrand: a counter that wraps, and a mix of its bits."""
    s.seed = _advance(s.seed)
    return _scramble(s.seed)


@inlined
def random_below(s: Seeded, count: int) -> int:
    return (random_bits(s) >> 32) * count >> 31


@inlined
def run_of(length: int, period: int) -> int:
    """The mask of `length` periods from `period` on."""
    return ((1 << length) - 1) << period
