"""Faults that the readers of all four formats meet on their way."""

from meshlint.core.rule import Rule

SYNTAX = Rule(
    "disperse/syntax",
    "error",
    "syntax",
    "The header lines and section markers are as the format's grammar has them.",
    "DisPerSE says that the file cannot be read and then usually crashes.",
    "ANDFIELD\n14 12",
    "ANDFIELD\n[14 12]",
)
NOT_A_NUMBER = Rule(
    "disperse/not-a-number",
    "error",
    "value",
    "Every value is a number, and every index, count and flag a whole number. `nan` and `inf` are numbers.",
    "DisPerSE silently takes the leading digits, or 0, and crashes on an index such as `6.0`.",
    "1.5 NULL 2.5",
    "1.5 nan 2.5",
)
FORTRAN_EXPONENT = Rule(
    "disperse/fortran-exponent",
    "error",
    "value",
    "Exponents are written with `e`, not Fortran's `D`.",
    "DisPerSE silently drops the exponent in a field, and the rest of the data in a network.",
    "0.162563D+01",
    "0.162563e+01",
    fixable=True,
)
DIMENSIONS = Rule(
    "disperse/dimensions",
    "error",
    "value",
    "The number of dimensions is from 1 to 1,000.",
    "The width of every later row follows from it.",
    "ANDNET\n0",
    "ANDNET\n2",
)
