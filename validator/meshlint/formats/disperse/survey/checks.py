"""DisPerSE survey catalogue: the reader, and the rules in the order in which they run."""

from meshlint.core.rule import rules_in
from meshlint.formats.disperse.buffers import full_buffer
from meshlint.formats.disperse.shared_rules import FORTRAN_EXPONENT, NOT_A_NUMBER, SYNTAX
from meshlint.formats.disperse.survey import columns, rules
from meshlint.formats.disperse.survey.model import ROW_WIDTH, read

__all__ = ["RULES", "read"]

RULES = (SYNTAX, NOT_A_NUMBER, FORTRAN_EXPONENT, ROW_WIDTH, full_buffer, *rules_in(columns, rules))
