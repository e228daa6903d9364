"""Makes small input take the ways that are meant for large input."""

import sys

from meshlint.formats import registry

AS_IF_LARGE = {
    "FEW": 0,
    "BLOCK": 3,
    "LONG_BLOCK": 32,
    "LONGEST_BLOCK": 64,
    "_MANY_CELLS": 0,
    "SHORTEST_STRETCH": 0,
    "_only_descends": lambda _: False,
    "processors": lambda: 2,
}


def treat_as_large(patch):
    registry.rules()
    unused = set(AS_IF_LARGE)
    for module in [module for name, module in sys.modules.items() if name.startswith("meshlint.")]:
        for name in AS_IF_LARGE.keys() & vars(module).keys():
            patch.setattr(module, name, AS_IF_LARGE[name])
            unused.discard(name)
    assert not unused
