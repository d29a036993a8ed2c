"""A logarithm that the processor can take of several numbers at once.

In double precision XLA calls the C library for one number at a time, which also keeps the whole
loop around it from being vectorised.
"""

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax
from jax.typing import ArrayLike

_ROOT_OF_A_HALF = np.float64(0.5**0.5).view(np.int64)
_MANTISSA_BITS = 52
# A whole number that is added to these bits can be read off as a float, with no conversion.
_OFFSET = 1.5 * 2.0**_MANTISSA_BITS
_TERMS = 10


@jax.custom_jvp
def quick_log(x: Array) -> Array:
    """ln x, to within two units of the last digit. x must be above 0, and not subnormal."""
    if x.dtype != jnp.float64:
        return jnp.log(x)
    # x = m 2^e, with m between √½ and √2, and ln m = 2 artanh((m - 1) / (m + 1)).
    bits = lax.bitcast_convert_type(x, jnp.int64)
    exponent = (bits - _ROOT_OF_A_HALF) >> _MANTISSA_BITS
    m = lax.bitcast_convert_type(bits - (exponent << _MANTISSA_BITS), jnp.float64)
    e = lax.bitcast_convert_type(exponent + np.float64(_OFFSET).view(np.int64), jnp.float64)
    s = (m - 1) / (m + 1)
    series, square = jnp.full_like(s, 2 / (2 * _TERMS - 1)), s * s
    for term in reversed(range(_TERMS - 1)):
        series = series * square + 2 / (2 * term + 1)
    return (e - _OFFSET) * np.log(2) + s * series + 0 * x  # the last passes on a NaN


quick_log.defjvps(lambda tangent, _, x: tangent / x)


def quick_power(base: Array, exponent: ArrayLike) -> Array:
    """base^exponent, for a base above 0."""
    return jnp.exp(exponent * quick_log(base))
