"""Correction as a stage between the tokeniser and the tagger."""

from collections.abc import Callable, Iterator

from partparse.spelling import require_extra
from partparse.text.batch import Sentence
from partparse.text.pipeline import Pipeline


def corrector(pipeline: Pipeline) -> Callable[[Iterator[Sentence]], Iterator[Sentence]]:
    """A filter that sets the `form` of each misspelt English word in one document's sentences."""
    require_extra()
    from partparse.spelling.corrector import Corrector
    from partparse.spelling.speller import load_speller
    from partparse.spelling.syntax import Syntax

    return Corrector(load_speller(), Syntax(pipeline)).stream
