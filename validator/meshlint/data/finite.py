"""Coordinates that must be finite."""

import numpy as np

from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.wording import quote
from meshlint.text.tokens import Tokens


def finite_coordinates(tokens: Tokens) -> Findings:
    """No token is NaN or infinite. This is for coordinates outside a mesh, which has a rule of its own."""

    def describe(item: int) -> Finding:
        hint = "look for a division by zero or an unset value in the program that wrote it"
        return Finding(f"the coordinate {quote(tokens.word(item))} is not finite", tokens.place(item), hint=hint)

    return fold(tokens.beyond(np.finfo(float).max), describe)
