"""From bytes to lines, tokens and numbers, and the Lark grammars."""
