"""One random stream per lane: xoshiro128+ in 32-bit lanes, xoshiro256+ in 64-bit lanes.

The generators are those of Blackman & Vigna, "Scrambled linear pseudorandom number generators".
"""

import math

from rpsfix.simulation.compiler import inlined
from rpsfix.simulation.lanes import Lanes, as_real, fma, is_narrow, reinterpret, where

Stream = tuple[Lanes, Lanes, Lanes, Lanes]


@inlined
def either_stream(mask: Lanes, chosen: Stream, otherwise: Stream) -> Stream:
    (a, b, c, d), (e, f, g, h) = chosen, otherwise
    return where(mask, a, e), where(mask, b, f), where(mask, c, g), where(mask, d, h)


@inlined
def next_word(stream: Stream) -> tuple[Lanes, Stream]:
    a, b, c, d = stream
    shift, turn, bits = (9, 11, 32) if is_narrow(a) else (17, 45, 64)
    mixed_c, mixed_d = c ^ a, d ^ b
    turned = (mixed_d << turn) | (mixed_d >> (bits - turn))
    return a + d, (a ^ mixed_d, b ^ mixed_c, mixed_c ^ (b << shift), turned)


@inlined
def uniform(stream: Stream) -> tuple[Lanes, Stream]:
    """A multiple of 2^-24 (narrow) or 2^-52 (wide) in [0, 1)."""
    word, stream = next_word(stream)
    dropped, unit = (8, 2.0**-24) if is_narrow(word) else (12, 2.0**-52)
    return as_real(word >> dropped) * unit, stream


@inlined
def fine_uniform(stream: Stream) -> tuple[Lanes, Stream]:
    """A draw in [0, 1) that resolves 2^-62 (narrow) or 2^-104 (wide) near zero, where switches lie.

    The extra digits come from a state word that is not part of this output. They decide a
    comparison only when all the leading digits tie.
    """
    spare = stream[2]
    word, stream = next_word(stream)
    dropped, unit, largest = (1, 2.0**-31, 1 - 2.0**-24) if is_narrow(word) else (12, 2.0**-52, 1 - 2.0**-53)
    draw = fma(as_real(spare >> dropped), unit, as_real(word >> dropped)) * unit
    return where(draw < largest, draw, largest), stream


@inlined
def exponential(stream: Stream) -> tuple[Lanes, Stream]:
    """An exponential variate of mean 1."""
    draw, stream = uniform(stream)
    return minus_log(1.0 - draw), stream


@inlined
def minus_log(value: Lanes) -> Lanes:
    """-ln(value) for 0 < value <= 1, to a few units in the last place, without leaving the registers."""
    digits, bias = (23, 127) if is_narrow(value) else (52, 1023)
    bits = reinterpret(value)
    exponent = as_real(bits >> digits) - bias
    mantissa = reinterpret((bits & ((1 << digits) - 1)) | (bias << digits))
    high = mantissa > math.sqrt(2.0)
    exponent, mantissa = where(high, exponent + 1.0, exponent), where(high, mantissa * 0.5, mantissa)
    # ln m = 2 atanh z with |z| < 0.172, so the terms past z^19 are below 2^-53 of the sum.
    z = (mantissa - 1.0) / (mantissa + 1.0)
    square = z * z
    fourth = square * square
    even = fma(fma(fma(fma(fourth, 1 / 17, 1 / 13), fourth, 1 / 9), fourth, 1 / 5), fourth, 1.0)
    odd = fma(fma(fma(fma(fourth, 1 / 19, 1 / 15), fourth, 1 / 11), fourth, 1 / 7), fourth, 1 / 3)
    series = fma(odd, square, even)
    return fma(exponent, -math.log(2.0), -2.0 * z * series)
