import warnings
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

from pipeline.intervals import Estimate
from pipeline.report.drawing.formats import THEME, svg_and_pdf
from pipeline.report.drawing.layout import draw
from pipeline.report.drawing.scales import scale_of
from pipeline.report.drawing.text import fitted
from pipeline.views.kit.chart import Axis, Chart, Guide, Line, Panel, Points, Spread
from pipeline.views.kit.styles import GREEN_GUIDE, RED_GUIDE, master_style

STYLE = master_style(0)
RISE = Line("rise", [1, 10], [0, 100], STYLE, band=[1, 10])


def chart_of(*marks, x=None, y=None, title=""):
    return Chart(name="", caption="", title=title, x=x or Axis("x"), panels=[Panel(y or Axis("y"), marks)])


def texts(chart):
    return [node.text for node in ElementTree.fromstring(svg_and_pdf([chart], "")[0][0]).findall(".//{*}text")]


def test_the_same_chart_gives_the_same_bytes_whatever_the_users_settings():
    chart = chart_of(RISE, Spread(0, np.arange(500), STYLE))
    (first,) = svg_and_pdf([chart], "us")
    with matplotlib.rc_context({"lines.solid_capstyle": "butt", "text.usetex": True, "savefig.bbox": "tight"}):
        assert svg_and_pdf([chart], "us") == [first]
        assert matplotlib.rcParams["text.usetex"]
    assert first[1].startswith(b"%PDF")
    assert b"CreationDate" not in first[1]
    assert b"/Type3" not in first[1]


def test_a_guide_far_above_the_data_leaves_the_scale_and_says_so():
    chart = chart_of(RISE, Guide("near", [1, 10], [0, 200], RED_GUIDE), Guide("far", [1, 10], [0, 1e5], GREEN_GUIDE))
    assert 200 < draw(chart).axes[0].get_ylim()[1] < 220
    assert {"near", "far (off scale)"} <= set(texts(chart))


def test_a_users_text_stays_text():
    labels = [r"$\frac{$", "_hidden", "<b>&amp;", "eta 0.00123", "多臂"]
    with warnings.catch_warnings(action="error"):
        found = texts(chart_of(*(Line(label, [0, 1], [0, 1], STYLE) for label in [*labels, "a\x00b"])))
    assert {*labels, "a b"} <= set(found)


def test_a_long_label_keeps_both_its_ends():
    line = fitted("start " + "x" * 5000 + " end", 8, 1.5)
    assert line.startswith("start")
    assert line.endswith("end")
    assert len(line) < 30


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize("values", [[], [0], [5, 5], [-3, -1], [-1, 0, 2], [1e-9, 1e9], [1000, 1000.01], [np.nan, 3]])
def test_a_scale_holds_its_values_and_has_distinct_ticks(values, log):
    scale = scale_of(Axis("", log=log), np.array(values, dtype=float))
    low, high = scale.limits
    assert all(low < value < high for value in values if value > 0 or (value <= 0 and not log))
    assert 2 <= len(scale.ticks) == len(set(scale.labels)) <= 7
    assert low > 0 or not log


LONG = "a label that goes on and on, " * 5


@pytest.mark.parametrize(
    "chart",
    [
        chart_of(*(Line(f"{LONG[: 12 * n]}{n}", [0, 1e6], [0, -123_456 * n], master_style(n)) for n in range(12))),
        chart_of(Spread(0, [1], STYLE), x=Axis(LONG), y=Axis(LONG, rows=[LONG, "W" * 50, "b"]), title=LONG),
        chart_of(Points("p", [1e-7, 1.25e-7], [Estimate(2, -1, 5), Estimate(90)], STYLE), y=Axis("y", log=True)),
        chart_of(Line("one", [1], [0], STYLE), x=Axis("x", limits=(0, 1.25e8))),
    ],
)
def test_no_text_is_cut_off_or_lies_on_other_text(chart):
    with matplotlib.rc_context(THEME), warnings.catch_warnings(action="error"):
        figure = draw(chart)
        figure.set_dpi(300)
        FigureCanvasAgg(figure).draw()
        boxes = [text.get_window_extent() for text in figure.findobj(Text) if text.get_visible() and text.get_text()]
    assert len(boxes) > 5
    for number, box in enumerate(boxes):
        assert all(figure.bbox.contains(*corner) for corner in box.corners())
        assert not box.count_overlaps(boxes[:number])
