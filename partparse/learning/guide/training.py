"""Training guides: what each pass reads, and how many passes there are."""

import pickle
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np

from partparse.grammar.guide import Guide
from partparse.learning.corpus import Array, Corpus, CorpusPart
from partparse.learning.guide.checkpoint import Checkpoint
from partparse.learning.guide.data import GuideData
from partparse.learning.guide.jax_process import call_in_jax_process
from partparse.learning.guide.passes import GuideTrainer, average_states, quantise_guide
from partparse.learning.guide.span_examples import (
    MAX_LABELS,
    SpanExamples,
    choose_labels,
    concatenate_examples,
    make_span_examples,
    number_labels,
)
from partparse.learning.guide.vocabulary import choose_inputs, word_counts
from partparse.learning.options import GuideConfig
from partparse.parallel.workers import Workers
from partparse.support.progress import ProgressMeter

_MIN_NEW_TAG = 200  # occurrences, for the guide to learn a tag that the gold trees lack
# A pass over the gold trees also samples this many extra tokens for each gold one, and at least
# this many in all.
_EXTRA_PER_GOLD, _MIN_EXTRA = 1.5, 250_000
_SHARE_TOKENS = 300_000  # that a replica reads before the weights are averaged


class _Round(NamedTuple):
    """A pass, or a part of one, after which the state is saved."""

    shares: list[list[SpanExamples]]  # of silver trees and tagged text, one for each replica
    with_gold: bool  # if so, there is one share, and each guide reads it with its gold trees


def train_guides(
    corpus: Corpus,
    data: GuideData,
    derive: Callable[[Sequence[CorpusPart]], Iterable[Array]],
    training_sets: Sequence[Sequence[int]],
    seed: int,
    workers: Workers,
) -> list[Guide]:
    """Train a guide for each training set, which lists numbers of the corpus's parts.

    `derive` gives the gold steps of each part. The first passes read only silver trees and tagged
    text, so they are made once and all guides go on from their result.
    """
    guide = _untrained_guide(corpus, data)
    label_numbers = number_labels(corpus, guide.labels)

    def examples_of(parts: Sequence[CorpusPart]) -> list[SpanExamples]:
        derived = zip(parts, derive(parts), strict=True)
        return [make_span_examples(part, steps, label_numbers) for part, steps in derived]

    gold, silver, tagged = map(examples_of, (corpus.parts, data.silver, data.tagged))
    tokens = _size(gold + silver + tagged)
    trainer = GuideTrainer(guide, corpus.tokens, gold, tokens, data.config)
    gold_sets = [[gold[number] for number in numbers] for numbers in training_sets]
    counts = [
        word_counts(trainer.inputs, concatenate_examples(s + silver + tagged).types)
        for s in gold_sets
    ]
    rounds = list(_schedule(_size(gold), [*filter(None, (silver, tagged))], data.config, seed))
    done = np.cumsum([0] + [_size(shares[0] + gold * with_gold) for shares, with_gold in rounds])
    progress = list(pairwise((done / done[-1]).tolist()))
    checkpoint = Checkpoint(
        data.config.checkpoints,
        settings=(guide.sizes, data.config.learning_rate, data.config.muon, training_sets, seed),
        arrays=chain([done], trainer.inputs, *gold, *silver, *tagged),
    )
    first, states = checkpoint.load([pickle.dumps(None)] * len(gold_sets))
    total, before = int(done[-1]), int(done[first])
    with ProgressMeter("training the guide", total, before, shown=workers.progress) as meter:
        for number, (shares, with_gold) in enumerate(rounds[first:], first):
            # Each text comes with the number of the guide whose state it starts from.
            texts = [(0, share) for share in shares]
            if with_gold:
                texts = [(n, shares[0] + gold_set) for n, gold_set in enumerate(gold_sets)]
            when = progress[number], (seed, 2, number)
            tasks = [(_run_pass, trainer, states[n], text, counts[n], *when) for n, text in texts]
            results = workers.map(None, call_in_jax_process, tasks, len(tasks))
            if len(shares) > 1:
                results = [call_in_jax_process(_average, results)]
            states = results if with_gold else results * len(gold_sets)
            checkpoint.save(number + 1, states)
            meter.advance(int(done[number + 1] - done[number]))
    return [call_in_jax_process(_quantise, guide, state) for state in states]


def _run_pass(trainer: GuideTrainer, state: bytes, *arguments: Any) -> bytes:
    """A state stays pickled outside JAX's processes, since reading it imports JAX."""
    return pickle.dumps(trainer.run_pass(pickle.loads(state), *arguments))


def _average(states: list[bytes]) -> bytes:
    return pickle.dumps(average_states([*map(pickle.loads, states)]))


def _quantise(guide: Guide, state: bytes) -> Guide:
    return quantise_guide(guide, pickle.loads(state))


def _size(examples: list[SpanExamples]) -> int:
    return sum(len(part.types) for part in examples)


def _count_passes(tokens: int, config: GuideConfig) -> int:
    return round(config.passes * float(np.clip((5e5 / tokens) ** 0.35, 0.75, 1.8)))


def _schedule(
    gold_tokens: int, sources: list[list[SpanExamples]], config: GuideConfig, seed: int
) -> Iterator[_Round]:
    """Yield passes over the extra sources alone, then over the gold trees and samples of those.

    Each source gives a sample about the same number of tokens.
    """
    if not (extra := [*chain(*sources)]):
        yield from [_Round([[]], with_gold=True)] * _count_passes(gold_tokens, config)
        return
    yield from _extra_rounds(extra, config, np.random.default_rng((seed, 4)))
    random = np.random.default_rng((seed, 3))
    tokens = min(max(_EXTRA_PER_GOLD * gold_tokens, _MIN_EXTRA), _size(extra))
    counts = [round(len(source) * tokens / len(sources) / _size(source)) or 1 for source in sources]
    for _ in range(_count_passes(gold_tokens + int(tokens), config) * 3 // 4 or 1):
        sample = [
            source[n]
            for source, count in zip(sources, counts, strict=True)
            for n in random.permutation(len(source))[:count]
        ]
        yield _Round([sample], with_gold=True)


def _extra_rounds(
    extra: list[SpanExamples], config: GuideConfig, random: np.random.Generator
) -> list[_Round]:
    """Return the passes over the extra sources, in rounds of a share for each replica."""
    passes, replicas = _count_passes(_size(extra), config) * 2 // 3 or 1, config.replicas
    if replicas == 1:
        return [_Round([extra], with_gold=False)] * passes
    shares: list[list[SpanExamples]] = [[]]
    for _ in range(passes * replicas):
        for index in random.permutation(len(extra)):
            if _size(shares[-1]) >= _SHARE_TOKENS:
                shares.append([])
            shares[-1].append(extra[index])
    # The first share has a round of its own, so that all replicas start from the same weights.
    cuts = [0, *range(1, len(shares), replicas), len(shares)]
    return [_Round(shares[start:end], with_gold=False) for start, end in pairwise(cuts)]


def _untrained_guide(corpus: Corpus, data: GuideData) -> Guide:
    """Make a guide without weights. It has the gold labels, and words and tags from all text."""
    in_gold, in_all = (
        np.bincount(np.concatenate([p.types for p in parts]), minlength=len(corpus.lexicon))[1:]
        for parts in (corpus.parts, [*corpus.parts, *data.silver, *data.tagged])
    )
    is_tagger = data.text is not None
    tags = {corpus.tokens[index].tag for index in np.flatnonzero(in_gold).tolist()}
    tag_counts: Counter[str] = Counter()
    for (_, tag), count in zip(corpus.tokens, in_all.tolist(), strict=True):
        tag_counts[tag] += count
    tags.update(tag for tag, count in tag_counts.most_common(MAX_LABELS) if count >= _MIN_NEW_TAG)
    return Guide(
        sizes=data.config.sizes,
        labels=choose_labels(corpus, corpus.parts),
        tags=sorted(tags) if is_tagger else [],
        inputs=choose_inputs(corpus.tokens, in_all, is_tagger, data.config.lexicon),
        lexicon=dict(data.config.lexicon),
        text=data.text or {},
        weights=b"",
        biases=b"",
    )
