import matplotlib.pyplot as plt
import pytest

import rentalbook as rb
from rentalbook import paper, plots
from rentalbook.display import table

PLAN = rb.solve(paper.deterministic_system(4, 10))


@pytest.fixture
def ax():
    yield plt.subplots()[1]
    plt.close("all")


def test_the_bars_add_up_to_the_requests(ax):
    assert plots.requests(PLAN, periods=20, ax=ax) is ax
    heights = sum(bar.get_height() for bar in ax.patches)
    assert heights == pytest.approx(PLAN.requests.sum().sum())


def test_the_stock_picture_shows_every_copy_period(ax):
    plots.stock(PLAN, periods=30, ax=ax)
    assert ax.patches[-1].get_data().values.sum() == pytest.approx(4 + 10)


def test_only_a_plan_can_be_drawn(ax):
    runs = rb.simulate(PLAN.system.scaled(10), rb.FCFS(), runs=2)
    with pytest.raises(TypeError, match="must be a Plan"):
        plots.stock(runs, ax=ax)


@pytest.mark.parametrize("name", [r"$\nope$ a month", "_hidden", "<b>bold</b>"])
def test_class_names_stay_text(name, ax):
    system = rb.RentalSystem([rb.CustomerClass(name, 2, rb.Duration.deterministic(2))], 1)
    plots.requests(rb.solve(system), ax=ax).figure.canvas.draw()
    shown = [text.get_text().replace(r"\$", "$") for text in ax.get_legend().get_texts()]
    assert shown == [f"{name}, accepted", f"{name}, denied"]
    assert "<b>" not in table(rb.compare(system))._repr_html_()
