"""The votes on an unknown word, after Agirre and others (1998).

Each voter scores every candidate, and each doubt scores leaving the word alone. The weights are
a logistic regression's, from scripts/models/tune_spelling.py, so the sums are log odds.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from partparse.spelling.lexicon import Lexicon
from partparse.spelling.speller import EMPHASIS, Speller
from partparse.spelling.unknown_words import Suspect
from partparse.spelling.syntax import Syntax
from partparse.spelling.words import fold, match_case

VOTERS = {
    "channel": 0.52,
    "corpus": 0.69,
    "document": 0.45,
    "neighbours": 0.70,
    "capitals": 2.81,
    "tagger": 1.15,
    "grammar": 0.33,
}
DOUBTS = {
    "any": -5.49,
    "wordlike": 0.35,
    "repeated": 0.60,
    "derived": 0.96,
    "in the treebank": 3.14,
    "short": 1.52,
    "capital": 3.38,
    "first": 1.99,
    "in a name": 0.10,
    "foreign": 0.48,
    "accented": 9.31,
}

_BOLDNESS = 0.7  # log odds: those who ask for corrections err twice as often as the tuning text
_CAUTION = 2.0  # log odds instead, for a likely name: spoiling one is worse than leaving a typo
_SHORT = 3  # letters
_FINALISTS = 6  # syntax is slow, so it judges only these
_MARGIN = 8.0  # log odds behind the leader at which a candidate drops out
_DOCUMENT_WORDS = 3000  # a document says as much as the corpus once it is this long
_PREFIXES = "anti bi co de dis inter intra meta mis multi non over post pre re semi sub trans un"
_SUFFIXES = "able al ally ed er ers es ic ing ish ism ist ity ive ization ize less ly ness or s"

Scores = NDArray[np.float64]


class Ballot(NamedTuple):
    """Candidates as they would be written, each voter's scores for them, and the doubts."""

    candidates: list[str]
    votes: dict[str, Scores]
    doubts: dict[str, float]

    def chances(self) -> Scores:
        """For each candidate, and last for the word as it stands."""
        keep = sum(DOUBTS[name] * value for name, value in self.doubts.items())
        keep += _CAUTION if self.doubts["capital"] or self.doubts["in a name"] else -_BOLDNESS
        scores = np.append(_total(self.votes), keep)
        odds: Scores = np.exp(scores - scores.max())
        return odds / float(odds.sum())


def poll(
    speller: Speller,
    syntax: Syntax | None,
    forms: Sequence[str],
    suspect: Suspect,
    document: Counter[str],
    shouted: bool = False,
) -> Ballot:
    """`forms` are the tokens of the sentence, and `document` counts the folded words around it.

    A `shouted` sentence was in capitals, and is given in small letters.
    """
    lexicon, place = speller.lexicon, suspect.token
    words, votes = _lexical_votes(speller, forms, suspect, document)
    votes["capitals"] *= not shouted
    totals = _total(votes)
    kept = np.argsort(-totals, kind="stable")[:_FINALISTS]
    kept = kept[totals[kept] > totals.max(initial=-math.inf) - _MARGIN]
    candidates = [match_case(lexicon.form(words[index]), suspect.text) for index in kept]
    votes = {name: scores[kept] for name, scores in votes.items()}
    if syntax and candidates:
        tokens = [suspect.put(word, forms[place]) for word in (suspect.text, *candidates)]
        fits = np.array([syntax.fit(forms, place, token) for token in tokens])
        votes["tagger"], votes["grammar"] = (fits[1:] - fits[0]).T
    doubts = _doubts(speller, forms, suspect)
    # Only a vote, since a treebank has typos too, and its short words include many symbols.
    doubts["in the treebank"] = bool(
        syntax and len(suspect.text) > _SHORT and syntax.knows(fold(suspect.text))
    )
    # A spelling that recurs is meant, unless the likely correction is at least as common here.
    rival = document[words[kept[0]]] if candidates else 0
    doubts["repeated"] = math.log(np.clip(document[fold(suspect.text)] / (1 + rival), 1, 8))
    if shouted:
        # Any word may be a name, as a first word may. One without a vowel may be an acronym.
        candidates, doubts["first"] = list(map(str.upper, candidates)), True
        doubts["capital"] = not set(suspect.text) & set("aeiouy")
    return Ballot(candidates, votes, doubts)


def _total(votes: Mapping[str, Scores]) -> Scores:
    total: Scores = np.sum([VOTERS[name] * scores for name, scores in votes.items()], axis=0)
    return total


def _lexical_votes(
    speller: Speller, forms: Sequence[str], suspect: Suspect, document: Counter[str]
) -> tuple[list[str], dict[str, Scores]]:
    typed, attraction = fold(suspect.text), speller.lexicon.attraction
    found = speller.index.candidates(typed, 30)
    before, after = map(fold, _neighbours(forms, suspect.token))
    seen = np.array([document[word] for word in found.words])
    beside = [
        attraction(before, word.partition(" ")[0]) + attraction(word.rpartition(" ")[2], after)
        for word in found.words
    ]
    return found.words, {
        "channel": -speller.channel.costs(found, typed, EMPHASIS),
        "corpus": found.log_frequencies.astype(float),
        "document": np.log1p(seen / (_DOCUMENT_WORDS * np.exp(found.log_frequencies))),
        "neighbours": np.array(beside),
        "capitals": -1.0 * (found.names & suspect.text.islower()),
    }


def _neighbours(forms: Sequence[str], place: int) -> tuple[str, str]:
    return forms[place - 1] if place else "", forms[place + 1] if place + 1 < len(forms) else ""


def _doubts(speller: Speller, forms: Sequence[str], suspect: Suspect) -> dict[str, float]:
    typed, place, lexicon = fold(suspect.text), suspect.token, speller.lexicon
    # The capital of a hyphenated name counts for all its parts.
    start = place - 2 if place > 1 and forms[place - 1] == "-" else place
    capital = suspect.text[0].isupper() or forms[start][0].isupper()
    first = not any(map(str.isalnum, forms[:start]))
    near = [form for form in forms[max(0, place - 2) : place + 3] if form.isalpha()]
    strangers = sum(fold(form) != typed and fold(form) not in lexicon for form in near)
    return {
        "any": 1,
        "wordlike": speller.novelty.log_chance(typed),
        "derived": _is_derived(typed, lexicon),
        "short": len(typed) <= _SHORT,
        "capital": capital and not first,
        "first": capital and first,
        "in a name": capital and any(form[:1].isupper() for form in _neighbours(forms, start)),
        "foreign": strangers,
        "accented": not typed.isascii(),
    }


def _is_derived(word: str, lexicon: Lexicon) -> bool:
    """Whether a word is a known one with an affix, or two known ones, as new words mostly are."""
    stems = [word.removeprefix(prefix) for prefix in _PREFIXES.split()]
    stems += [word.removesuffix(suffix) for suffix in _SUFFIXES.split()]
    return any(len(stem) > 4 and stem in lexicon for stem in stems) or any(
        word[:cut] in lexicon and word[cut:] in lexicon for cut in range(4, len(word) - 3)
    )
