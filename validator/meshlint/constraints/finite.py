"""Coordinates that must be finite."""

from collections.abc import Callable

import numpy as np

from meshlint.arrays.types import Indices, Mask
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.wording import quote
from meshlint.text.tokens import Tokens


def finite_coordinates(
    tokens: Tokens, who: Callable[[int], str] | None = None, usable: Callable[[Indices], Mask] | None = None
) -> Findings:
    """No token is NaN or infinite. `who` names the owner of a token; `usable` masks the tokens to report."""
    items = tokens.beyond(np.finfo(float).max)

    def describe(item: int) -> Finding:
        coordinate = f"the coordinate {quote(tokens.word(item))}"
        message = f"{who(item)} has {coordinate}, which is not finite" if who else f"{coordinate} is not finite"
        return Finding(message, tokens.place(item))

    return fold(items[usable(items)] if usable else items, describe)
