"""The votes on an unknown word, after Agirre and others (1998).

Each voter scores every candidate. Keeping the word as it is competes with them, and is scored by
features of its own. The weights of both are fitted by logistic regression, in
scripts/models/tune_spelling.py, so the weighted sums are log odds.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from partparse.spelling.lexicon import SpellingLexicon
from partparse.spelling.speller import FACTOR_WEIGHT, Speller
from partparse.spelling.syntax import SyntaxScorer
from partparse.spelling.unknown_words import UnknownWord
from partparse.spelling.words import fold, match_case

VOTER_WEIGHTS = {
    "channel": 0.52,
    "corpus": 0.69,
    "document": 0.45,
    "neighbours": 0.70,
    "capitals": 2.81,
    "tagger": 1.15,
    "grammar": 0.33,
}
KEEP_WEIGHTS = {
    "bias": -5.49,
    "wordlike": 0.35,  # its log probability in the character model
    "repeated": 0.60,  # it recurs in the document
    "derived": 0.96,  # it is a known word with an affix, or a compound
    "in the treebank": 3.14,
    "short": 1.52,
    "capital": 3.38,  # it has a capital inside the sentence
    "first": 1.99,  # it has a capital at the start of the sentence
    "in a name": 0.10,  # it has a capital, and so has a neighbour
    "foreign": 0.48,  # the number of other unknown words nearby
    "accented": 9.31,
}

# One of these is added to the log odds of keeping the word. Those who ask for corrections are
# taken to err twice as often as the tuning text, but spoiling a name is worse than leaving a typo.
_WORD_BIAS, _NAME_BIAS = -0.7, 2.0
_SHORT = 3  # letters
_CANDIDATES = 30
_FINALISTS = 6  # tagging and parsing are slow, so only this many candidates get those votes
_MARGIN = 8.0  # log odds behind the leader at which a candidate drops out
_DOCUMENT_WORDS = 3000  # a document says as much as the corpus once it is this long
_PREFIXES = "anti bi co de dis inter intra meta mis multi non over post pre re semi sub trans un"
_SUFFIXES = "able al ally ed er ers es ic ing ish ism ist ity ive ization ize less ly ness or s"

FloatArray = NDArray[np.float64]


class CorrectionVotes(NamedTuple):
    """The evidence on one unknown word: for each candidate, and for keeping the word."""

    candidates: list[str]  # as they would be written
    scores: dict[str, FloatArray]  # by voter, with shape (candidates,)
    keep_features: dict[str, float]  # by the names in KEEP_WEIGHTS

    def chances(self) -> FloatArray:
        """Return the probability of each candidate, and last that of keeping the word."""
        features = self.keep_features
        keep = sum(KEEP_WEIGHTS[name] * value for name, value in features.items())
        keep += _NAME_BIAS if features["capital"] or features["in a name"] else _WORD_BIAS
        log_odds = np.append(_weighted_sum(self.scores), keep)
        odds: FloatArray = np.exp(log_odds - log_odds.max())
        return odds / float(odds.sum())


def collect_votes(
    speller: Speller,
    syntax: SyntaxScorer | None,
    forms: Sequence[str],
    unknown: UnknownWord,
    document_counts: Counter[str],
    all_capitals: bool = False,
) -> CorrectionVotes:
    """Find the best candidates for an unknown word, and let each voter score them.

    `forms` are the tokens of its sentence, and `document_counts` counts the folded words of the
    document. If the sentence was in `all_capitals`, `forms` and `unknown` must be in lower case.
    """
    lexicon, index, typed = speller.lexicon, unknown.token_index, unknown.text
    words, scores = _lexical_scores(speller, forms, unknown, document_counts)
    scores["capitals"] *= not all_capitals
    totals = _weighted_sum(scores)
    finalists = np.argsort(-totals, kind="stable")[:_FINALISTS]
    finalists = finalists[totals[finalists] > totals.max(initial=-math.inf) - _MARGIN]
    candidates = [match_case(lexicon.form(words[i]), typed) for i in finalists]
    scores = {voter: values[finalists] for voter, values in scores.items()}
    if syntax and candidates:
        as_typed, *fits = (
            syntax.score(forms, index, unknown.replace_in(forms[index], word))
            for word in (typed, *candidates)
        )
        scores["tagger"] = np.array([fit.tagger - as_typed.tagger for fit in fits])
        scores["grammar"] = np.array([fit.grammar - as_typed.grammar for fit in fits])
    features = _keep_features(speller, forms, unknown)
    # This does not settle it, since a treebank has typos too. Its short words are often symbols.
    features["in the treebank"] = bool(syntax and len(typed) > _SHORT and syntax.knows(fold(typed)))
    # A spelling that recurs is meant, unless the likely correction is at least as common here.
    best_count = document_counts[words[finalists[0]]] if candidates else 0
    features["repeated"] = math.log(np.clip(document_counts[fold(typed)] / (1 + best_count), 1, 8))
    if all_capitals:
        # Any word may be a name, as a first word may. One without a vowel may be an acronym.
        candidates, features["first"] = list(map(str.upper, candidates)), True
        features["capital"] = not set(typed) & set("aeiouy")
    return CorrectionVotes(candidates, scores, features)


def _weighted_sum(scores: Mapping[str, FloatArray]) -> FloatArray:
    weighted = [VOTER_WEIGHTS[voter] * values for voter, values in scores.items()]
    total: FloatArray = np.sum(weighted, axis=0)
    return total


def _lexical_scores(
    speller: Speller, forms: Sequence[str], unknown: UnknownWord, document_counts: Counter[str]
) -> tuple[list[str], dict[str, FloatArray]]:
    """Return the folded candidates, and their scores by the voters that need no syntax."""
    typed, association = fold(unknown.text), speller.lexicon.association
    candidates = speller.index.candidates(typed, _CANDIDATES)
    before, after = map(fold, _neighbours(forms, unknown.token_index))
    counts = np.array([document_counts[word] for word in candidates.words])
    # A candidate may be two words, of which each meets one neighbour.
    associations = [
        association(before, word.partition(" ")[0]) + association(word.rpartition(" ")[2], after)
        for word in candidates.words
    ]
    return candidates.words, {
        "channel": -speller.channel.costs(candidates, typed, FACTOR_WEIGHT),
        "corpus": candidates.log_frequencies.astype(float),
        "document": np.log1p(counts / (_DOCUMENT_WORDS * np.exp(candidates.log_frequencies))),
        "neighbours": np.array(associations),
        "capitals": -1.0 * (candidates.is_name & unknown.text.islower()),
    }


def _neighbours(forms: Sequence[str], index: int) -> tuple[str, str]:
    return forms[index - 1] if index else "", forms[index + 1] if index + 1 < len(forms) else ""


def _keep_features(
    speller: Speller, forms: Sequence[str], unknown: UnknownWord
) -> dict[str, float]:
    """Return the features of KEEP_WEIGHTS that need only the word and its sentence."""
    typed, index, lexicon = fold(unknown.text), unknown.token_index, speller.lexicon
    # The capital of a hyphenated name counts for all its parts.
    start = index - 2 if index > 1 and forms[index - 1] == "-" else index
    capital = unknown.text[0].isupper() or forms[start][0].isupper()
    first = not any(map(str.isalnum, forms[:start]))
    near = [form for form in forms[max(0, index - 2) : index + 3] if form.isalpha()]
    unknown_nearby = sum(fold(form) != typed and fold(form) not in lexicon for form in near)
    return {
        "bias": 1,
        "wordlike": speller.character_model.log_chance(typed),
        "derived": _is_derived(typed, lexicon),
        "short": len(typed) <= _SHORT,
        "capital": capital and not first,
        "first": capital and first,
        "in a name": capital and any(form[:1].isupper() for form in _neighbours(forms, start)),
        "foreign": unknown_nearby,
        "accented": not typed.isascii(),
    }


def _is_derived(word: str, lexicon: SpellingLexicon) -> bool:
    """Whether a word is a known one with an affix, or two known ones, as new words mostly are."""
    stems = [word.removeprefix(prefix) for prefix in _PREFIXES.split()]
    stems += [word.removesuffix(suffix) for suffix in _SUFFIXES.split()]
    return any(len(stem) > 4 and stem in lexicon for stem in stems) or any(
        word[:cut] in lexicon and word[cut:] in lexicon for cut in range(4, len(word) - 3)
    )
