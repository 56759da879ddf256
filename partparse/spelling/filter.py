"""Correction as a stage between the tokeniser and the tagger."""

from collections.abc import Callable, Iterator

from partparse.spelling import require_extra
from partparse.text.batch import Sentence
from partparse.text.pipeline import Pipeline


def spelling_filter(pipeline: Pipeline) -> Callable[[Iterator[Sentence]], Iterator[Sentence]]:
    """Return a filter that corrects the `form` of English words in one document's sentences."""
    require_extra()
    from partparse.spelling.corrector import Corrector
    from partparse.spelling.speller import load_speller
    from partparse.spelling.syntax import SyntaxScorer

    return Corrector(load_speller(), SyntaxScorer(pipeline)).stream
