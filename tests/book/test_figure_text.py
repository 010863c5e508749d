"""A figure's text form changes when its data do, and not when only their last bits do."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from nbval_sampling import agree

from rentalbook import plots
from rentalbook._book.text_form import describe

KINDS = {
    "line": lambda ax, x, y, **label: ax.plot(x, y, **label),
    "log line": lambda ax, x, y, **label: ax.loglog(x, y, **label),
    "bars": lambda ax, x, y, **label: ax.bar(x, y, **label),
    "sideways bars": lambda ax, x, y, **label: ax.barh(x, y, **label),
    "area": lambda ax, x, y, **label: ax.fill_between(x, y, **label),
    "sideways area": lambda ax, x, y, **label: ax.fill_betweenx(x, y, **label),
    "stairs": lambda ax, x, y, **label: ax.stairs(y, np.append(0, x), fill=True, **label),
    "points": lambda ax, x, y, **label: ax.scatter(x, y, **label),
    "error bars": lambda ax, x, y, **label: ax.errorbar(x, y, 0.1, **label),
    "image": lambda ax, x, y, **label: ax.imshow(np.outer(x, y), **label),
}
FAULTS = {
    "scaled": lambda x, a, b: (x, 1.01 * a, b),
    "stretched": lambda x, a, b: (1.01 * x, a, b),
    "reversed": lambda x, a, b: (x, a[::-1], b),
    "mirrored": lambda x, a, b: (x, a.max() + a.min() - a, b),
    "a period late": lambda x, a, b: (x, np.roll(a, 1), b),
    "swapped": lambda x, a, b: (x, b, a),
    "missing": lambda x, a, b: (x, a, None),
}


def data(points):
    x = np.arange(1.0, points + 1)
    # Multiples of 1/32 sit exactly on rounding boundaries.
    return x, (x**2 + 2) / 32, 3 / x


def text(kind, x, a, b, standard_error=None, labelled=True):
    ax = Figure().subplots()
    for label, y in {"a": a, "b": b}.items():
        if y is not None:
            drawn = KINDS[kind](ax, x, y, **({"label": label} if labelled else {}))
            if standard_error is not None:
                plots.sampled(drawn, standard_error)
    return describe(ax.figure)


@pytest.mark.parametrize("points", [4, 23])
@pytest.mark.parametrize("kind", KINDS)
def test_every_fault_changes_the_text_and_noise_does_not(kind, points):
    x, a, b = data(points)
    right = text(kind, x, a, b)
    assert [name for name, f in FAULTS.items() if agree(right, text(kind, *f(x, a, b)))] == []
    for noise in (1 - 1e-12, 1 + 1e-12):
        assert text(kind, x * noise, a * noise, b / noise) == right


@pytest.mark.parametrize("kind", ["line", "bars", "area"])
def test_unlabelled_series_are_told_apart(kind):
    x, a, b = data(9)
    assert text(kind, x, a, b, labelled=False) != text(kind, x, b, a, labelled=False)


def test_a_series_of_rounding_errors_reads_as_zero():
    x, a, _ = data(23)
    assert text("line", x, a, 1e-13 * np.sin(x)) == text("line", x, a, 0 * x)


def test_the_text_is_readable():
    ax = Figure().subplots()
    ax.barh(["Ada", "Bea"], [2, 1 / 3], label="wait")
    ax.axvspan(1, 2, color="red")
    ax.set(title="Who waits", xlabel="days")
    ax.legend()
    assert describe(ax.figure).splitlines() == [
        "Figure",
        "panel 'Who waits'",
        "  x axis: 'days'",
        "  y axis: ticks 'Ada', 'Bea'",
        "  bars 'wait': y 0, 1; x 2, 0.333",
        "  shape #ff0000: x 1, 2; y 0, 1",
        "legend: 'wait'",
    ]


@pytest.mark.parametrize("points", [4, 23])
@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "image"])
def test_sampled_data_may_move_by_their_error_and_no_more(kind, points):
    x, a, b = data(points)
    error = 0.002
    stored = text(kind, x, a, b, error)
    moved = text(kind, x, a + 3 * error, b - 3 * error, 1.2 * error)
    assert moved != stored
    assert agree(stored, moved)
    assert not agree(stored, text(kind, x, a + 20 * error, b, error))
    assert not agree(stored, text(kind, x, b, a, error))


def test_sampled_refuses_what_it_cannot_mark():
    ax = Figure().subplots()
    with pytest.raises(TypeError, match="one line"):
        plots.sampled(ax.plot(np.eye(2)), 0.1)
    with pytest.raises(ValueError, match="each of the 3 points"):
        plots.sampled(ax.plot([1, 2, 3]), [0.1, 0.2])
    with pytest.raises(ValueError, match="zero or more"):
        plots.sampled(ax.plot([1, 2, 3]), -1)
