"""A query is found by its name only when it runs, so a slip in one that is seldom run would reach users."""

import re

from pyrisk.db import queries
from tests.support import ROOT

_SOURCE = "\n".join(path.read_text("utf-8") for path in (ROOT / "pyrisk").rglob("*.py"))


def test_every_query_that_the_source_names_exists():
    calls = re.findall(r"""(?:session\.(?:execute|value|rows|arrays)|queries\.named)\(\s*["']([\w/.]+)["']""", _SOURCE)
    assert len(calls) > 100
    assert all(queries.named(reference) for reference in calls)
