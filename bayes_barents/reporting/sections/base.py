"""The one protocol for what a report says about a fit or a simulation."""

from abc import ABC, abstractmethod
from functools import cached_property

from bayes_barents.reporting.document import Block, Figure


class ResultSection(ABC):
    """Each part is worked out once, however many pages it appears on.

    Attributes
    ----------
    title
        The section's heading.
    alerts
        What must be read before any of its figures.
    """

    title: str
    alerts: list[str]

    @cached_property
    @abstractmethod
    def summary(self) -> list[str]:
        """The results in sentences, for the report's summary and for the command line."""

    @cached_property
    def figure(self) -> Figure | None:
        """The one figure that goes with the summary."""
        return None

    @cached_property
    @abstractmethod
    def blocks(self) -> list[Block]:
        """The body of the section, from its alerts to its provenance."""
