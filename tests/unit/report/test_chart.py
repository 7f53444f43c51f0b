"""A chart in a page, against the same chart as Matplotlib draws it."""

import io
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.ticker import MaxNLocator

from pyrisk.report.chart import Chart, Line, Scale
from pyrisk.report.drawing import Picture


def _numbers(text):
    return np.array(re.findall(r"-?[\d.]+", text), float).reshape(-1, 2)


def _words(svg):
    return {text.text: text for text in svg.iterfind(".//{*}text")}


@pytest.mark.parametrize("is_log", [False, True])
def test_the_page_has_the_same_lines_ticks_and_words_as_matplotlib(is_log):
    across = Scale.linear("<b> & $x$", -3, 47, MaxNLocator(5), "{:g} m".format)
    upright = Scale.log("up", 0.007, 1.3, "{:g}".format)
    if not is_log:
        upright = Scale.linear("up", 0, 1.3, MaxNLocator(4), "{:g}".format)
    line = Line(np.array([0.0, 11, 12, 40]), np.array([1, 0.3, 0.8, 0.01]), "#123456", "a line")
    chart = Chart(across, upright, [line], "a remark")
    ours, theirs = (
        ElementTree.parse(io.StringIO(Picture("key", "title", draw).svg())) for draw in (chart, chart.__call__)
    )

    path = next(path for path in theirs.iterfind(".//{*}path") if "#123456" in path.get("style", ""))
    np.testing.assert_allclose(_numbers(ours.find(".//{*}polyline").get("points")), _numbers(path.get("d")), atol=0.01)
    assert _words(ours).keys() == _words(theirs).keys() >= {"<b> & $x$", "20 m", "a line", "a remark"}
    for text in across.ticks.values():
        assert float(_words(ours)[text].get("x")) == pytest.approx(float(_words(theirs)[text].get("x")), abs=0.01)
    for text in upright.ticks.values():
        height = float(_words(ours)[text].get("y")) + float(_words(ours)[text].get("dy"))
        assert height == pytest.approx(float(_words(theirs)[text].get("y")), abs=0.5)
