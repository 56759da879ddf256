"""The tags and labels that a grammar knows, and what a mistyped one may have meant."""

import re
from collections.abc import Collection, Iterable

from partparse.grammar.file.notation import quote
from partparse.grammar.model import Grammar
from partparse.grammar.rules import WILDCARD, class_by_tag

# The habits of NLTK's notation: a repeat without braces, as in DT? or <JJ>*, or else <NN>.
_NLTK_STYLE = re.compile(r"<?(?P<name>\w[^<>]*?)>?(?P<repeat>[?*+])|<(?P<bracketed>.+)>")
_MIN_SIMILARITY = 0.4  # for a name to be suggested


class KnownNames:
    """The tags and classes of a grammar, and the phrase `labels` that its rules build.

    If the grammar has no `tags` line, any name could be a tag.
    """

    def __init__(self, grammar: Grammar, labels: Collection[str]) -> None:
        self._labels, self._any_tag = labels, not grammar.tags
        tags = class_by_tag(grammar.classes)
        self._known = {*grammar.tags, *tags, *grammar.classes, *labels}

    def is_suspect(self, name: str) -> bool:
        """Return whether a name seems mistyped, because it can match nothing that is known."""
        if name in self._known:
            return False
        if name.endswith(WILDCARD):
            stem = name.removesuffix(WILDCARD)
            return not (self._any_tag or any(known.startswith(stem) for known in self._known))
        differs_in_case = any(label.lower() == name.lower() for label in self._labels)
        return not self._any_tag or differs_in_case or bool(_NLTK_STYLE.fullmatch(name))

    def describe(self, names: Iterable[str]) -> str:
        """Say that these alternatives are unknown, with a hint for the first."""
        first, *_ = names = list(names)
        spelt = "/".join(map(quote, names))
        if self._any_tag:
            return f"no rule builds {spelt}, and it looks like no tag{self.hint(first)}"
        return f"{spelt} is not a tag, and no rule builds it{self.hint(first)}"

    def hint(self, name: str) -> str:
        """Return "; did you mean NP?" with the nearest known name, or "" if none is near."""
        from difflib import SequenceMatcher

        if name[-2:] in (".?", ".+"):
            return f"; did you mean {name[:-2]}{WILDCARD}?"
        if (match := _NLTK_STYLE.fullmatch(name)) and not name.endswith(WILDCARD):
            meant = match["bracketed"] or match["name"] + "{" + match["repeat"] + "}"
            return f"; did you mean {meant}?"
        if name.rstrip(",;") in self._known and name[-1] in ",;":
            return f"; elements are parted by spaces alone, so leave out the {name[-1]}"
        if "," in name and {*name.split(",")} <= self._known:
            return f"; alternatives are written {name.replace(',', '/')}"
        if name[:1] in ("!", "^", "~") and name[1:] in self._known:
            return f"; any other element is written [label!={name[1:]}]"
        if name in ("+", "&"):
            return "; elements are parted by spaces alone, and a repeat stands in braces: {+}"
        stem = name.removesuffix(WILDCARD).upper()[:40]

        def similarity(known: str) -> tuple[float, int]:
            ratio = SequenceMatcher(None, stem, known.upper()).ratio()
            is_anagram = sorted(stem) == sorted(known.upper())
            return max(ratio, 0.9 * is_anagram), -abs(len(known) - len(stem))

        best = max(sorted(self._known - {name}), key=similarity, default="")
        score, _ = similarity(best)
        words = name.lower().split() if self._looks_like_a_word(name) else []
        as_word = " ".join(f"[word={quote(word)}]" for word in words)
        if as_word and best.upper() != stem:
            return f"; a word is written {as_word}"
        if score < _MIN_SIMILARITY:
            return ""
        other = f", or the word {as_word}" if as_word and name.islower() else ""
        return f"; did you mean {quote(best)}{WILDCARD * name.endswith(WILDCARD)}{other}?"

    def _looks_like_a_word(self, name: str) -> bool:
        """Tell whether a name has small letters or those of another script, as no known one has."""
        is_plain = all(known.isascii() and known == known.upper() for known in self._known)
        is_word = not name.isascii() or name != name.upper()
        return is_plain and is_word and not name.endswith(WILDCARD)
