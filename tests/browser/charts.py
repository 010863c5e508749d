"""Work a widget's controls, and read its charts as a reader does: against their axes."""

import numpy as np
import pytest
from playwright.sync_api import expect

READ = """svg => {
  const [low, high] = [...svg.querySelectorAll("[data-tick]")];
  const perPixel =
    (high.dataset.tick - low.dataset.tick) / (low.y1.baseVal.value - high.y1.baseVal.value);
  const level = (y) => +low.dataset.tick + (low.y1.baseVal.value - y) * perPixel;
  const layers = [...svg.querySelectorAll("[data-layer]")].map((layer) => [
    layer.dataset.layer,
    [...layer.children].map((bar) => bar.height.baseVal.value * perPixel),
  ]);
  const levels = (dots) => [...svg.querySelectorAll(dots)].map((dot) => level(dot.cy.baseVal.value));
  return { ...Object.fromEntries(layers), dots: levels("circle:not(.chosen)"), ring: levels(".chosen") };
}"""  # noqa: E501


def part(page, name):
    return page.locator(f".widget [data-part='{name}']")


def slide(page, label, reads):
    slider = page.get_by_label(label, exact=True)
    steps = slider.evaluate("e => Controls.data[e.closest('.widget').id].controls[e.name]")
    slider.fill(str([words for _, words in steps].index(reads)))
    expect(part(page, "controls")).to_contain_text(f"{label} {reads}")


def drawn(page, box, chart):
    layers = part(page, box).locator(f"[data-chart='{chart}']").evaluate(READ)
    return {name: np.array(values) for name, values in layers.items()}


def assert_bars(bars, flows, days, within=0.00501):
    expected = flows.reindex(range(1, days + 1), fill_value=0).to_numpy()
    assert np.pad(bars, (0, days - len(bars))) == pytest.approx(expected, abs=within)


def assert_requests(page, box, plan, days):
    for name in plan.system.names:
        bars = drawn(page, box, name)
        assert_bars(bars["accepted"], plan.accepted[name], days)
        assert_bars(bars["denied"], plan.denied[name], days)


def extra_delays(page):
    """Each policy's label, by its name."""
    rules = part(page, "rules")
    names, labels = (rules.locator(each).all_text_contents() for each in (".name", ".value"))
    return dict(zip(names, labels, strict=True))


def frame(page):
    """Where every axis and tick is, measured from the top of the widget."""
    return page.locator(".widget").evaluate(
        """widget => [...widget.querySelectorAll("svg line")].map(line => [
          line.outerHTML,
          Math.round(line.getBoundingClientRect().top - widget.getBoundingClientRect().top),
        ])"""
    )
