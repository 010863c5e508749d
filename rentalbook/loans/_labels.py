"""Customers' ids, and the names of groups and items."""

import re
from difflib import get_close_matches

import pandas as pd

from ._columns import as_text, distinct_texts, plain
from ._notes import Doubt

# "NA", "Nan" and "None" are not here: they may be somebody's id, or a group.
NO_LABEL = re.compile(r"|\\N|NULL|null|\(null\)|<NA>|NaN|nan|#?N/A|n/a|#NAME\?|#[A-Z/]+0?!")
# An id of 12 is saved as 12.0 by a program that read it as a float.
FLOAT_ID = re.compile(r"\d+\.0")
ROUNDED_ID = re.compile(r"\d[.,]\d+[Ee]\+\d+")


def read_labels(column: pd.Series, notes: list[str]) -> pd.Categorical:
    """Each row's label, if it has one. Labels with the same `label_key` get one spelling."""
    places, texts = distinct_texts(column)
    rounded = next(filter(ROUNDED_ID.fullmatch, texts), None)
    if rounded:
        doubt = (
            f"The {column.name} {rounded!r} looks like a long number that a spreadsheet "
            "has rounded, which merges different ones; export that column as text."
        )
        notes.append(Doubt(doubt))
    keys = pd.Series([label_key(text) for text in texts], dtype=object)
    codes, names = pd.factorize(keys)
    # The key would turn a "½" in a title into "1/2", so it is not always fit to show.
    shown = {}
    for key, text in zip(keys, texts, strict=True):
        if not text.isascii() and not plain(text, "NFC").isascii():
            shown[key] = plain(text, "NFC")
    spellings = pd.Index([shown.get(name, name) for name in names], dtype=object)
    return pd.Categorical.from_codes(codes[places], spellings)


def label_key(cell: object) -> str | None:
    """What labels are compared by, or None if the cell says that there is none."""
    text = plain(as_text(cell))
    if NO_LABEL.fullmatch(text):
        return None
    return text[:-2] if FLOAT_ID.fullmatch(text) else text


def find_item(items: pd.Series, wanted: object) -> str:
    """The item that `wanted` names. Case matters only where it tells two items apart."""
    name, known = label_key(wanted) or "", items.value_counts().index.tolist()
    folded = name.casefold()
    same = [each for each in known if plain(each).casefold() == folded]
    same = [each for each in same if plain(each) == name] or same
    if len(same) == 1:
        return same[0]
    spellings = {each.casefold(): each for each in known}
    near = same + [spellings[each] for each in get_close_matches(folded, spellings, 3)]
    near += [each for each in known if folded in each.casefold()]
    kind = "nearest" if near else "most borrowed"
    raise ValueError(
        f"the log has no usable loan of the item {wanted!r}; the {kind} are "
        f"{list(dict.fromkeys(near or known))[:5]}"
    )
