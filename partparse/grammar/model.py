"""The public `Grammar` class."""

import os

from partparse.grammar.content import GrammarData
from partparse.grammar.file.writer import write_grammar


class Grammar(GrammarData):
    """A grammar, as `learn` returns it. Only `save` and `theta` are public."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the rule file. If that fails, an earlier file at `path` stays whole."""
        write_grammar(self, path)

    def __repr__(self) -> str:
        return f"<Grammar {self.method}, θ = {self.theta:g}, {len(self.rules)} rules>"
