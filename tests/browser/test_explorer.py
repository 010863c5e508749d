import re

import numpy as np
import pytest
from booksite import scenarios
from playwright.sync_api import expect

import rentalbook as rb
from rentalbook.display import number
from rentalbook.paper import deterministic_system, geometric_system

from . import DESKTOP, PHONE
from .charts import assert_bars, assert_requests, drawn, extra_delays, frame, part, slide

PAGE = "chapters/explorer.html"
RANDOM, FIXED = "geometric", "fixed"
DAYS = 30


def choose(page, family, m_fast, n_fast, copies):
    """Set the controls, and return the system that they describe."""
    page.get_by_label("Durations", exact=True).select_option(label=family)
    slide(page, "Ratio", f"{m_fast} : 10")
    slide(page, "Mix", f"{n_fast} fast, {100 - n_fast} slow")
    slide(page, "Stock", f"{copies} copies")
    if family == RANDOM:
        return geometric_system(1 / m_fast, 1 / 10, n_fast, 100 - n_fast, copies)
    return deterministic_system(m_fast, 10, n_fast, 100 - n_fast, copies)


def pick(page, rule):
    page.get_by_role("radio", name=rule).check()


def rows(page, table):
    return part(page, table).evaluate(
        "table => [...table.tBodies[0].rows].map(row => [...row.cells].map(c => c.textContent))"
    )


def denied(page, box):
    """The days on which anyone is denied."""
    bars = (drawn(page, box, name)["denied"] for name in ("fast", "slow"))
    return {int(index) + 1 for each in bars for index in np.flatnonzero(each)}


def assert_plan(page, box, plan):
    assert_requests(page, box, plan, DAYS)
    columns = iter(np.array(rows(page, f"{box}-table"), dtype=float).T[1:])
    for name in plan.system.names:
        share = 100 * plan.in_use_by_class[name] / plan.system.copies
        assert_bars(drawn(page, box, "held")[name], share, DAYS, within=0.501)
        assert_bars(next(columns), plan.accepted[name], DAYS)
        assert_bars(next(columns), plan.denied[name], DAYS)
        assert_bars(next(columns), share, DAYS, within=0.501)


@pytest.mark.parametrize(
    ("settings", "case", "favoured", "rule"),
    [
        ((FIXED, 2, 50, 50), "Case III", "slow customers", rb.FullPriority("fast")),
        ((FIXED, 4, 50, 50), "Case II", "slow customers", rb.GreedyPriority("slow")),
        ((FIXED, 9, 50, 50), "Case I", "neither class", rb.FCFS()),
        ((FIXED, 9, 30, 70), "many slow", "slow customers", rb.FullPriority("slow")),
        ((FIXED, 3, 50, 15), None, "fast customers", rb.GreedyPriority("fast")),
        ((RANDOM, 2, 70, 25), None, "slow customers", rb.GreedyPriority("fast")),
    ],
    ids=str,
)
def test_controls_show_what_the_library_gives(visit, settings, case, favoured, rule):
    page = visit(PAGE)
    system = choose(page, *settings)
    pick(page, str(rule))
    assert_plan(page, "optimal", (rb.deterministic.optimal_plan if case else rb.solve)(system))
    assert_plan(page, "rule", rb.evaluate(system, rule))

    compared = rb.compare(system)
    delays, excess = compared.mean_delay, compared.percent_over_optimal.drop("optimal")
    assert dict(rows(page, "delays")) == delays.map(number).to_dict()
    assert extra_delays(page) == {
        name: "too few copies" if np.isnan(percent) else f"+{number(percent, 1)}%"
        for name, percent in excess.items()
    }
    widths = page.locator(".bar").evaluate_all("all => all.map(e => parseFloat(e.style.width))")
    assert widths == pytest.approx(list(excess.fillna(0).clip(upper=150) / 1.5), abs=0.05)

    summary = part(page, "summary").text_content()
    savings = (100 * (1 - delays / delays["FCFS"])).dropna().map(lambda saved: round(saved))
    assert summary.startswith(f"Favour {favoured}.")
    assert f"The optimal plan saves {savings['optimal']}%" in summary
    if favoured != "neither class":
        assert f"{favoured.split()[0]}” saves {savings.drop('optimal').max()}%" in summary
    assert re.search(rf"This is .*{case}\b", summary) if case else "This is" not in summary


def test_the_controls_start_on_the_first_cell(visit):
    page, cell = visit(PAGE), scenarios.defaults("explorer")
    starts = {
        "Ratio": "{m_fast} : {m_slow}",
        "Mix": "{n_fast} fast, {n_slow} slow",
        "Stock": "{copies} copies",
    }
    for label, reads in starts.items():
        control = page.get_by_label(label, exact=True)
        expect(control).to_have_attribute("aria-valuetext", reads.format(**cell))


def test_things_to_try_turn_out_as_the_chapter_says(visit):
    page = visit(PAGE)
    summary = part(page, "summary")
    choose(page, RANDOM, 3, 50, 30)
    expect(summary).to_contain_text("Favour slow")
    assert extra_delays(page)["greedy slow"] == "+0.0%"
    slide(page, "Stock", "25 copies")
    expect(summary).to_contain_text("Favour fast")
    slide(page, "Stock", "15 copies")
    assert extra_delays(page)["greedy fast"] == "+0.0%"
    assert float(extra_delays(page)["greedy slow"][:-1]) > 100

    slide(page, "Stock", "35 copies")
    expect(summary).to_contain_text("No need to choose")
    assert not denied(page, "optimal")
    choose(page, FIXED, 3, 50, 60)
    assert denied(page, "optimal")

    choose(page, FIXED, 4, 50, 50)
    pick(page, "greedy slow")
    held = drawn(page, "optimal", "held")
    assert held["fast"][0] + held["slow"][0] < 50
    assert denied(page, "optimal") == {1, 2, 3, 4}
    assert min(denied(page, "rule")) == 3
    assert 10 in denied(page, "rule")
    extra = {name: float(label[:-1]) for name, label in extra_delays(page).items()}
    assert (min(extra, key=extra.get), max(extra, key=extra.get)) == ("full slow", "greedy slow")

    for m_fast, case in enumerate(["III"] * 2 + ["II"] * 2 + ["I"] * 4, start=2):
        slide(page, "Ratio", f"{m_fast} : 10")
        expect(summary).to_contain_text(f"Case {case},")
        assert drawn(page, "optimal", "slow")["denied"].any() == (case != "III")

    choose(page, FIXED, 4, 50, 20)
    expect(summary).not_to_contain_text("This is")
    assert max(denied(page, "optimal")) > 20


def test_a_rule_that_the_stock_cannot_honour_has_no_plan(visit):
    page = visit(PAGE)
    pick(page, "full slow")
    slide(page, "Stock", "15 copies")
    expect(part(page, "rule-title")).to_have_text("Full slow: too few copies")
    assert part(page, "rule").locator("[data-layer] rect").count() == 0


@pytest.mark.parametrize("width", [PHONE, DESKTOP])
def test_axes_keep_still_and_hold_the_tallest_bars(visit, width):
    page = visit(PAGE, width=width)
    opening = frame(page)
    for settings in [(FIXED, 2, 70, 80), (FIXED, 4, 50, 50), (RANDOM, 9, 30, 15)]:
        choose(page, *settings)
        assert frame(page) == opening
        tops = page.locator("[data-layer] rect").evaluate_all(
            "bars => bars.map(bar => bar.y.baseVal.value)"
        )
        assert min(tops) > 24


def test_the_keyboard_works_each_control_in_turn(visit):
    page = visit(PAGE)
    choose(page, RANDOM, 3, 50, 30)
    family = page.get_by_label("Durations", exact=True)
    family.press("ArrowDown")
    expect(family.locator(":checked")).to_have_text(FIXED)
    moved = {"Ratio": "2 : 10", "Mix": "40 fast, 60 slow", "Stock": "25 copies"}
    for label, reads in moved.items():
        page.keyboard.press("Tab")
        page.keyboard.press("ArrowLeft")
        expect(page.get_by_label(label, exact=True)).to_have_attribute("aria-valuetext", reads)
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowUp")
    expect(part(page, "rule-title")).to_have_text("Greedy slow")


def test_a_phone_keeps_the_controls_beside_the_last_chart(visit):
    page = visit(PAGE, "server", PHONE, has_touch=True, is_mobile=True)
    part(page, "rule").scroll_into_view_if_needed()
    stock = page.get_by_label("Stock", exact=True)
    expect(stock).to_be_in_viewport(ratio=1)
    stock.tap(position={"x": 2, "y": 15})
    expect(stock).to_have_attribute("aria-valuetext", "15 copies")
    expect(part(page, "rule")).to_be_in_viewport()


def test_charts_follow_the_theme_and_the_room_that_the_sidebar_leaves(visit):
    page = visit(PAGE)
    chart = part(page, "optimal").locator("svg").first
    narrow = chart.get_attribute("width")
    page.locator(".primary-toggle:visible").click()
    expect(chart).not_to_have_attribute("width", narrow)
    expect(chart).to_have_css("filter", "none")
    page.emulate_media(color_scheme="dark")
    expect(chart).not_to_have_css("filter", "none")
