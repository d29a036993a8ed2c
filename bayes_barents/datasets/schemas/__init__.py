"""What each tidy table holds."""

from bayes_barents.datasets.columns import Schema
from bayes_barents.datasets.schemas.capelin import CAPELIN
from bayes_barents.datasets.schemas.captool import CAPTOOL
from bayes_barents.datasets.schemas.cod import COD
from bayes_barents.datasets.schemas.covariates import COVARIATES
from bayes_barents.datasets.schemas.migration import MIGRATION
from bayes_barents.errors import unknown_name

MATURING_LENGTH_CM = 14
FIRST_COD_AGE = 3
# Stomach contents are given to 0.1%, so 0.0 means less than this.
ROUNDS_TO_ZERO_PERCENT = 0.05

SCHEMAS = {schema.name: schema for schema in (*CAPELIN, *COD, *MIGRATION, *COVARIATES, *CAPTOOL)}


def schema_of(table: str, where: str = "") -> Schema:
    if table not in SCHEMAS:
        raise unknown_name("table", table, SCHEMAS, where)
    return SCHEMAS[table]
