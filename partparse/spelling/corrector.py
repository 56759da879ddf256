"""Choosing one correction for each unknown word of a sentence, or none."""

from collections import Counter
from collections.abc import Iterable, Iterator

from partparse.spelling import CONFIDENCE
from partparse.spelling.contractions import find_contraction, split_contraction
from partparse.spelling.speller import Speller
from partparse.spelling.syntax import SyntaxScorer
from partparse.spelling.unknown_words import UnknownWord, find_unknown_words, is_all_capitals
from partparse.spelling.voters import CorrectionVotes, collect_votes
from partparse.spelling.words import WORD, fold
from partparse.text.batch import Sentence, Word


class Corrector:
    """Changes an unknown word when one candidate has at least `confidence` percent of the vote.

    Without `syntax`, the tagger and the grammar do not vote. In the methods, `document_counts`
    is the result of `count_folded_words` for the text that the sentence is from.
    """

    def __init__(
        self, speller: Speller, syntax: SyntaxScorer | None, confidence: float = CONFIDENCE
    ) -> None:
        self._speller, self._syntax, self._min_chance = speller, syntax, confidence / 100
        self.lexicon = speller.lexicon

    def vote(
        self, sentence: Sentence, document_counts: Counter[str]
    ) -> Iterator[tuple[UnknownWord, CorrectionVotes]]:
        """Yield each unknown word with the votes on it."""
        forms = [word.form for word in sentence.words]
        all_capitals = is_all_capitals(sentence.words, self.lexicon)
        if all_capitals:
            forms = list(map(str.lower, forms))
        for unknown in find_unknown_words(sentence.words, self.lexicon):
            typed = unknown._replace(text=unknown.text.lower()) if all_capitals else unknown
            votes = collect_votes(
                self._speller, self._syntax, forms, typed, document_counts, all_capitals
            )
            yield unknown, votes

    def choose(self, votes: CorrectionVotes) -> str | None:
        """Return the winning candidate, or None if the word should stay as it is."""
        chances = votes.chances()
        best = int(chances.argmax())
        wins = best < len(votes.candidates) and chances[best] >= self._min_chance
        return votes.candidates[best] if wins else None

    def corrections(
        self, sentence: Sentence, document_counts: Counter[str]
    ) -> list[tuple[UnknownWord, str]]:
        """Return the unknown words that should change, each with its correction."""
        return [
            (unknown, correction)
            for unknown, votes in self.vote(sentence, document_counts)
            if (correction := self._correct(unknown.text, votes))
        ]

    def _correct(self, typed: str, votes: CorrectionVotes) -> str | None:
        # Contractions bypass the vote, which would turn `youre` into the commoner `your`.
        is_name = all(votes.keep_features[name] for name in ("capital", "in a name", "foreign"))
        return (not is_name and find_contraction(typed, self.lexicon)) or self.choose(votes)

    def stream(self, sentences: Iterable[Sentence]) -> Iterator[Sentence]:
        """Yield a document's sentences with their words' `form` corrected, without reading ahead.

        The number of tokens stays the same, so `ofthe` is not split.
        """
        document_counts: Counter[str] = Counter()
        for sentence in sentences:
            document_counts.update(count_folded_words(word.text for word in sentence.words))
            words = list(sentence.words)
            for unknown, correction in reversed(self.corrections(sentence, document_counts)):
                if " " not in correction:
                    _set_forms(words, unknown, correction)
            yield sentence._replace(words=words)


def _set_forms(words: list[Word], unknown: UnknownWord, correction: str) -> None:
    """Put a correction into its token, or a contraction into its two, as `does` and `n't`."""
    index, word = unknown.token_index, words[unknown.token_index]
    if word.start + unknown.offset + len(unknown.text) <= word.end:
        words[index] = word._replace(form=unknown.replace_in(word.form, correction))
    elif not unknown.offset and len(word.text + words[index + 1].text) == len(unknown.text):
        for position, form in enumerate(split_contraction(correction), index):
            words[position] = words[position]._replace(form=form)


def count_folded_words(texts: Iterable[str]) -> Counter[str]:
    return Counter(fold(match[0]) for text in texts for match in WORD.finditer(text))
