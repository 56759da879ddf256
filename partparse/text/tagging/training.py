"""Training a tagger on the words and tags of a treebank."""

import os
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import pycrfsuite

from partparse.errors import PartparseError
from partparse.formats import ReadOptions
from partparse.formats.options import DEFAULTS
from partparse.formats.output_paths import check_outputs
from partparse.formats.treebank import read_training_treebank
from partparse.support.files import atomic_write
from partparse.support.fingerprints import fingerprint
from partparse.support.progress import ProgressMeter
from partparse.text.tagging.features import FeatureExtractor
from partparse.text.tagging.lemmas import learn_lemmas
from partparse.text.tagging.storage import TEXT_VERSION, CrfModel, is_complete_crf, pack_tagger
from partparse.text.tokens.keys import lexicon_key
from partparse.text.tokens.learning import learn_tokenization
from partparse.tree import ROOT, Token, Tree

Sentences = Sequence[Sequence[Token]]
# Trees teach more than their tokens, if they come from CoNLL-U.
TreesOrSentences = Sequence[Tree | Sequence[Token]]

_STAGE = "training the tagger"
_MAX_TAGS = 300  # time grows with the square of this
_FOLDS = 10
_MAX_USUAL_TAGS, _MIN_USUAL_SHARE = 4, 0.03  # which of a word's tags the lexicon lists
_ITERATIONS = 60
# L-BFGS, unlike CRFsuite's other methods, is deterministic. L1 (c1) keeps the model small, and
# L2 (c2) keeps it from being overconfident.
_SETTINGS = {
    "c1": 0.3,
    "c2": 1.0,
    "max_iterations": _ITERATIONS,
    "feature.possible_transitions": True,
}


class _Trainer(pycrfsuite.BaseTrainer):  # type: ignore[misc]
    """CRFsuite's trainer, whose log moves a progress bar."""

    meter: ProgressMeter

    def message(self, message: str) -> None:
        self.meter.advance(message.startswith("***** Iteration"))


def learn_tagger(
    treebank: str | os.PathLike[str] | Iterable[Any],
    path: str | os.PathLike[str],
    *,
    options: ReadOptions = DEFAULTS,
    progress: bool = False,
) -> None:
    """Train a tagger on a treebank, and write it to `path`.

    `treebank` is a path, or an iterable of paths or trees, as for `learn`. `options` says how its
    files are read, and `progress` reports on standard error. For the rule file `x.rules`,
    `TextParser` looks for `x.tagger`.
    """
    if isinstance(treebank, Iterator):  # such as a glob, which can be gone through only once
        treebank = list(treebank)
    sources = treebank if isinstance(treebank, list | tuple | set) else [treebank]
    check_outputs([path], (item for item in sources if isinstance(item, str | os.PathLike)))
    trees = read_training_treebank(treebank, options, needs_words=True).trees
    with atomic_write(path) as stream:
        stream.write(pack_tagger(train_tagger(trees, progress)))


def train_tagger(treebank: TreesOrSentences, progress: bool = False) -> CrfModel:
    """Train a conditional random field. The same sentences always give the same model."""
    trees = _as_trees(treebank)
    sentences = [tree.tokens() for tree in trees]
    check_tags(sentences)
    trainer = _Trainer("lbfgs", _SETTINGS)
    with ProgressMeter(_STAGE, _ITERATIONS, shown=progress) as trainer.meter:
        lexicon = _add_examples(trainer, sentences)
        crf = _train(trainer)
    treebank_hash = treebank_fingerprint(sentences)
    return CrfModel(crf, lexicon, learn_tokenization(trees), treebank_hash, learn_lemmas(trees))


def tokenizer_metadata(treebank: TreesOrSentences) -> dict[str, Any]:
    """Return `Guide.text` for a guide that tags: conventions, lemmas and a fingerprint."""
    trees = _as_trees(treebank)
    return {
        "version": TEXT_VERSION,
        "conventions": learn_tokenization(trees)._asdict(),
        "treebank": treebank_fingerprint([tree.tokens() for tree in trees]),
        "lemmas": learn_lemmas(trees),
    }


def _as_trees(treebank: TreesOrSentences) -> list[Tree]:
    return [item if isinstance(item, Tree) else Tree(ROOT, item) for item in treebank]


def check_tags(sentences: Sentences) -> None:
    """Refuse a tag set that would take hours."""
    tags = {token.tag for sentence in sentences for token in sentence}
    if len(tags) > _MAX_TAGS:
        raise PartparseError(
            f"the treebank has {len(tags):,} different tags, and a tagger can learn up to "
            f"{_MAX_TAGS}; if tags join those of morphemes, use --split-morphemes"
        )


def treebank_fingerprint(sentences: Sentences) -> str:
    """Return a short hash of a treebank's words and tags."""
    return fingerprint(" ".join(map(" ".join, sentence)) for sentence in sentences)


def _split_folds(sentences: Sentences) -> list[Sentences]:
    size = len(sentences)
    return [sentences[n * size // _FOLDS : (n + 1) * size // _FOLDS] for n in range(_FOLDS)]


def _add_examples(trainer: _Trainer, sentences: Sentences) -> dict[str, str]:
    """Give the trainer the sentences, and return the lexicon of them all.

    Each fold gets its features from the lexicon of the other folds (jackknifing), so that it has
    unknown words, as new text does.
    """
    folds = _split_folds(sentences)
    counts = [Counter((lexicon_key(w), tag) for row in fold for w, tag in row) for fold in folds]
    total = sum(counts, Counter())
    for fold, fold_counts in zip(folds, counts, strict=True):
        features = FeatureExtractor(_lexicon(total - fold_counts))
        for sentence in filter(None, fold):
            words, tags = zip(*sentence, strict=True)
            trainer.append(features(words), tags)
    return _lexicon(total)


def _lexicon(counts: Counter[tuple[str, str]]) -> dict[str, str]:
    tags: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for (word, tag), count in sorted(counts.items()):
        tags[word][tag] = count
    return {word: _usual_tags(seen) for word, seen in tags.items()}


def _usual_tags(tags: Counter[str]) -> str:
    commonest = tags.most_common(_MAX_USUAL_TAGS)
    min_count = min(_MIN_USUAL_SHARE * tags.total(), commonest[0][1])
    return " ".join(tag for tag, count in commonest if count >= min_count)


def _train(trainer: _Trainer) -> bytes:
    """Run CRFsuite, which can only write to a file, and return its model."""
    with tempfile.TemporaryDirectory(prefix="partparse-") as folder:
        path = os.path.join(folder, "model")
        with open(path, "w+b") as file:
            trainer.train(path)
            crf = file.read()
    if not is_complete_crf(crf):  # CRFsuite does not report a failed write
        raise PartparseError(f"cannot write the tagger in {os.path.dirname(folder)}; is it full?")
    return crf
