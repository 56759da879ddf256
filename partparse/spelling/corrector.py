"""One proposal for each misspelt word in context, or none."""

from collections import Counter
from collections.abc import Iterable, Iterator

from partparse.spelling import CONFIDENCE
from partparse.spelling.contractions import find_contraction, split_contraction
from partparse.spelling.speller import Speller
from partparse.spelling.unknown_words import Suspect, find_suspects, is_shouted
from partparse.spelling.syntax import Syntax
from partparse.spelling.voters import Ballot, poll
from partparse.spelling.words import WORD, fold
from partparse.text.batch import Sentence, Word


class Corrector:
    """Changes an unknown word when one candidate has at least `confidence` percent of the vote."""

    def __init__(
        self, speller: Speller, syntax: Syntax | None, confidence: float = CONFIDENCE
    ) -> None:
        self._speller, self._syntax, self._least = speller, syntax, confidence / 100
        self.lexicon = speller.lexicon

    def ballots(self, sentence: Sentence, counts: Counter[str]) -> Iterator[tuple[Suspect, Ballot]]:
        """The votes on each unknown word. `counts` are those of `count_document`."""
        forms = [word.form for word in sentence.words]
        shouted = is_shouted(sentence.words, self.lexicon.__contains__)
        if shouted:
            forms = list(map(str.lower, forms))
        for suspect in find_suspects(sentence.words, self.lexicon):
            typed = suspect._replace(text=suspect.text.lower()) if shouted else suspect
            ballot = poll(self._speller, self._syntax, forms, typed, counts, shouted)
            yield suspect, ballot

    def choose(self, ballot: Ballot) -> str | None:
        chances = ballot.chances()
        best = int(chances.argmax())
        sure = best < len(ballot.candidates) and chances[best] >= self._least
        return ballot.candidates[best] if sure else None

    def corrections(self, sentence: Sentence, counts: Counter[str]) -> list[tuple[Suspect, str]]:
        ballots = self.ballots(sentence, counts)
        return [(s, word) for s, ballot in ballots if (word := self._correct(s.text, ballot))]

    def _correct(self, typed: str, ballot: Ballot) -> str | None:
        """A contraction needs no vote: `your` is commoner than `you're`, but `youre` is plain."""
        is_name = all(ballot.doubts[name] for name in ("capital", "in a name", "foreign"))
        return (not is_name and find_contraction(typed, self.lexicon)) or self.choose(ballot)

    def stream(self, sentences: Iterable[Sentence]) -> Iterator[Sentence]:
        """A document with corrected forms, token for token. It does not read ahead."""
        counts: Counter[str] = Counter()
        for sentence in sentences:
            counts.update(count_document(word.text for word in sentence.words))
            words = list(sentence.words)
            for suspect, correction in reversed(self.corrections(sentence, counts)):
                if " " not in correction:
                    _replace(words, suspect, correction)
            yield sentence._replace(words=words)


def _replace(words: list[Word], suspect: Suspect, correction: str) -> None:
    place, word = suspect.token, words[suspect.token]
    if word.start + suspect.start + len(suspect.text) <= word.end:
        words[place] = word._replace(form=suspect.put(correction, word.form))
    elif not suspect.start and len(word.text + words[place + 1].text) == len(suspect.text):
        for index, form in enumerate(split_contraction(correction), place):
            words[index] = words[index]._replace(form=form)


def count_document(texts: Iterable[str]) -> Counter[str]:
    """How often each folded word occurs."""
    return Counter(fold(match[0]) for text in texts for match in WORD.finditer(text))
