import numpy as np
import pytest
from playwright.sync_api import expect

import rentalbook as rb
from rentalbook.display import number
from rentalbook.paper import deterministic_system, geometric_system

from . import PHONE

PAGE = "chapters/explorer.html"


def slide(page, label, setting, reads):
    slider = page.get_by_label(label, exact=True)
    steps = slider.evaluate("slider => EXPLORER.controls[slider.name]")
    slider.fill(str(steps.index(setting)))
    expect(page.locator(".explorer-controls")).to_contain_text(f"{label} {reads}")


def choose(page, family, m_fast, n_fast, copies):
    """Set the controls, and return the system that they describe."""
    page.get_by_label("Durations", exact=True).select_option(label=family)
    slide(page, "Speed ratio", m_fast, f"{m_fast} : 10")
    slide(page, "Mix", n_fast, f"{n_fast} fast, {100 - n_fast} slow")
    slide(page, "Stock", copies, f"{copies} copies")
    if family == "geometric":
        return geometric_system(1 / m_fast, 1 / 10, n_fast, 100 - n_fast, copies)
    return deterministic_system(m_fast, 10, n_fast, 100 - n_fast, copies)


def drawn(page, chart):
    traces = page.locator(f"#explorer-{chart}").evaluate("chart => chart.data")
    return {trace["name"]: np.array(trace["y"]) for trace in traces}


def rows(page, table):
    return page.locator(f"#explorer-{table} tbody tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    )


@pytest.mark.parametrize(
    ("settings", "case"),
    [
        (("deterministic", 2, 50, 50), "Case III."),
        (("deterministic", 4, 60, 60), "Case II."),
        (("deterministic", 7, 50, 55), "Case I."),
        (("deterministic", 1, 40, 80), "Section 4.2.1"),
        (("deterministic", 9, 40, 60), "Section 4.2.3"),
        (("deterministic", 5, 80, 15), "does not apply"),
        (("geometric", 3, 20, 25), "does not apply"),
    ],
)
def test_controls_show_what_the_library_gives(visit, settings, case):
    page = visit(PAGE)
    system = choose(page, *settings)
    plan, compared = rb.solve(system), rb.compare(system)
    expect(page.locator("#explorer-case")).to_contain_text(case)

    requests, stock = drawn(page, "requests"), drawn(page, "stock")
    periods = len(stock["fast"])
    assert periods >= plan.last_denial
    assert plan.accepted[:periods].sum().sum() >= 94.99
    assert list(stock["stock"]) == [system.copies] * 2
    table = np.array(rows(page, "period-table"), dtype=float)
    columns = iter(table.T[1:])
    for name in system.names:
        for shown, flows in [
            (requests[f"{name}, accepted"], plan.accepted),
            (requests[f"{name}, denied"], plan.denied),
            (stock[name], plan.in_use_by_class),
        ]:
            assert shown == pytest.approx(flows[name].to_numpy()[:periods], abs=0.00501)
            assert list(next(columns)) == list(shown)

    labels = [
        "too few copies" if np.isnan(excess) else f"+{number(excess, 1)}%"
        for excess in compared.percent_over_optimal
    ]
    expected = zip(compared.index, map(number, compared.mean_delay), labels, strict=True)
    assert rows(page, "rule-table") == list(map(list, expected))
    expect(page.locator("#explorer-rules .bartext")).to_have_text(labels[1:])
    lengths = page.locator("#explorer-rules").evaluate("chart => chart.data[0].x")
    assert lengths == pytest.approx(list(compared.percent_over_optimal.fillna(0))[1:], abs=0.00501)


def test_things_to_try_turn_out_as_the_chapter_says(visit):
    page = visit(PAGE)
    for m_fast, case in enumerate(["III"] * 3 + ["II"] * 2 + ["I"] * 4, start=1):
        slide(page, "Speed ratio", m_fast, f"{m_fast} : 10")
        expect(page.locator("#explorer-case")).to_contain_text(f"Case {case}.")
        assert drawn(page, "requests")["slow, denied"].any() == (case != "III")

    choose(page, "deterministic", 2, 50, 50)
    stock = drawn(page, "stock")
    assert drawn(page, "requests")["fast, denied"][0] > 0
    assert stock["fast"][0] + stock["slow"][0] < 50

    for copies, best, worst in [(15, "fast", "slow"), (30, "slow", "fast")]:
        choose(page, "geometric", 2, 50, copies)
        delays = {name: float(d) for name, d, _ in rows(page, "rule-table")[1:] if d != "–"}
        assert delays[f"greedy {best}"] == min(delays.values())
        assert delays[f"greedy {worst}"] == max(delays.values())

    choose(page, "deterministic", 2, 50, 15)
    assert drawn(page, "requests")["slow, denied"][10:].any()


def test_the_keyboard_works_each_control_in_turn(visit):
    page = visit(PAGE)
    page.get_by_label("Durations", exact=True).press("ArrowDown")
    expect(page.locator("#explorer-case")).to_contain_text("durations are random")
    moved = {"Speed ratio": "3 : 10", "Mix": "40 fast, 60 slow", "Stock": "45 copies"}
    for label, reads in moved.items():
        page.keyboard.press("Tab")
        page.keyboard.press("ArrowLeft")
        expect(page.get_by_label(label, exact=True)).to_have_attribute("aria-valuetext", reads)


def test_a_phone_keeps_the_controls_beside_the_last_chart(visit):
    page = visit(PAGE, "server", PHONE, has_touch=True, is_mobile=True)
    page.locator("#explorer-rules").scroll_into_view_if_needed()
    stock = page.get_by_label("Stock", exact=True)
    expect(stock).to_be_in_viewport(ratio=1)
    stock.tap(position={"x": 2, "y": 15})
    expect(page.locator("#explorer-copies-value")).to_have_text("15 copies")
    expect(page.locator("#explorer-rules")).to_be_in_viewport()


def test_charts_follow_the_theme(visit):
    page = visit(PAGE)
    label = page.locator("#explorer-rules .ytick text").first
    light = label.evaluate("label => getComputedStyle(label).fill")
    page.emulate_media(color_scheme="dark")
    expect(label).not_to_have_css("fill", light)


def test_charts_fill_the_room_that_the_sidebar_leaves(visit):
    page = visit(PAGE)
    picture = page.locator("#explorer-requests svg").first
    narrow = picture.get_attribute("width")
    page.locator(".primary-toggle:visible").click()
    expect(picture).not_to_have_attribute("width", narrow)
