"""An invented log to practise on."""

import math
import random
from datetime import date, timedelta

import pandas as pd

MEMBERS, DAYS, RENEWAL = 240, 730, 14
OPENING = date(2024, 1, 1)
STEADY = ("Backgammon", "Chess", "Dominoes", "Go", "Ludo", "Mahjong", "Mancala", "Skittles")
LAUNCH, LAUNCH_DAY, LAUNCH_BORROWERS = "Harbour Lights", 425, 60


def example_log() -> pd.DataFrame:
    """Two years of an imaginary library of board games, the same on every machine.

    The columns are `Card`, `Game`, `Checked out` and `Returned`. Half the customers keep a game
    for about five days and half for about eighteen. "Harbour Lights" is launched in the second
    year; demand for the rest is steady. Renewals are rows of their own, and three rows are faulty.
    """
    # Unlike NumPy's draws, this stream never changes. The seed keeps the chapter's orders clear
    # of a tie between two stocks, which a simulation could settle either way.
    uniform = random.Random(8).random

    def exponential(mean: float) -> float:
        return -mean * math.log(1 - uniform())

    rows = []
    for member in range(MEMBERS):
        habit = 18 if member % 2 else 5
        loans = [(game, int(DAYS * uniform())) for game in STEADY if uniform() < 0.6]
        if member < LAUNCH_BORROWERS:
            loans.append((LAUNCH, LAUNCH_DAY + int(exponential(20))))
        for game, out in loans:
            back = out + max(round(exponential(habit / 2) + exponential(habit / 2)), 1)
            for day in range(out, back, RENEWAL):
                dates = (str(OPENING + timedelta(d)) for d in (day, min(day + RENEWAL, back)))
                rows.append([f"M{member:03}", game, *dates])
    rows.sort(key=lambda row: row[2])
    rows[70][3] = rows[700][3] = ""
    rows[300][2] = rows[300][2][:7]
    return pd.DataFrame(rows, columns=["Card", "Game", "Checked out", "Returned"])
