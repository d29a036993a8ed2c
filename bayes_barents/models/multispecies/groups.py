"""The age groups of the three species, along one axis, and the food web that joins them."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from bayes_barents.models.multispecies.options import Options

FISH = ("cod", "capelin", "herring")
STOCKS = FISH[:2]  # those that spawn in the model
PLANKTON = ("small northern plankton", "small southern plankton", "large plankton")
# The model's year starts on 1 October. Fish turn a year older on 1 January.
AUTUMN, WINTER, SPRING, SUMMER = QUARTERS = range(4)

_OLDEST = {"cod": 10, "capelin": 5, "herring": 3}
AGE = np.concatenate([np.arange(_OLDEST[name] + 1) for name in FISH])
SPECIES = np.repeat(np.arange(len(FISH)), [_OLDEST[name] + 1 for name in FISH])
IS_COD, IS_CAPELIN, IS_HERRING = MEMBERS = np.arange(len(FISH))[:, None] == SPECIES
COD, CAPELIN, HERRING = (slice(at[0], at[-1] + 1) for at in map(np.flatnonzero, MEMBERS))
IS_OLDEST = np.array([_OLDEST[name] for name in FISH])[SPECIES] == AGE
# From 1 July, when a year class enters, to the start of each quarter: (quarter, group).
QUARTERS_LIVED = np.add.outer([1, -2, -1, 0], 4 * AGE)


def by_group(of_species: Array) -> Array:
    """One value for each age group, from one for each of `FISH` along the last axis."""
    sizes = MEMBERS.sum(axis=1)
    parts = [of_species[..., at : at + 1].repeat(size, axis=-1) for at, size in enumerate(sizes)]
    return jnp.concatenate(parts, axis=-1)


def by_species(of_groups: Array) -> Array:
    """Sums over the ages, along the last axis."""
    return jnp.stack([of_groups[..., ages].sum(axis=-1) for ages in (COD, CAPELIN, HERRING)], -1)


class Link(NamedTuple):
    """Predators that eat some prey. Fish come first among the prey, and then `PLANKTON`."""

    predators: np.ndarray
    prey: np.ndarray
    suitability: str  # "plankton", "forage", "cod" or "fry"
    quarters: tuple[int, ...] = tuple(QUARTERS)
    mature_quarters: tuple[int, ...] = tuple(QUARTERS)


def links_of(options: Options) -> tuple[Link, ...]:
    def fish(chosen: np.ndarray) -> np.ndarray:
        return np.append(chosen, np.zeros(len(PLANKTON), bool))

    def cod_from(age: int) -> np.ndarray:
        return IS_COD & (age <= AGE)

    grazers = (IS_CAPELIN, ~IS_COD, np.ones(len(AGE), bool))
    plankton = np.eye(len(AGE) + len(PLANKTON), dtype=bool)[len(AGE) :]
    forage = zip(options.cod_eat_forage_from, (AGE == 0, AGE > 0), strict=True)
    when_mature = (AUTUMN,) if options.mature_cod_eat_forage == "autumn" else tuple(QUARTERS)
    return (
        *(Link(who, what, "plankton") for who, what in zip(grazers, plankton, strict=True)),
        *(
            Link(cod_from(age), fish(~IS_COD & ages), "forage", mature_quarters=when_mature)
            for age, ages in forage
        ),
        *(
            Link(cod_from(age), fish(IS_COD & (young == AGE)), "cod")
            for young, age in enumerate(options.cod_eat_cod_from)
        ),
        Link(IS_HERRING & (AGE > 0), fish(IS_CAPELIN & (AGE == 0)), "fry", (SUMMER,), (SUMMER,)),
    )


class Web(NamedTuple):
    """The suitability of a prey for a predator is the sum over the links that join them."""

    predators: Array  # (link, group)
    prey: Array  # (link, group or plankton)
    suitability: Array  # (quarter, immature or mature predator, link)


def web_of(options: Options, suitabilities: dict[str, Array]) -> Web:
    links = links_of(options)
    is_open = [
        [[q in link.quarters for link in links], [q in link.mature_quarters for link in links]]
        for q in QUARTERS
    ]
    strength = jnp.stack([suitabilities[link.suitability] for link in links])
    return Web(
        jnp.array([link.predators for link in links], float),
        jnp.array([link.prey for link in links], float),
        np.array(is_open) * strength[None, None],
    )
