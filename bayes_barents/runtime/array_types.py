"""Types for arrays that neither NumPy nor JAX has a name for."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from jax import Array

# NumPy's as they are read, and JAX's inside a traced function, where a flag is 0 or 1.
Values = np.ndarray | Array
# An array, or any nesting of tuples of them.
Tree = TypeVar("Tree")
Seed = int | Sequence[int]
