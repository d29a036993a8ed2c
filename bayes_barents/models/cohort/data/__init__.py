"""The surveys, the lengths and the catches, arranged by cohort."""
