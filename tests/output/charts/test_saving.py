import ast
import gc
import io
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image
from plotly.basedatatypes import BasePlotlyType

import core
from core.output.charts import style
from core.output.charts.curves import curves_chart
from core.output.charts.printing.page import draw
from core.output.charts.printing.ticks import number_labels
from core.output.charts.saving import to_png, to_svg
from core.output.dashboard.charts import curve_to_save, scatter_to_save
from core.output.dashboard.steps import PricingInputs
from core.output.dashboard.style import dashboard_picture, make_style
from core.output.dashboard.view_options import ViewOptions
from core.output.file_names import picture_stem
from core.output.maps.measures import Measures
from core.output.maps.scene import whole_scene
from core.output.maps.svg import Camera, saved_map
from core.workspace.examples.examples import example_network
from tests.support.charts import EXAMPLES
from tests.support.servers import ROOT

# What only a pointer brings out, and the layout that print decides for itself.
SCREEN_ONLY = re.compile(
    r"\.(hover\w+|customdata|legendgroup|legend\.traceorder|automargin|textposition)(\.|$)|^scatter\.text$"
    r"|^layout\.(template|height|margin|legend\.(orientation|x|y|yanchor|itemwidth))(\.|$)"
)
# What print always does, and so need not read.
ALWAYS = {
    ("layout.yaxis2.tickmode", "auto"),
    ("layout.barmode", "overlay"),
    ("layout.yaxis2.overlaying", "y"),
    ("layout.yaxis2.side", "right"),
}
# These return axes or a part for the other charts.
PARTS = {"figure", "ratio_figure", "full_curve"}


def texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def lines(*names):
    chart = style.figure("Across", "Up")
    for index, name in enumerate(names):
        chart.add_scatter(x=[0, 1], y=[index, 1], name=style.text(name), mode="lines")
    return chart


def unread(part, path, reads):
    """The paths of the properties that are set, would show on paper, and were never read."""
    for name in part.to_plotly_json():
        where = f"{path}.{name}"
        if SCREEN_ONLY.search(where):
            continue
        was_read = (id(part), name) in reads
        value = part[name]
        children = value if isinstance(value, tuple) else (value,)
        if children and isinstance(children[0], BasePlotlyType):
            for child in children:
                yield from unread(child, where, reads)
        elif not was_read and name != "type" and (where, str(value)) not in ALWAYS:
            yield where


def saved_and_dropped(chart, monkeypatch):
    """The chart's SVG, and the properties that were not looked at in making it."""
    reads = set()
    read = BasePlotlyType.__getitem__

    def noting(part, name):
        reads.add((id(part), name))
        return read(part, name)

    with monkeypatch.context() as patch:
        patch.setattr(BasePlotlyType, "__getitem__", noting)
        svg = to_svg(chart)
    parts = [(chart.layout, "layout"), *((trace, trace.type) for trace in chart.data)]
    return svg, {where for part, path in parts for where in unread(part, path, reads)}


def test_every_chart_has_an_example():
    makers = set()
    for path in (ROOT / "core/output/charts").glob("*.py"):
        for node in ast.parse(path.read_text(encoding="utf-8")).body:
            if isinstance(node, ast.FunctionDef) and "go.Figure" in ast.unparse(node.returns):
                makers.add(node.name)
    public = {name for name in makers if not name.startswith("_")}
    assert public - PARTS == {name.split()[0] for name in EXAMPLES}, "See tests/support/charts.py."


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_saved_chart_drops_nothing(name, monkeypatch):
    chart = EXAMPLES[name]()
    svg, dropped = saved_and_dropped(chart, monkeypatch)
    assert not dropped
    written = " ".join(texts(svg))
    for trace in chart.data:
        if trace.name and trace.showlegend is not False:
            assert trace.name in written
    assert chart.layout.yaxis.title.text.replace("&#36;", "$") in written


def test_the_dashboards_scatter_is_saved_as_it_is_shown(monkeypatch):
    plan = core.price(example_network("supply-chain"))
    measures = Measures(plan.rulebook, plan)
    look = ViewOptions(centrality="pagerank")
    shown = make_style(whole_scene(plan.market.network), PricingInputs.of(plan.rulebook, plan.request), look)
    is_cheap = plan.prices[shown.scene.shown] < 1
    chart = scatter_to_save(shown, measures, is_cheap, "The cheap are lit.")
    svg, dropped = saved_and_dropped(chart, monkeypatch)
    assert not dropped
    assert "Best single price" in texts(svg)
    assert (
        f"{plan.market.network.name}: α = 2, β = 2, c = 0.5, strength 1. The cheap are lit. Colour: Price"
        in " ".join(texts(svg))
    )
    assert chart.layout.xaxis.title.text.startswith("PageRank")
    faint, lit = draw(chart).axes[0].collections[:2]
    prices = sorted(shown.up.value(height) for height in lit.get_offsets()[:, 1])
    assert prices == pytest.approx(sorted(plan.prices[plan.prices < 1]))
    assert faint.get_facecolor()[:, 3].max() < 0.2 and lit.get_facecolor()[:, 3].min() == 1


def test_the_dashboards_curve_is_saved_with_the_one_before_the_edits(monkeypatch):
    now, before = (core.sweep(core.generate("star", size)) for size in (4, 5))
    plan = core.price(core.build_market(core.generate("star", 4), beta=2.5))
    chart = curve_to_save(now, before, 0.3, plan.rulebook)
    svg, dropped = saved_and_dropped(chart, monkeypatch)
    assert not dropped
    assert {"Before your edits", "μ = 0.3", "Lower bound"} <= set(texts(svg))
    assert f"{plan.market.network.name}: α = 2, β = 2.5" in " ".join(texts(svg))
    assert chart.data[-1].y == pytest.approx([point.ratio for point in before.points])


def test_a_saved_map_of_a_book_names_it_and_its_assumptions_but_not_its_cost():
    network = example_network("vendor-book")
    plan = core.price(core.calibrate(network, cost=12.34, elasticity=0.8, peer_share=0.125), max_rise=0.1, max_cut=0.2)
    footnote = dashboard_picture(whole_scene(network), plan).footnote
    assert footnote.startswith(f"{network.name}: fitted to today's prices, ε = 0.8, peer share 12.5%, under rules.")
    unfitted = core.price(core.build_market(network, cost=0.37))
    assert "0.37" not in dashboard_picture(whole_scene(network), unfitted).footnote


@pytest.mark.parametrize(
    ("network", "subject", "name"),
    [
        ("email-Eu-core.txt.gz", "The profit ratio over μ", "email-eu-core-profit-ratio-over-mu"),
        ("Tree, β = 2.5", "Each client's price", "tree-β-2.5-each-clients-price"),
        ('../a\\b: "c"\n', "Gain", "a-b-c-gain"),
    ],
)
def test_a_files_name_tells_the_network_and_the_subject(network, subject, name):
    assert picture_stem(network, subject) == name


def test_a_property_that_print_does_not_know_is_noticed(monkeypatch):
    chart = lines("Steps").update_traces(line_shape="hv").update_layout(title_text="Title")
    assert saved_and_dropped(chart, monkeypatch)[1] == {"scatter.line.shape", "layout.title.text"}


@pytest.mark.parametrize(
    "add",
    [
        lambda chart: chart.add_pie(values=[1, 2]),
        lambda chart: chart.add_vrect(0, 1),
        lambda chart: chart.update_traces(fill="tozeroy"),
        lambda chart: chart.update_xaxes(tickformat="~s"),
    ],
)
def test_what_print_cannot_show_is_refused(add):
    with pytest.raises(ValueError, match="cannot show"):
        to_svg(add(lines("One")))


def test_users_names_stay_text():
    names = ["$5 or $6", "<script>alert(1)</script> & co", "_hidden", "%{y} a<br>b", "東京"]
    written = texts(to_svg(lines(*names, "bell\x07")))
    assert written[-6:] == [*names, "bell "]


def test_a_long_legend_is_whole_and_takes_no_room_from_the_plot():
    names = [f"{index} {'W' * 58}" for index in range(8)]
    short, long = (
        np.asarray(Image.open(io.BytesIO(to_png(chart))).convert("L")) for chart in (lines("a"), lines(*names))
    )
    assert "".join(texts(to_svg(lines(*names)))).count("W") == 8 * 58
    assert long.shape[1] == short.shape[1] and long.shape[0] > 1.5 * short.shape[0]
    for edge in (long[:5], long[-5:], long[:, :5], long[:, -5:]):
        assert (edge == 255).all()


def test_both_files_are_a_column_wide_and_the_png_is_fit_for_print():
    image = Image.open(io.BytesIO(to_png(lines("One"))))
    assert image.info["dpi"] == pytest.approx((600, 600), abs=0.1)
    assert image.width / 600 * 25.4 == pytest.approx(88, abs=0.1)
    assert image.getpixel((0, 0)) == (255, 255, 255, 255)
    width = ElementTree.fromstring(to_svg(lines("One"))).get("width")
    assert float(width.removesuffix("pt")) / 72 * 25.4 == pytest.approx(88, abs=0.1)


def test_lines_gaps_and_bands_are_where_the_figure_has_them():
    chart = style.figure("Across", "Up")
    style.add_band(chart, [0, 1], [1, 2], [3, 5], "Band", style.MAIN)
    chart.add_scatter(x=[0, 1, 2], y=[4, None, 6], mode="lines", line={"dash": "dot", "color": "#ff0000"})
    [plot] = draw(chart.update_yaxes(range=[-1, 9])).axes
    line = plot.lines[-1]
    np.testing.assert_equal(line.get_xydata(), [[0, 4], [1, np.nan], [2, 6]])
    assert line.is_dashed() and line.get_color() == (1, 0, 0, 1)
    assert {*map(tuple, plot.collections[0].get_paths()[0].vertices)} == {(0, 1), (1, 2), (1, 5), (0, 3)}
    assert plot.get_ylim() == (-1, 9)


@pytest.mark.parametrize(
    ("values", "tick_format", "labels"),
    [
        ([-0.05, 0, 0.1], "+.1~%", ["−5%", "0%", "+10%"]),
        ([0, 0.005, 0.01], ".0%", ["0.0%", "0.5%", "1.0%"]),
        ([0.9998, 0.9999, 1], None, ["0.9998", "0.9999", "1.0000"]),
        ([0, 500_000, 1_500_000], None, ["0", "0.5M", "1.5M"]),
        ([1000, 2000], None, ["1,000", "2,000"]),
    ],
)
def test_a_tick_is_labelled_with_its_exact_value(values, tick_format, labels):
    assert number_labels(values, tick_format, is_exact=True) == labels


def test_visitors_who_save_at_once_get_the_same_files_as_alone():
    charts = [lines(f"${index}$") for index in range(4)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(to_svg, charts)) == [to_svg(chart) for chart in charts]


def test_a_png_leaves_no_figure_in_memory():
    to_png(lines("One"))
    assert not [each for each in gc.get_objects() if type(each) is Figure]


def test_matplotlib_is_not_loaded_before_a_file_is_made():
    script = "import sys, ui.widgets, ui.view.screen, core.output.charts.saving; print('matplotlib' in sys.modules)"
    result = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    assert result.stdout.strip() == "False"


def test_a_long_name_keeps_its_end_in_captions_legends_and_file_names():
    network = replace(core.generate("star", 4), name="Quarterly suppliers " * 6 + "v2.csv (edited)")
    plan = core.price(network)
    picture = dashboard_picture(whole_scene(network), plan)
    assert "v2.csv (edited): α = 2" in picture.footnote
    assert saved_map(picture, 1, Camera())[0].endswith("v2-csv-edited-price")
    markets = [core.build_market(network, beta=2.5), core.build_market(core.example("karate"))]
    curves = core.curves([core.sweep(market) for market in markets])
    assert "v2.csv (edited), β = 2.5”" in curves.summary()
    assert "v2.csv (edited), β = 2.5" in " ".join(texts(to_svg(curves_chart(curves))))
