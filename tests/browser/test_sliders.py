import jupytext
import numpy as np
import pytest
from booksite import scenarios, sliders
from playwright.sync_api import expect
from scipy.optimize import linprog

import rentalbook as rb
from rentalbook._book.exchange import SHOP, THETAS, plan_with_theta
from rentalbook.display import number

from . import DESKTOP, PHONE
from .charts import assert_requests, drawn, extra_delays, frame, part, slide

STOCK, THETA = "Move the stock", "Slow loans in the first round"


def least_delay(theta, days=20):
    """For the shop, by a linear program in the denials that shares no code with the library."""
    lag = np.subtract.outer(np.arange(days), np.arange(days))
    lent, first, held, costs = [], [], [], []
    for each in SHOP.classes:
        mean = each.duration.longest
        lent.append((lag == mean) * 1.0 - (lag == 0))
        first.append((np.arange(days) < mean) * each.size / mean)
        held.append((lag >= 0) & (lag < mean))
        costs += [mean] * days
    nothing = np.zeros((days, days))
    result = linprog(
        costs,
        A_ub=np.block(
            [[-lent[0], nothing], [nothing, -lent[1]], [held[0] @ lent[0], held[1] @ lent[1]]]
        ),
        b_ub=np.concatenate([*first, SHOP.copies - held[0] @ first[0] - held[1] @ first[1]]),
        A_eq=[np.append(np.zeros(days), lent[1][:3].sum(axis=0))],
        b_eq=[theta - first[1][:3].sum()],
    )
    return result.fun


def test_the_stock_slider_starts_on_the_first_cell_and_shows_the_priority_flip(visit):
    page, chapter = visit("chapters/intro.html"), scenarios.defaults("intro")
    slider = page.get_by_label(STOCK, exact=True)
    expect(slider).to_have_attribute("aria-valuetext", f"{chapter['system'].copies:g} copies")
    for share, favoured, other in [(0.2, "fast", "slow"), (0.85, "slow", "fast")]:
        slider.fill(str(round(share * int(slider.get_attribute("max")))))
        copies = float(slider.get_attribute("aria-valuetext").split()[0])
        system = chapter["system"].with_copies(copies)
        expect(part(page, "summary")).to_contain_text(f"Favour {favoured} customers.")
        assert_requests(page, "plan", rb.solve(system), sliders.DAYS)
        denials = [drawn(page, "plan", name)["denied"].sum() for name in (favoured, other)]
        assert denials[0] < denials[1]
        excess = rb.compare(system, chapter["rules"]).percent_over_optimal
        assert extra_delays(page) == {
            name: f"+{number(excess[name], 1)}%" for name in chapter["rules"]
        }


def with_first_cell(monkeypatch, folder, name, cell):
    chapter = jupytext.reads(f"# Title\n\n```{{code-cell}}\n{cell}\n```", "md:myst")
    jupytext.write(chapter, folder / f"{name}.md", fmt="md:myst")
    monkeypatch.setattr(scenarios, "CHAPTERS", folder)


OTHER_SHOP = """
import rentalbook as rb
from rentalbook.paper import deterministic_system
system = deterministic_system(2, 5, n_fast=12, n_slow=10, copies=7.3)
rules = {"FCFS": rb.FCFS(), "full slow": rb.FullPriority("slow")}
"""


def test_the_stock_slider_follows_an_edit_to_the_first_cell(monkeypatch, tmp_path):
    with_first_cell(monkeypatch, tmp_path, "intro", OTHER_SHOP)
    data = sliders.stock()
    assert data["start"]["copies"] == "7.3"
    assert data["scenarios"]["7.3"]["rules"][1][1] == "too few copies"
    assert max(map(float, data["scenarios"])) == pytest.approx(12 + 10 * 2 / 5, abs=1)
    assert data["tallest"] == pytest.approx({"fast": 12 / 2, "slow": 10 / 5}, abs=0.011)


def test_the_stock_slider_refuses_a_first_cell_that_it_would_misreport(monkeypatch, tmp_path):
    with_first_cell(monkeypatch, tmp_path, "intro", OTHER_SHOP + "del rules['FCFS']")
    with pytest.raises(ValueError, match=r"intro\.md's first cell"):
        sliders.stock()


def test_the_theta_slider_shows_the_best_plan_for_each_theta(visit):
    page = visit("chapters/deterministic.html")
    summary = part(page, "summary")
    expect(summary).to_contain_text("One slow loan too many: 4 more days of delay.")
    expect(summary).to_contain_text("Denied later: 2 fast.")
    least = [least_delay(theta) for theta in THETAS]
    assert drawn(page, "delays", "delays")["dots"] == pytest.approx(least, abs=1e-3)
    for theta, delay in zip(THETAS, least, strict=True):
        slide(page, THETA, f"Θ = {theta}")
        assert_requests(page, "plan", plan_with_theta(theta), 10)
        assert drawn(page, "plan", "slow")["accepted"][:3].sum() == pytest.approx(theta, abs=1e-3)
        assert drawn(page, "delays", "delays")["ring"] == pytest.approx([delay], abs=1e-3)
        expect(summary).to_contain_text(f"The total delay is {delay:.0f} days.")
        assert ("this is θ*" in summary.text_content()) == (delay < min(least) + 1e-6)


@pytest.mark.parametrize("width", [PHONE, DESKTOP])
@pytest.mark.parametrize(("name", "label"), [("intro", STOCK), ("deterministic", THETA)])
def test_the_keyboard_moves_the_data_and_not_the_axes(visit, name, label, width):
    page = visit(f"chapters/{name}.html", "server", width)
    opening, summaries = frame(page), {part(page, "summary").text_content()}
    for key in ["ArrowLeft", "Home", "End"]:
        page.get_by_label(label, exact=True).press(key)
        summaries.add(part(page, "summary").text_content())
        assert frame(page) == opening
    assert len(summaries) == 4


def test_without_a_script_only_the_still_figure_shows(visit):
    page = visit("chapters/intro.html", java_script_enabled=False)
    expect(page.locator("#stock-slider")).to_have_count(1)
    expect(page.locator("#stock-slider")).to_be_hidden()
    expect(page.locator("article figure img").first).to_be_visible()
