"""Training a tagger on the words and tags of a treebank."""

import hashlib
import logging
import os
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import pycrfsuite
from tqdm import tqdm

from partparse.errors import PartparseError
from partparse.formats import ReadOptions, check_trees
from partparse.formats.options import DEFAULTS
from partparse.formats.output_paths import check_outputs
from partparse.support.files import atomic_write
from partparse.text.tagging.features import Features, spelling
from partparse.text.tagging.storage import Model, is_whole, pack
from partparse.text.tokens.conventions import learn_conventions
from partparse.tree import Token

Sentences = Sequence[Sequence[Token]]

_log = logging.getLogger(__name__)
_STAGE = "training the tagger"
_MOST_TAGS = 300  # time grows with the square
_FOLDS = 10
_USUAL_TAGS, _USUAL_SHARE = 4, 0.03  # of a word, in the lexicon
_ITERATIONS = 60
# L-BFGS, unlike CRFsuite's other methods, has no chance in it. L1 keeps the model small, and
# L2 keeps its probabilities modest.
_SETTINGS = {
    "c1": 0.3,
    "c2": 1.0,
    "max_iterations": _ITERATIONS,
    "feature.possible_transitions": True,
}


class _Trainer(pycrfsuite.BaseTrainer):  # type: ignore[misc]
    bar: tqdm

    def message(self, message: str) -> None:
        self.bar.update(message.startswith("***** Iteration"))


def learn_tagger(
    treebank: str | os.PathLike[str] | Iterable[Any],
    path: str | os.PathLike[str],
    *,
    options: ReadOptions = DEFAULTS,
    progress: bool = False,
) -> None:
    """Train a tagger on a treebank, given as for `learn`, and write it to `path`.

    For the rule file `x.rules`, `TextParser` looks for `x.tagger`.
    """
    if isinstance(treebank, Iterator):  # such as a glob, which can be gone through only once
        treebank = list(treebank)
    given = treebank if isinstance(treebank, list | tuple | set) else [treebank]
    check_outputs([path], (item for item in given if isinstance(item, str | os.PathLike)))
    sentences = [tree.tokens() for tree in check_trees(treebank, options)]
    with atomic_write(path) as stream:
        stream.write(pack(train_tagger(sentences, progress)))


def train_tagger(sentences: Sentences, progress: bool = False) -> Model:
    """The same sentences always give the same model."""
    check_tags(sentences)
    show_bar = progress and sys.stderr.isatty()
    if progress and not show_bar:
        _log.info(_STAGE)
    words = [[token.word for token in sentence] for sentence in sentences]
    trainer = _Trainer("lbfgs", _SETTINGS)
    with tqdm(None, _STAGE, _ITERATIONS, leave=False, disable=not show_bar) as trainer.bar:
        lexicon = _add_examples(trainer, sentences)
        crf = _train(trainer)
    return Model(crf, lexicon, learn_conventions(words), fingerprint(sentences))


def describe_text(sentences: Sentences) -> dict[str, Any]:
    """What a guide that tags keeps of the treebank, as `Guide.text`."""
    conventions = learn_conventions([[word for word, _ in row] for row in sentences if row])
    return {"conventions": conventions._asdict(), "treebank": fingerprint(sentences)}


def check_tags(sentences: Sentences) -> None:
    """Refuse a tag set that would take hours."""
    tags = {token.tag for sentence in sentences for token in sentence}
    if len(tags) > _MOST_TAGS:
        raise PartparseError(
            f"the treebank has {len(tags):,} different tags, and a tagger can learn up to "
            f"{_MOST_TAGS}; if tags join those of morphemes, use --split-morphemes"
        )


def fingerprint(sentences: Sentences) -> str:
    """Tells treebanks apart by their words and tags."""
    digest = hashlib.sha256()
    for sentence in sentences:
        digest.update((" ".join(map(" ".join, sentence)) + "\n").encode())
    return digest.hexdigest()[:16]


def cut_folds(sentences: Sentences) -> list[Sentences]:
    size = len(sentences)
    return [sentences[n * size // _FOLDS : (n + 1) * size // _FOLDS] for n in range(_FOLDS)]


def _add_examples(trainer: _Trainer, sentences: Sentences) -> dict[str, str]:
    """Each fold is seen through the lexicon of the others, so it has new words as new text does."""
    folds = cut_folds(sentences)
    counts = [Counter((spelling(w), tag) for row in fold for w, tag in row) for fold in folds]
    total = sum(counts, Counter())
    for fold, own in zip(folds, counts, strict=True):
        features = Features(_lexicon(total - own))
        for sentence in filter(None, fold):
            words, tags = zip(*sentence, strict=True)
            trainer.append(features(words), tags)
    return _lexicon(total)


def _lexicon(counts: Counter[tuple[str, str]]) -> dict[str, str]:
    tags: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for (word, tag), count in sorted(counts.items()):
        tags[word][tag] = count
    return {word: _usual(seen) for word, seen in tags.items()}


def _usual(tags: Counter[str]) -> str:
    commonest = tags.most_common(_USUAL_TAGS)
    least = min(_USUAL_SHARE * tags.total(), commonest[0][1])
    return " ".join(tag for tag, count in commonest if count >= least)


def _train(trainer: _Trainer) -> bytes:
    with tempfile.TemporaryDirectory(prefix="partparse-") as folder:
        path = os.path.join(folder, "model")
        with open(path, "w+b") as file:
            trainer.train(path)
            crf = file.read()
    if not is_whole(crf):  # CRFsuite does not report a failed write
        raise PartparseError(f"cannot write the tagger in {os.path.dirname(folder)}; is it full?")
    return crf
