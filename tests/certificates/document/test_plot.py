import re
from xml.etree import ElementTree

from certificates.document.plot import plot_of
from certificates.document.typography import Typesetter
from labcal.pdf import render_pdf
from labcal.plots.drawing import LIMIT
from tests.certificates.checks import poppler
from tests.support.snapshots import draft_of

HEBREW = "שגיאה"


def table_of(key, table=0):
    return draft_of(key).results.stages[0].tables[table]


def plotted(key, table=0):
    return plot_of(table_of(key, table), Typesetter("."))


def found(plot, condition):
    return ElementTree.fromstring(plot.svg).findall(f"*{condition}")


def places(paths):
    pairs = (pair for path in paths for pair in re.findall(r"M(\S+) ([0-9.]+)", path.get("d")))
    return [(float(x), float(y)) for x, y in pairs]


def read_off(plot, paths):
    """Heights as a reader would take them from the ticks, whose baselines are 4 below them."""
    ticks = found(plot, "[@text-anchor='end']")
    (y0, v0), (y1, v1) = (
        (float(tick.get("y")) - 4, float(tick.text.replace("−", "-")))
        for tick in (ticks[0], ticks[-1])
    )
    return [round(v0 + (y - y0) * (v1 - v0) / (y1 - y0), 2) for _, y in places(paths)]


def limits(plot):
    return read_off(plot, found(plot, f"[@stroke='{LIMIT}']"))


def circles(plot):
    return [path for path in found(plot, "[@d]") if "a" in path.get("d")]


def x_labels(plot):
    return [text.text for text in found(plot, "[@text-anchor='middle']")]


def test_the_published_example_reads_off_the_plot():
    plot = plotted("digital-thermometer-correction")
    _, caps, passed = found(plot, "[@stroke='#16324a']")
    assert read_off(plot, [caps])[:2] == [-1.29, 0.39]
    assert read_off(plot, found(plot, "[@stroke='#000']")) == [-0.45]
    assert len(places([passed])) == 2
    assert limits(plot) == [-1, 1]


def test_banded_limits_are_drawn_at_their_points():
    assert limits(plotted("ear-thermometer")) == [-0.3, 0.3, -0.2, 0.2, -0.3, 0.3, -0.3, 0.3]


def test_volumes_are_plotted_as_deviations_and_channels_side_by_side():
    plot = plotted("pipette-multichannel")
    assert plot.y_title == "Mean volume − set volume / µl"
    assert x_labels(plot) == ["20", "100", "200"]
    assert len({x for x, _ in places(circles(plot))}) == 12


def test_positions_name_the_axis_of_a_survey():
    plot = plotted("enclosure-survey")
    assert x_labels(plot)[0] == "Centre"
    assert limits(plot) == [2, 6]


def test_a_test_without_a_budget_has_no_plot():
    assert plotted("balance", 0) is None


def test_a_title_in_hebrew_prints_from_the_right():
    table = table_of("ear-thermometer")
    columns = [column.model_copy(update={"label": HEBREW}) for column in table.columns]
    plot = plot_of(table.model_copy(update={"columns": columns}), Typesetter("."))

    pdf = render_pdf("certificates/document/plot.html", {"plot": plot}, "css/certificate.css")

    # Poppler puts letters that stand from right to left back into the order of reading.
    assert poppler("pdftotext", pdf, after=["-"]).count(HEBREW) == 2


def test_positions_in_hebrew_are_named_in_the_caption():
    table = table_of("enclosure-survey")
    rows = [table.rows[0].model_copy(update={"position": HEBREW}), *table.rows[1:]]

    plot = plot_of(table.model_copy(update={"rows": rows}), Typesetter("."))

    assert x_labels(plot)[:2] == ["P1", "P2"]
    assert f"P1: {HEBREW}, P2: " in plot.caption


def test_a_twin_weight_is_named_by_its_marking_alone():
    assert x_labels(plotted("weights")) == ["10", "20", "20 g*", "50", "100", "200"]
