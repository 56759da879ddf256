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
from partparse.explaining.prose import Prose
from partparse.grammar.rules import Rule
from partparse.report.audit import Audit
from partparse.report.blame import Account, Comparison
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
_WORST_RULES = 50  # of each kind


def render_page(audit: Audit, gold_name: str, sample: int, retagged: bool = False) -> str:
    """The whole page, with trees for up to `sample` sentences."""
    assets = files("partparse.report") / "assets"
    script = "\n".join((assets / name).read_text("utf-8") for name in _SCRIPTS)
    subject = {"goldName": visible(gold_name), "retagged": retagged}
    data = json.dumps(subject | _data(audit, sample), ensure_ascii=False, separators=(",", ":"))
    return Template((assets / "page.html").read_text("utf-8")).substitute(
        style=(assets / "page.css").read_text("utf-8"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        data=data.replace("<", "\\u003c"),  # so that no word can end its element
    )


def _data(audit: Audit, sample: int) -> dict[str, Any]:
    tracer, ledger = audit.tracer, audit.ledger
    worst = {
        "wrong": ledger.most_wrong()[:_WORST_RULES],
        "blocked": ledger.most_blocking()[:_WORST_RULES],
    }
    sentences = [_sentence(n, audit.compare(n)) for n in _choose(audit, worst, sample)]
    lines = {step[0] for sentence in sentences for step in sentence["steps"]}
    lines.update(_key(account.rule) for ranked in worst.values() for account in ranked)
    accounts = ((_key(each.rule), each) for _, each in sorted(ledger.accounts.items()))
    thetas = sorted({*range(101), tracer.theta})
    return {
        "rulesName": visible(" + ".join([tracer.path, *tracer.extra_files])),
        "sentenceCount": len(audit.pairs),
        "goldCount": audit.gold.total(),
        "theta": tracer.theta,
        **_curves(audit, thetas),
        "labels": _labels(audit, thetas),
        "worst": {kind: [_key(each.rule) for each in ranked] for kind, ranked in worst.items()},
        "rules": {key: _rule(audit, account) for key, account in accounts if key in lines},
        "sentences": sentences,
    }


def _choose(audit: Audit, worst: dict[str, list[Account]], size: int) -> list[int]:
    """A sentence for each of the worst rules, and the rest spread evenly over the treebank."""
    examples = sorted(
        (rank, account.example(kind == "blocked")[0])
        for kind, accounts in worst.items()
        for rank, account in enumerate(accounts)
    )
    chosen = list(dict.fromkeys(number for _, number in examples))[:size]
    others = sorted(set(range(len(audit.pairs))).difference(chosen))
    room = min(size - len(chosen), len(others))
    return sorted(chosen + [others[index * len(others) // room] for index in range(room)])


def _curves(audit: Audit, thetas: list[float]) -> dict[str, Any]:
    sweep = Sweep(audit.pairs, audit.params)
    precise = sweep.at_precision(95)
    return {
        "points": [sweep.at(theta)._asdict() for theta in thetas],
        "precise": precise and precise._asdict(),
        "best": sweep.best_f1()._asdict(),
        "bins": [each._asdict() for each in sweep.calibration()],
        "calibrationError": sweep.calibration_error(),
    }


def _labels(audit: Audit, thetas: list[float]) -> list[dict[str, Any]]:
    def kept(errors: list[float]) -> list[int]:
        ordered = sorted(errors)
        return [bisect_right(ordered, theta) for theta in thetas]

    labels = {*audit.gold, *audit.built} if audit.params.labelled else set()
    return [
        {
            "label": visible(label),
            "gold": audit.gold[label],
            "test": kept(audit.built[label]),
            "matched": kept(audit.right[label]),
        }
        for label in sorted(labels, key=lambda label: (-audit.gold[label], label))
    ]


def _key(rule: Rule) -> str:
    """What follows `rule:` in a search."""
    return f"{visible(rule.file)}:{rule.line}" if rule.file else str(rule.line)


def _rule(audit: Audit, account: Account) -> dict[str, Any]:
    prose = Prose(audit.tracer.grammar.tags, audit.tracer.grammar.classes)
    return {
        "place": wording.place(audit.tracer.path, account.rule),
        "words": prose.sentence(account.rule, audit.example(account.rule)),
        "text": wording.rule_text(account.rule, audit.tracer.grammar),
        "evidence": wording.evidence_text(account.rule),
        "fired": account.fired,
        "wrong": len(account.wrong),
        "blocked": len(account.blocked),
    }


def _sentence(number: int, comparison: Comparison) -> dict[str, Any]:
    """The bulk of the page, so it is in rows. `readSentence` in sentences.js names their fields."""
    trace, tokens = comparison.trace, comparison.trace.tokens
    firings = {node.born: node.firing for node in trace.phrases if node.firing}
    step_at = {time: index for index, time in enumerate(firings)}
    step_of = {id(firing): index for index, firing in enumerate(firings.values())}
    index_of = {node: index for index, node in enumerate(trace.brackets)}

    def step(node: TraceNode | None) -> int | None:
        return step_at[node.born] if node else None

    return {
        "number": number + 1,
        "tokens": [(visible(word), visible(tag)) for word, tag in tokens],
        "steps": [
            (_key(f.rule), wording.joined(tokens, f.window), wording.conditions_held(tokens, f))
            for f in firings.values()
        ],
        "parsed": [
            (
                *(visible(node.label), node.start, node.end),
                error_percent(node.confidence),
                comparison.right.get(node),
                [step_of[id(firing)] for firing in node.firings()],
                step(comparison.culprits.get(node)),
            )
            for node in trace.brackets
        ],
        "gold": [
            (
                *(visible(span.label), span.start, span.end),
                comparison.slots[index] is not None,
                index_of[comparison.found[index]] if index in comparison.found else None,
                step(comparison.blocked.get(index)),
            )
            for index, span in enumerate(comparison.spans)
        ],
    }
