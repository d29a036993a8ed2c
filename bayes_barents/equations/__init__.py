"""Each biological process once, as pure JAX functions."""

import jax

jax.config.update("jax_enable_x64", True)
