"""The HTML report. Users' text reaches it only as JSON, which the scripts show as text."""

import base64
import hashlib
import json
from bisect import bisect_right
from importlib.resources import files
from string import Template
from typing import Any

from partparse.drawing.text import visible
from partparse.explaining import wording
from partparse.explaining.history import TraceNode
from partparse.explaining.trace import Tracer
from partparse.explaining.verdicts import verdict
from partparse.grammar.rules import Rule
from partparse.report.attribution import RuleStats, SentenceComparison
from partparse.report.error_analysis import ErrorAnalysis
from partparse.scoring.sweep import Sweep, error_percent

_SCRIPTS = (
    "dom.js",
    "charts.js",
    "tables.js",
    "trees.js",
    "inspector.js",
    "sentences.js",
    "main.js",
)
_WORST_RULES = 50  # in each of the two rankings


def render_page(audit: ErrorAnalysis, gold_name: str, sample: int, retagged: bool = False) -> str:
    """Return the whole page, with trees for up to `sample` sentences.

    For the heading, `gold_name` names the treebank, and `retagged` says that tags were predicted.
    """
    assets = files("partparse.report") / "assets"
    script = "\n".join((assets / name).read_text("utf-8") for name in _SCRIPTS)
    subject = {"goldName": visible(gold_name), "retagged": retagged}
    data = json.dumps(
        subject | _page_data(audit, sample), ensure_ascii=False, separators=(",", ":")
    )
    return Template((assets / "page.html").read_text("utf-8")).substitute(
        style=(assets / "page.css").read_text("utf-8"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        data=data.replace("<", "\\u003c"),  # so that no word can end its element
    )


def _page_data(audit: ErrorAnalysis, sample: int) -> dict[str, Any]:
    tracer, by_rule = audit.tracer, audit.by_rule
    worst = {
        "wrong": by_rule.most_wrong()[:_WORST_RULES],
        "blocked": by_rule.most_blocking()[:_WORST_RULES],
    }
    sentences = [
        _sentence_data(tracer, n, audit.compare(n)) for n in _choose_sentences(audit, worst, sample)
    ]
    shown_rules = {key for sentence in sentences for key, _, _ in sentence["steps"]}
    shown_rules.update(_rule_key(stats.rule) for ranked in worst.values() for stats in ranked)
    keyed_stats = ((_rule_key(stats.rule), stats) for _, stats in sorted(by_rule.stats.items()))
    thetas = sorted({*range(101), tracer.theta})
    return {
        "rulesName": visible(" + ".join([tracer.path, *tracer.extra_files])),
        "sentenceCount": len(audit.pairs),
        "goldCount": audit.gold_counts.total(),
        "theta": tracer.theta,
        **_curves(audit, thetas),
        "labels": _label_counts(audit, thetas),
        "worst": {
            ranking: [_rule_key(stats.rule) for stats in ranked]
            for ranking, ranked in worst.items()
        },
        "rules": {
            key: _rule_data(audit, stats) for key, stats in keyed_stats if key in shown_rules
        },
        "sentences": sentences,
    }


def _choose_sentences(
    audit: ErrorAnalysis, worst: dict[str, list[RuleStats]], size: int
) -> list[int]:
    """Choose an example for each of the worst rules, and spread the rest over the treebank."""
    examples = sorted(
        (rank, stats.example(blocking=ranking == "blocked").sentence)
        for ranking, ranked in worst.items()
        for rank, stats in enumerate(ranked)
    )
    chosen = list(dict.fromkeys(number for _, number in examples))[:size]
    others = sorted(set(range(len(audit.pairs))).difference(chosen))
    room = min(size - len(chosen), len(others))
    return sorted(chosen + [others[index * len(others) // room] for index in range(room)])


def _curves(audit: ErrorAnalysis, thetas: list[float]) -> dict[str, Any]:
    sweep = Sweep(audit.pairs, audit.params)
    precise = sweep.at_precision(95)
    return {
        "points": [sweep.at(theta)._asdict() for theta in thetas],
        "precise": precise and precise._asdict(),
        "best": sweep.best_f1()._asdict(),
        "bins": [each._asdict() for each in sweep.calibration()],
        "calibrationError": sweep.calibration_error(),
    }


def _label_counts(audit: ErrorAnalysis, thetas: list[float]) -> list[dict[str, Any]]:
    """Return each label's gold count, and its test and matched counts at each θ."""

    def kept(errors: list[float]) -> list[int]:
        ordered = sorted(errors)
        return [bisect_right(ordered, theta) for theta in thetas]

    labels = {*audit.gold_counts, *audit.test_errors} if audit.params.labelled else set()
    return [
        {
            "label": visible(label),
            "gold": audit.gold_counts[label],
            "test": kept(audit.test_errors[label]),
            "matched": kept(audit.matched_errors[label]),
        }
        for label in sorted(labels, key=lambda label: (-audit.gold_counts[label], label))
    ]


def _rule_key(rule: Rule) -> str:
    """Return the key of a rule in the page's data, which also follows `rule:` in a search."""
    return f"{visible(rule.file)}:{rule.line}" if rule.file else str(rule.line)


def _rule_data(audit: ErrorAnalysis, stats: RuleStats) -> dict[str, Any]:
    return {
        "place": wording.place(audit.tracer.path, stats.rule),
        "words": audit.describe(stats.rule),
        "text": wording.rule_text(stats.rule, audit.tracer.grammar),
        "evidence": wording.evidence_text(stats.rule),
        "fired": stats.fired,
        "wrong": len(stats.wrong),
        "blocked": len(stats.blocked),
    }


def _sentence_data(tracer: Tracer, number: int, comparison: SentenceComparison) -> dict[str, Any]:
    """Return one sentence with its firings and both trees.

    Sentences are the bulk of the page, so their parts are tuples and not objects. `readSentence` in
    sentences.js names the fields.
    """
    trace, tokens = comparison.trace, comparison.trace.tokens
    firings = trace.firings()
    step_of = {id(firing): index for index, firing in enumerate(firings)}
    index_of = {node: index for index, node in enumerate(trace.brackets)}

    def step(node: TraceNode | None) -> int | None:
        return step_of[id(node.firing)] if node else None

    return {
        "number": number + 1,
        "tokens": [(visible(word), visible(tag)) for word, tag in tokens],
        "steps": [
            (
                _rule_key(f.rule),
                wording.joined(tokens, f.window),
                next(verdict(tracer, tokens, f)),
            )
            for f in firings
        ],
        "parsed": [
            (
                *(visible(node.label), node.start, node.end),
                error_percent(node.confidence),
                comparison.is_right.get(node),
                [step_of[id(firing)] for firing in node.firings()],
                step(comparison.culprits.get(node)),
            )
            for node in trace.brackets
        ],
        "gold": [
            (
                *(visible(span.label), span.start, span.end),
                comparison.gold_brackets[index] is not None,
                index_of[comparison.matched[index]] if index in comparison.matched else None,
                step(comparison.blocked.get(index)),
            )
            for index, span in enumerate(comparison.gold_spans)
        ],
    }
