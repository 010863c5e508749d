from booksite.markup import keep_punctuation_with_maths
from docutils import nodes


def test_the_full_stop_that_joins_a_formula_is_its_own():
    parts = [nodes.strong("", "One"), nodes.Text("."), nodes.math("", "x"), nodes.Text(".")]
    paragraph = nodes.paragraph("", "", *parts)
    keep_punctuation_with_maths(None, paragraph)
    assert paragraph.astext() == "One.x."
