"""Fragments, lists, exclamations, headlines and commands, made from the phrases of whole sentences.

Reviews, tickets and notes are full of these, and the text that is free to use has few.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from random import Random

from partparse import Token, Tree

Node = Tree | Token
# The probability of each variant, for a tree that has a phrase for it.
_FRAGMENT, _DESCRIPTION, _LIST, _EXCLAMATION = 0.04, 0.08, 0.07, 0.03
_COMMAND, _NO_SUBJECT, _HEADLINE = 0.1, 0.06, 0.06
_SHORT_CLAUSE = 0.6
_LONGEST = 12  # tokens of a phrase that is used
_STOPS = (".", ".", "!", "", "")
_CAPITALISED = 0.8  # the share of the variants
_ARTICLES, _AUXILIARIES = ("a", "an", "the"), ("is", "are", "was", "were", "has", "have", "had")


def with_fragments(trees: Iterable[Tree], random: Random) -> Iterator[Tree]:
    """Yield each tree, and sometimes variants of its phrases as sentences of their own."""
    recent: deque[Tree] = deque(maxlen=4)  # descriptions, for lists
    for tree in trees:
        yield tree
        for phrase in _variants(tree, recent, random):
            stop = random.choice(_STOPS)
            is_capitalised = random.random() < _CAPITALISED
            phrase = _capitalised(phrase) if is_capitalised else phrase
            children = [*phrase.children, Token(stop, ".")] if stop else phrase.children
            yield Tree("TOP", [Tree(phrase.label, children)])


def _variants(tree: Tree, recent: deque[Tree], random: Random) -> Iterator[Tree]:
    def sometimes(probability: float, phrases: Iterable[Tree]) -> list[Tree]:
        """Return one of the phrases with this probability, or none."""
        found = list(phrases) if random.random() < probability else []
        return [random.choice(found)] if found else []

    phrases = [node for node in tree.walk() if isinstance(node, Tree)][1:]
    short = [p for p in phrases if 1 < len(p.tokens()) <= _LONGEST]
    inner = [phrase for phrase in short if phrase.tokens()[-1].tag != "."]
    descriptions = [_without_articles(phrase) for phrase in inner if _is_description(phrase)]
    recent.extend(descriptions[:1])
    yield from sometimes(_FRAGMENT, (p for p in inner if p.label in ("NP", "PP", "ADJP")))
    yield from sometimes(_DESCRIPTION, descriptions)
    if descriptions and len(recent) > 2 and random.random() < _LIST:
        items = random.sample(recent, random.choice((2, 2, 3)))
        yield Tree("FRAG", [node for item in items for node in (item, Token(",", ","))][:-1])
    for phrase in sometimes(_EXCLAMATION, filter(_is_indefinite, inner)):
        yield Tree("FRAG", [Tree("WHNP", [Token("what", "WP")]), phrase])
    for phrase in sometimes(_COMMAND, (p for p in inner if _is_verb_phrase(p, "VB"))):
        yield Tree("S", [phrase])  # "(to) check the oil"
    for phrase in sometimes(_NO_SUBJECT, (p for p in inner if _is_verb_phrase(p, "VBZ", "VBD"))):
        yield Tree("S", [phrase])  # "(it) works as described"
    for clause in sometimes(_HEADLINE, filter(_has_noun_subject, short)):
        yield Tree("S", list(map(_without_articles, _phrases(clause))))
    for clause in sometimes(_SHORT_CLAUSE, filter(_has_noun_subject, phrases)):
        subject, predicate = _phrases(clause)
        predicate = _short_predicate(predicate, random)
        clause = _without_articles(Tree("S", [_base_phrase(subject), predicate]))
        is_short = len(clause.tokens()) <= _LONGEST and clause.tokens()[-1].tag != "."
        if is_short and _is_verb_phrase(predicate, "VBZ", "VBP", "VBD", "VBN"):
            yield clause  # "(the) printer (has) jammed (twice this week)"


def _shape(phrase: Tree) -> list[str]:
    return [child.label if isinstance(child, Tree) else child.tag for child in phrase.children]


def _phrases(phrase: Tree) -> list[Tree]:
    return [child for child in phrase.children if isinstance(child, Tree)]


def _is_description(phrase: Tree) -> bool:
    """Tell whether it is like "(a) great product" or "very quiet"."""
    match phrase.label, _shape(phrase):
        case "NP", ["DT", "JJ" | "ADJP", *_, "NN" | "NNS"]:
            return phrase.tokens()[0].word.lower() in _ARTICLES
        case ("NP", ["JJ" | "ADJP", *_, "NN" | "NNS"]) | ("ADJP", ["RB", "JJ"]):
            return True
    return False


def _is_indefinite(phrase: Tree) -> bool:
    is_base = phrase.label == "NP" and _shape(phrase)[0] == "DT" and _shape(phrase)[-1] == "NN"
    return is_base and phrase.tokens()[0].word in ("a", "an")


def _is_verb_phrase(phrase: Tree, *tags: str) -> bool:
    """Tell whether it begins with a full verb of these tags. "Is ..." would read as a question."""
    verb = phrase.tokens()[0].word
    is_full = verb.isalpha() and verb.lower() not in _AUXILIARIES
    return phrase.label == "VP" and _shape(phrase)[0] in tags and is_full


def _has_noun_subject(phrase: Tree) -> bool:
    if phrase.label != "S" or _shape(phrase) not in (["NP", "VP"], ["NP", "VP", "."]):
        return False
    subject, predicate = _phrases(phrase)
    is_finite = _shape(predicate)[0] in ("VBZ", "VBD", "VBP", "MD")
    return is_finite and subject.tokens()[-1].tag.startswith("NN")


def _base_phrase(phrase: Tree) -> Tree:
    """Drop what follows the first noun phrase of a noun phrase, also in that of a preposition."""
    match phrase.label, phrase.children:
        case "NP", [Tree(label="NP") as first, Tree() | Token(_, "," | "CC"), *_]:
            return _base_phrase(first)
        case "PP", [Token() as preposition, Tree(label="NP") as inner]:
            return Tree("PP", [preposition, _base_phrase(inner)])
    return phrase


def _short_predicate(phrase: Tree, random: Random) -> Tree:
    """Drop the auxiliary of a participle, and the adjuncts or all but the first of them."""
    match phrase.children:
        case [Token(word), Tree(label="VP") as rest] if word in (*_AUXILIARIES, "been"):
            return _short_predicate(rest, random)
        case [Token() as verb, Tree(label="PP" | "ADVP") as adjunct, *_]:
            return Tree("VP", random.choice([[verb], [verb, _base_phrase(adjunct)]]))
        case [Token() as verb, Tree(label="NP" | "PRT" | "ADJP") as complement, *_]:
            return Tree("VP", [verb, _base_phrase(complement)])
    return phrase


def _without_articles(phrase: Tree) -> Tree:
    children: list[Node] = [
        _without_articles(child) if isinstance(child, Tree) else child
        for child in phrase.children
        if isinstance(child, Tree) or child.tag != "DT" or child.word.lower() not in _ARTICLES
    ]
    return Tree(phrase.label, children or phrase.children)


def _capitalised(phrase: Tree) -> Tree:
    first, *rest = phrase.children
    if isinstance(first, Tree):
        return Tree(phrase.label, [_capitalised(first), *rest])
    return Tree(phrase.label, [Token(first.word[0].upper() + first.word[1:], first.tag), *rest])
