"""What a report says about one model in particular. A model without a story gets the rest."""

from bayes_barents.inference.result import Fit
from bayes_barents.reporting.stories.assessment import AssessmentStory
from bayes_barents.reporting.stories.base import Story
from bayes_barents.reporting.stories.cohort import CohortStory
from bayes_barents.reporting.stories.consumption import ConsumptionStory
from bayes_barents.reporting.stories.maturation import MaturationStory
from bayes_barents.reporting.stories.movement import MovementStory
from bayes_barents.reporting.stories.multispecies import MultispeciesStory
from bayes_barents.reporting.stories.predation import PredationStory
from bayes_barents.reporting.stories.recruitment import RecruitmentStory
from bayes_barents.reporting.stories.stock import StockStory
from bayes_barents.specification.extensions import has_its_equations

_STORIES = {
    "assessment": AssessmentStory(),
    "consumption": ConsumptionStory(),
    "recruitment": RecruitmentStory(),
    "cohort": CohortStory(),
    "stock": StockStory(),
    "maturation": MaturationStory(),
    "predation": PredationStory(),
    "multispecies": MultispeciesStory(),
    "movement": MovementStory(),
}


def story_of(fit: Fit) -> Story:
    """A model's own figures run its equations again, so they need those that it was fitted with."""
    return _STORIES.get(fit.model, Story()) if has_its_equations(fit.spec) else Story()
