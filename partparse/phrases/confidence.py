# cython: boundscheck=True, wraparound=True
"""The chance that an English chunk, verb group or clause is right.

Each is a logistic regression on what the tagger and the parser doubted, and on a few shapes that
often go wrong. `scripts/models/fit_confidence.py` fits the weights, which are in `weights`.
"""

from math import exp

from partparse.phrases.arguments import Argument, Predicate
from partparse.phrases.flat import FlatParse
from partparse.phrases.verbs import VerbGroup


def probability(features: list[float], weights: list[float]) -> float:
    """Rounded to four places, as a bracket's confidence is. The last weight is the bias."""
    total = weights[len(features)]
    for index in range(len(features)):
        total += weights[index] * features[index]
    return int(9999.0 / (1.0 + exp(-total)) + 0.5) / 10000.0


def chunk_features(
    parse: FlatParse, start: int, end: int, head: int, first: int, last: int
) -> list[float]:
    """The features of a noun chunk in the sentence from `first` to `last`."""
    before, after = parse.classes[start - 1], parse.classes[end]
    bracket = _bracket_confidence(parse, start, end)
    has_conjunction = has_punctuation = False
    for position in range(start, end):
        has_conjunction |= parse.classes[position] == "CCONJ"
        has_punctuation |= parse.classes[position] == "PUNCT"
    return [
        bracket,
        bracket * bracket * bracket * bracket,
        bracket == 0.0,
        _tag_doubt(parse, start, end),
        _tag_doubt(parse, max(start - 1, first), start),
        _tag_doubt(parse, end, min(end + 1, last)),
        before in ("NOUN", "PROPN", "NUM", "ADJ", "SYM"),
        after in ("NOUN", "PROPN", "NUM", "SYM"),
        before == "CCONJ" and end > start + 1,
        parse.is_attached(end) and parse.tags[end] not in (",", "."),
        end > head + 1,
        parse.classes[start] == "NUM" and not parse.words[start].isalpha(),
        parse.classes[start] == "NUM" and ":" in parse.words[start],  # a time of day
        has_conjunction,
        has_punctuation,
        min(end - start, 8),
        end == last,
    ]


def verb_group_features(parse: FlatParse, group: VerbGroup) -> list[float]:
    phrase = parse.owners[group.verb]
    return [
        _tag_doubt(parse, group.start, group.end),
        parse.confidences[phrase],
        parse.labels[phrase] != "VP",
        not group.is_finite and parse.tags[group.start] != "TO",
        parse.tags[group.verb] == "VBN",
    ]


def clause_features(parse: FlatParse, predicate: Predicate, last: int) -> list[float]:
    group, subject, object = predicate.group, predicate.subject, predicate.object
    after = parse.classes[group.end]
    has_nothing_after = object is None and predicate.complement is None
    return [
        *verb_group_features(parse, group),
        subject is None and group.is_finite,
        subject is not None and not group.is_finite,
        _argument_doubt(parse, subject),
        subject is not None and group.start > subject.end and not predicate.shares_subject,
        object is not None,
        _argument_doubt(parse, object),
        object is not None and parse.classes[object.head] not in ("NOUN", "PROPN"),
        has_nothing_after and after in ("NOUN", "PROPN", "DET", "NUM", "ADJ", "WH"),
        _tag_doubt(parse, group.end, min(group.end + 1, last)),
    ]


def _argument_doubt(parse: FlatParse, argument: Argument | None) -> float:
    """How much the parser doubted the phrase that holds an argument's head."""
    return 1.0 - parse.confidences[parse.owners[argument.head]] if argument else 0.0


def _bracket_confidence(parse: FlatParse, start: int, end: int) -> float:
    """That of the noun phrase over just these tokens, or 0 if the parser built none."""
    bracket = parse.owners[end - 1]
    while bracket and parse.ends[bracket] == end:
        if parse.starts[bracket] == start and parse.labels[bracket] in ("NP", "WHNP"):
            return parse.confidences[bracket]
        bracket = parse.parents[bracket]
    return 0.0


def _tag_doubt(parse: FlatParse, start: int, end: int) -> float:
    """The highest chance that one of these tokens has a wrong tag, as its square root."""
    lowest = 1.0
    for position in range(start, end):
        lowest = min(lowest, parse.tag_confidences[position])
    doubt: float = (1.0 - lowest) ** 0.5
    return doubt
