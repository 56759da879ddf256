"""Formats in which a phrase may have gaps: Tiger XML, Negra export, discbracket and Alpino."""
