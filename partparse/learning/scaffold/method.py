"""The stages of the default method: rules, a guide, a verifier, and the choice of θ."""

from collections.abc import Sequence
from dataclasses import replace

from partparse.grammar.guide import Guide
from partparse.grammar.model import Grammar
from partparse.grammar.rules import SURE, Rule
from partparse.learning.blocks import LARGE_TREEBANK
from partparse.learning.corpus import Corpus, count_tokens
from partparse.learning.guide.data import GuideData
from partparse.learning.guide.training import train_guides
from partparse.learning.options import LearnOptions
from partparse.learning.scaffold.examples import FOLDS, ExampleBuilder
from partparse.learning.scaffold.growing import grow_rules
from partparse.learning.scaffold.promise import make_promise, theta_table
from partparse.learning.scaffold.selection import in_reading_order, select_rules
from partparse.learning.scaffold.sure import Standards, is_worth_keeping, standards_for
from partparse.learning.scaffold.usage import with_usage
from partparse.learning.scaffold.verification import fit_verifier
from partparse.parallel.workers import Workers

# The error rates, in percent, at which one tier of matches ends and the next begins.
TIERS = (5.0, 15.0, 30.0, 50.0, 70.0, 85.0, 95.0)
GUIDED_TIERS = (2.0, 5.0, 10.0, 15.0, 22.0, 30.0, 40.0, 50.0, 60.0, 70.0, 80.0, 90.0, 95.0, 98.0)
MIN_WORD_COUNT = 3
_MIN_TOKENS_FOR_ORDERED = 15_000  # a smaller treebank gets sure and open rules even without a guide
_SILVER_FOR_RULES = 400_000  # the rules learn from at most about this many silver tokens
# The model that wrote the silver trees has usually learned from the held-out folds too.
_OPTIMISM_WITH_SILVER = 1.15


def learn_scaffold(
    corpus: Corpus,
    joiners: set[str],
    guide_data: GuideData | None,
    options: LearnOptions,
    workers: Workers,
    summary: dict[str, str],
) -> Grammar:
    """Learn a grammar, with a guide if there is `guide_data`, and describe it in `summary`.

    Beside the final grammar, one is learned without each held-out fold. Their parses of those
    folds train the verifier and choose θ. `joiners` are the tags of punctuation and conjunctions.
    """
    guided, seed = guide_data is not None, options.seed
    silver = guide_data.silver if guide_data else ()
    stride = -(-count_tokens(silver) // _SILVER_FOR_RULES) or 1
    builder = ExampleBuilder(corpus, joiners, seed, workers, silver[::stride])
    left_out = [None, *range(_count_held_out_folds(corpus, guided))]  # None: the final grammar
    tokens = count_tokens(builder.parts)
    # A large treebank goes without a guide only on request, for accuracy without a network.
    is_ordered = options.guide == "none" and tokens >= _MIN_TOKENS_FOR_ORDERED
    standards = None if is_ordered else standards_for(tokens, options.theta, guided)
    rule_sets = _learn_rules(builder, left_out, standards)
    gold_parts = range(len(corpus.parts))
    training_sets = [[n for n in gold_parts if n % FOLDS != fold] for fold in left_out]
    guides: Sequence[Guide | None] = [None] * len(left_out)
    if guide_data:
        guides = train_guides(corpus, guide_data, builder.derive, training_sets, seed, workers)
    frame = replace(corpus.frame, tiers=GUIDED_TIERS if guided else TIERS)
    silver_parts = range(len(corpus.parts), len(builder.parts))
    grammar, *by_fold = (
        _prune(
            builder,
            replace(frame, rules=rules, guide=guide),
            [*parts, *silver_parts],
            standards,
            options.max_rules,
        )
        for rules, guide, parts in zip(rule_sets, guides, training_sets, strict=True)
    )
    grammar.rules = with_usage(builder, grammar, range(len(builder.parts)), options.examples)
    if standards:  # pruning has moved some cases to other rules
        grammar.rules = [rule for rule in grammar.rules if is_worth_keeping(rule, standards)]
        grammar.rules = select_rules(grammar, None)
    grammar.verifier, results = fit_verifier(corpus, by_fold, seed, workers)
    if silver:
        results = [result._replace(optimism=_OPTIMISM_WITH_SILVER) for result in results]

    kept = len({rule.substring for rule in grammar.rules})
    dropped = len(builder.substrings) - kept
    summary["groups"] = f"{kept:,} kept, {dropped:,} dropped; phrases are underspecified in parsing"
    summary["rules"] = f"{len(grammar.rules):,}"
    if standards:
        sure = sum(rule.kind == SURE for rule in grammar.rules)
        summary["rules"] += f" ({sure:,} sure, {len(grammar.rules) - sure:,} open)"
    theta = make_promise(results, options.theta, options.precision, summary)
    rules = in_reading_order(grammar.rules)
    return replace(grammar, rules=rules, theta=theta, thetas=theta_table(results))


def _prune(
    builder: ExampleBuilder,
    grammar: Grammar,
    parts: list[int],
    standards: Standards | None,
    max_rules: int | None,
) -> Grammar:
    """Keep the rules that prove useful in parsing the `parts` that the grammar learned from."""
    if standards:
        rules = [
            rule
            for rule in with_usage(builder, grammar, parts)
            if is_worth_keeping(rule, standards)
        ]
        grammar = replace(grammar, rules=rules)
    return replace(grammar, rules=select_rules(grammar, max_rules))


def _count_held_out_folds(corpus: Corpus, guided: bool) -> int:
    """Hold out fewer folds if there is a guide, since each costs the training of another."""
    folds = FOLDS
    if guided:
        folds = 1 if count_tokens(corpus.parts) > LARGE_TREEBANK else FOLDS - 1
    return min(folds, len(corpus.parts))


def _learn_rules(
    builder: ExampleBuilder, left_out: list[int | None], standards: Standards | None
) -> list[list[Rule]]:
    """Learn rules from the gold derivations, then again with the states that those rules reach."""
    examples = builder.examples("following the gold trees", None)
    (first_rules,) = grow_rules(builder, "growing first rules", examples, [None], standards)
    examples += builder.examples("parsing with the first rules", first_rules)
    if standards and (sure := [rule for rule in first_rules if rule.kind == SURE]):
        # Sure rules must also hold where no guess has been made around them.
        examples += builder.examples("parsing with the sure rules", sure)
    # A label that only the silver trees have would always be wrong.
    return [
        [rule for rule in rules if not rule.structure or rule.structure.label in builder.labels]
        for rules in grow_rules(builder, "growing the rules", examples, left_out, standards)
    ]
