"""The grammar of the data language."""

from meshlint.text.grammar import Grammar

_NAMES = {"NUMBER": "a number", "INTEGER": "a whole number", "AMOUNT": "a number", "BYTE": "two hexadecimal digits"}
_NAMES |= {
    "HEX": "pairs of hexadecimal digits",
    "STRING": "a string in double quotes",
    "SET_NAME": "a set's name in single quotes",
}
_NAMES |= {"KIND": "an element such as `Cell:0`", "NONE": "", "MESH_NAME": "", "$END": "a blank"}
GRAMMAR = Grammar("meshlint.grammars", "inmost.lark", _NAMES, start="real")

MOST_REFUSALS = 200
"""Past this many different faults some content has failed, and more questions would only take time."""
