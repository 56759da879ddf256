"""What each relation of Universal Dependencies means for phrases. Nothing here knows a language."""

from collections.abc import Collection, Sequence
from enum import IntEnum


class Layer(IntEnum):
    """The phrases that a word can head, from the innermost out.

    The odd number above a layer is for a coordination of such phrases.
    """

    BASE = 0  # (NP the old house)
    MODIFIER = 2  # (NP (NP the house) (PP on the hill))
    CASE = 4  # (PP in (NP the house))
    PREDICATE = 6  # (VP has sold (NP the house))
    SUBJECT = 8  # (S (NP she) (VP left))
    MARKER = 10  # (SBAR because (S she left))
    SENTENCE = 12  # (S (S she left) (S he said))


_RELATIONS_OF_LAYER = {
    Layer.BASE: "det amod nummod clf compound flat fixed goeswith nmod:poss nmod:desc",
    Layer.MODIFIER: "nmod acl appos conj",
    Layer.CASE: "case",
    Layer.PREDICATE: "obj iobj obl xcomp ccomp advcl advmod aux cop expl "
    "discourse orphan reparandum dep cc punct root",
    Layer.SUBJECT: "nsubj csubj expl:subj dislocated vocative",
    Layer.MARKER: "mark",
    Layer.SENTENCE: "parataxis list",
}
# The phrase of its head that a dependent joins.
LAYERS = {name: layer for layer, names in _RELATIONS_OF_LAYER.items() for name in names.split()}

# These words get no phrase of their own.
FUNCTION_WORDS = frozenset({"case", "mark", "aux", "cop", "det", "clf", "compound", "expl", "cc"})
NAME_PARTS = frozenset({"flat", "fixed", "goeswith"})
# A noun phrase with one of these relations to a predicate says when, where or how.
ADVERBIALS = frozenset({"obl", "nmod", "advmod", "advcl"})

_VERSION_1 = {
    "dobj": "obj",
    "nsubjpass": "nsubj",
    "csubjpass": "csubj",
    "auxpass": "aux",
    "neg": "advmod",
    "name": "flat",
    "foreign": "flat",
    "mwe": "fixed",
    "remnant": "orphan",
}
# Stanford's and spaCy's English schemes share most names with UD, but their prepositions are heads.
_PREPOSITION_AS_HEAD = frozenset({"prep", "pobj", "pcomp"})
_MIN_UNIVERSAL_SHARE = 0.9

_ARGUMENTS = frozenset({"nsubj", "obj", "iobj", "obl", "nmod", "nmod:poss", "appos", "expl:subj"})
_CLAUSES = frozenset({"csubj", "ccomp", "xcomp", "advcl", "acl"})
_OF_NOUNS = frozenset({"det", "amod", "nummod", "clf", "compound", "nmod:poss", "nmod", "acl"})
_OF_VERBS = frozenset({"nsubj", "csubj", "obj", "iobj", "obl", "ccomp", "xcomp", "advcl", "aux"})
_LABEL_OF_UPOS = {
    **dict.fromkeys(("NOUN", "PROPN", "PRON", "NUM"), "NP"),
    **dict.fromkeys(("VERB", "AUX"), "VP"),
    "ADJ": "ADJP",
    "ADV": "ADVP",
}


def universal_relation(name: str) -> str:
    """Return the key of `LAYERS` for a relation: "obl:tmod" gives "obl". Unknown ones give ""."""
    if name in LAYERS:
        return name
    base = name.lower().partition(":")[0]
    return base if base in LAYERS else _VERSION_1.get(base, "")


def are_universal(names: Sequence[str]) -> bool:
    """Tell whether a sample of relations is from Universal Dependencies, version 1 or 2."""
    known = sum(bool(universal_relation(name)) for name in names)
    return known >= _MIN_UNIVERSAL_SHARE * len(names) and _PREPOSITION_AS_HEAD.isdisjoint(names)


def phrase_label(upos: str, relation: str, dependents: Collection[str]) -> str:
    """Return the label of a word's innermost phrase, or "" if it needs none.

    Its use counts where its part of speech misleads or says nothing: "the rich" is an NP.
    `dependents` holds the relations of its dependents.
    """
    label = _LABEL_OF_UPOS.get(upos, "")
    if label == "VP" and "det" in dependents and _OF_VERBS.isdisjoint(dependents):
        return "NP"
    if label in ("NP", "VP"):
        return label
    is_modified = not _OF_NOUNS.isdisjoint(dependents)
    if label == "ADJP":
        return "NP" if relation in _ARGUMENTS or "det" in dependents else label
    if label == "ADVP":
        is_nominal = relation in ("nsubj", "obj") or (is_modified and "advmod" not in relation)
        return "NP" if is_nominal else label
    if (relation in _ARGUMENTS or is_modified) and "obj" not in dependents:
        return "NP"
    if "cop" in dependents or relation == "amod":
        return "ADJP"
    if relation in _CLAUSES or not _OF_VERBS.isdisjoint(dependents):
        return "VP"
    if relation == "advmod":
        return "" if upos == "PART" and not dependents else "ADVP"
    return "NP" if upos in ("SYM", "X") or dependents else ""
