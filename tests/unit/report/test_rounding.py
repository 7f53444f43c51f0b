"""Figures are rounded to what they can bear, and read as a person would say them."""

import re

import numpy as np
import pytest

from pyrisk.report import rounding
from pyrisk.report.answer import damage_to, figure_of


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (1_120_617, 9000, "1.1 million"),
        (999_800, None, "1 million"),
        (27_412, 300, "27,000"),
        (234, 40, "230"),
        (234, 120, "200"),
        (0.53, 0.12, "0.5"),
        (3.2e9, None, "3.2 billion"),
        (0, 0, "0"),
        (None, None, "–"),
    ],
)
def test_an_estimate(value, error, text):
    assert rounding.estimate(value, error) == text


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (3.44, "3.4 deaths a year"),
        (0.15, "0.15 deaths a year"),
        (0.01, "1 death in 100 years"),
        (0.00999, "1 death in 100 years"),
        (1.1e-5, "1.1 deaths in 100,000 years"),
        (2e-7, "2 deaths in 10 million years"),
        (0, "0 deaths a year"),
    ],
)
def test_a_rate(value, text):
    assert rounding.rate(value, "death", "a year", "years") == text


def read(text):
    number, *unit = text.replace(",", "").split()
    return float(number) * {"million": 1e6, "billion": 1e9}.get("".join(unit), 1)


def test_any_rate_reads_back_within_its_rounding_and_has_no_power_of_ten():
    for value in 10 ** np.random.default_rng(1).uniform(-11, 11, 2000):
        text = rounding.rate(value, "death", "a year", "years")
        deaths, years = re.fullmatch(r"(.+) deaths? (?:a year|in (.+) years)", text).groups()
        assert read(deaths) / read(years or "1") == pytest.approx(value, rel=0.05)
        assert "×" not in text + " ".join(figure_of(value, None, "deaths", "years"))


def test_a_tiny_figure_is_not_shown_as_none():
    assert figure_of(1.1e-5, None, "deaths a year", "years") == ("<0.001", "deaths a year", "1.1 in 100,000 years")


@pytest.mark.parametrize(
    ("number", "damaged", "badly", "text"),
    [
        (14, 10.3, 2.8, "about 10 of the 14 water facilities are damaged, 3 of them badly"),
        (5, 1.2, 0.3, "about 1 of the 5 water facilities is damaged, on average less than one of them badly"),
        (2, 1.6, 0, "each of the 2 water facilities has on average a chance of 80 % of being damaged"),
        (126, 125.7, 0, "about 126 of the 126 water facilities are damaged, none of them badly"),
        (
            1,
            0.68,
            0.11,
            "the one water facility has a chance of 68 % of being damaged, and 11 % of being badly damaged",
        ),
        (8, 0.4, 0, "each of the 8 water facilities has on average a chance of 5 % of being damaged"),
        (8, 0, 0, "no water facility is damaged"),
    ],
)
def test_facilities_are_whole_or_have_chances(number, damaged, badly, text):
    assert damage_to(number, "water", damaged, badly) == text
