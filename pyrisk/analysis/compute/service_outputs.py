"""The names under which result.summary describes the loss of service."""

from pyrisk.models.terms import SERVICES

MEASURES = {
    "served": "{}_served",
    "served_isolated": "{}_served_isolated",
    "served_hazus": "{}_served_hazus",
    "people_without": "people_without_{}",
    "days_to_90": "{}_days_to_90",
    "days_lost": "{}_days_lost",
    "person_days": "person_days_without_{}",
}
"""By field of Losses, with a place for the network."""

OF_WATER_ALONE = ("served_isolated", "served_hazus")


def measures(*fields: str) -> set[str]:
    """The names of these fields, in every network."""
    return {MEASURES[field].format(network) for field in fields for network in SERVICES}


SHARES = measures("served", "served_isolated", "served_hazus")
"""Of what is left, and so of no size to be passed in a return period."""

WITHOUT_A_YEARLY_SUM = SHARES | measures("days_to_90")
