"""The tags and labels that a grammar knows, and what a mistyped one may have meant."""

import re
from collections.abc import Collection, Iterable

from partparse.grammar.file.notation import quote
from partparse.grammar.model import Grammar
from partparse.grammar.rules import WILDCARD

_BARE_REPEAT = re.compile(r"<?(\w[^<>]*?)>?([?*+])|<(.+)>")


class Names:
    """Without a `tags` line, any name could be a tag."""

    def __init__(self, grammar: Grammar, labels: Collection[str]) -> None:
        self._labels, self._any_tag = labels, not grammar.tags
        tags = (tag for own in grammar.classes.values() for tag in own)
        self._known = {*grammar.tags, *tags, *grammar.classes, *labels}

    def is_suspect(self, name: str) -> bool:
        if name in self._known:
            return False
        if name.endswith(WILDCARD):
            stem = name.removesuffix(WILDCARD)
            return not (self._any_tag or any(known.startswith(stem) for known in self._known))
        twin = any(label.lower() == name.lower() for label in self._labels)
        return not self._any_tag or twin or bool(_BARE_REPEAT.fullmatch(name))

    def describe(self, names: Iterable[str]) -> str:
        first, *_ = names = list(names)
        spelt = "/".join(map(quote, names))
        if self._any_tag:
            return f"no rule builds {spelt}, and it looks like no tag{self.hint(first)}"
        return f"{spelt} is not a tag, and no rule builds it{self.hint(first)}"

    def hint(self, name: str) -> str:
        """The nearest known name, as a question to follow a cause."""
        from difflib import SequenceMatcher

        if name[-2:] in (".?", ".+"):
            return f"; did you mean {name[:-2]}{WILDCARD}?"
        if (found := _BARE_REPEAT.fullmatch(name)) and not name.endswith(WILDCARD):
            return f"; did you mean {found[3] or f'{found[1]}{{{found[2]}}}'}?"
        stem = name.removesuffix(WILDCARD).upper()[:40]

        def likeness(known: str) -> tuple[float, int]:
            ratio = SequenceMatcher(None, stem, known.upper()).ratio()
            swapped = sorted(stem) == sorted(known.upper())
            return max(ratio, 0.9 * swapped), -abs(len(known) - len(stem))

        best = max(sorted(self._known - {name}), key=likeness, default="")
        if likeness(best)[0] < 0.4:
            return ""
        return f"; did you mean {quote(best)}{WILDCARD * name.endswith(WILDCARD)}?"
