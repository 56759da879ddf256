"""The stages of the default method: rules, a guide, and a verifier that has seen both fail."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from partparse.grammar.guide import Guide
from partparse.grammar.model import Grammar
from partparse.learning.corpus import Corpus, Part, count_tokens
from partparse.learning.guide.training import Syllabus, train_guides
from partparse.learning.scaffold.examples import FOLDS, Tutor
from partparse.learning.scaffold.growing import ALONE, beside_guide, grow_rules
from partparse.learning.scaffold.selection import in_reading_order, select_rules
from partparse.learning.scaffold.verification import HeldOut, fit_verifier
from partparse.parallel.workers import Workers

TIERS = (5.0, 15.0, 30.0, 50.0, 70.0, 85.0, 95.0)
GUIDED_TIERS = (2.0, 5.0, 10.0, 15.0, 22.0, 30.0, 40.0, 50.0, 60.0, 70.0, 80.0, 90.0, 95.0, 98.0)
MIN_WORD_COUNT = 3
# Each fold that is held out costs another guide. With this many tokens in one, one is enough.
_ENOUGH_HELD_OUT = 35_000
_SILVER_FOR_RULES = 400_000  # tokens
# The model that wrote the silver trees has usually learned from the held-out folds too.
_OPTIMISM_WITH_SILVER = 1.15


class Plan(NamedTuple):
    """Without a `syllabus` there is no guide, and no `silver` or `tagged` parts."""

    syllabus: Syllabus | None = None
    silver: Sequence[Part] = ()
    max_rules: int | None = None
    tagged: Sequence[Part] = ()


def learn_scaffold(
    corpus: Corpus, joiners: set[str], plan: Plan, seed: int, workers: Workers
) -> tuple[Grammar, list[HeldOut], int]:
    """The grammar, how it did on held-out folds, and the number of groups that were tried."""
    tokens = count_tokens(corpus.parts)
    stride = -(-count_tokens(plan.silver) // _SILVER_FOR_RULES) or 1
    tutor = Tutor(corpus, joiners, seed, workers, plan.silver[::stride])
    wanted = FOLDS if not plan.syllabus else 1 if tokens > FOLDS * _ENOUGH_HELD_OUT else FOLDS - 1
    without = [None, *range(min(wanted, len(corpus.parts)))]
    pruning = beside_guide(count_tokens(tutor.parts)) if plan.syllabus else ALONE
    examples = tutor.examples("following the gold trees", None)
    (first,) = grow_rules(tutor, "growing first rules", examples, [None], pruning)
    examples += tutor.examples("parsing with the first rules", first)
    rules = grow_rules(tutor, "growing the rules", examples, without, pruning)
    del examples
    # A label that only the silver trees have would always be wrong.
    rules = [
        [r for r in own if not r.structure or r.structure.label in tutor.labels] for own in rules
    ]
    frame = replace(corpus.frame, tiers=GUIDED_TIERS if plan.syllabus else TIERS)
    guides = _guides(tutor, plan, without)
    grammars = [replace(frame, rules=r, guide=g) for r, g in zip(rules, guides, strict=True)]
    grammar, *partial = (replace(g, rules=select_rules(g, plan.max_rules)) for g in grammars)
    grammar.verifier, held_out = fit_verifier(corpus, partial, seed, workers)
    if plan.silver:
        held_out = [way._replace(optimism=_OPTIMISM_WITH_SILVER) for way in held_out]
    return replace(grammar, rules=in_reading_order(grammar.rules)), held_out, len(tutor.substrings)


def _guides(tutor: Tutor, plan: Plan, without: list[int | None]) -> Sequence[Guide | None]:
    if not plan.syllabus:
        return [None] * len(without)
    corpus = tutor.corpus
    gold = list(zip(corpus.parts, tutor.steps, strict=False))
    extras = [list(zip(own, tutor.derive(own), strict=True)) for own in (plan.silver, plan.tagged)]
    choices = [[n for n in range(len(gold)) if n % FOLDS != fold] for fold in without]
    return train_guides(corpus, gold, extras, choices, plan.syllabus, tutor.seed, tutor.workers)
