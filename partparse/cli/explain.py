"""`partparse explain`: show why each bracket was built, or was not."""

import os
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple

import click

from partparse.cli.guard import GuardedCommand
from partparse.cli.inputs import tagged_options
from partparse.cli.options import choose_rules, colour, parser_settings, rules_option, theta_option
from partparse.cli.raw import RawOptions, parse_raw, raw_options
from partparse.drawing.text import visible
from partparse.errors import InputError, PartparseError
from partparse.explaining.explanation import Explainer
from partparse.explaining.trace import Tracer
from partparse.explaining.tracking import RuleTracker
from partparse.explaining.typed_words import occurrences
from partparse.formats import ReadOptions, read_sentences
from partparse.formats.input.paths import list_paths
from partparse.formats.readers.base import quote, split_fields
from partparse.grammar.rules import Rule
from partparse.parsing.loading import BUNDLED, is_whole_grammar, locate
from partparse.parsing.runner import Runner, load_runner
from partparse.tree import Parse

_PLACES_SHOWN = 10


class _RuleAddress(NamedTuple):
    file: str  # "" if only a line was given
    line: int


def _read_address(_: click.Context, __: click.Parameter, text: str | None) -> _RuleAddress | None:
    if text is None:
        return None
    file, _colon, line = text.rpartition(":")
    if not (line.isascii() and line.isdigit()):
        raise click.BadParameter(
            "give a file and line, such as my.rules:3; --rules names a grammar"
        )
    return _RuleAddress(file, int(line))


@click.command("explain", cls=GuardedCommand)
@click.argument("files", nargs=-1, type=click.Path(allow_dash=True))
@rules_option
@theta_option
@click.option(
    "--why",
    metavar="WORDS",
    help="Explain only why these words have a bracket, or none, wherever they occur.",
)
@click.option("--label", metavar="LABEL", help="With --why: the label that the words should have.")
@click.option(
    "--rule",
    "address",
    metavar="FILE:LINE",
    callback=_read_address,
    help="Show only where this rule fired, and what failed where it nearly did.",
)
@click.option(
    "--all",
    "show_all",
    is_flag=True,
    help=f"With --rule: show every place.  [default: {_PLACES_SHOWN} of each kind]",
)
@raw_options
@tagged_options
def command(
    files: tuple[str, ...],
    rules: str | None,
    theta: float | None,
    why: str | None,
    label: str | None,
    address: _RuleAddress | None,
    show_all: bool,
    raw: RawOptions | None,
    options: ReadOptions,
) -> None:
    """Show the rules behind each bracket, and behind each gap.

    The input is as for `partparse parse`.

    \b
    Example:
      echo "The/DT committee/NN met/VBD in/IN Paris/NNP ./." | partparse explain
      echo "The committee met in Paris." | partparse explain --raw
      partparse explain tagged.txt --rules my.rules --why "the vote until Monday"
      partparse explain news.txt --raw --rule my.rules:3
    """
    words = split_fields(why or "")
    if why is not None and not words:
        raise click.BadParameter("give one or more words of the input", param_hint="--why")
    if label is not None and (not words or split_fields(label) != [label]):
        raise click.BadParameter("give one label, and its words with --why", param_hint="--label")
    if address and words:
        raise click.UsageError("ask about a rule or about some words: --rule or --why, not both")
    if show_all and not address:
        raise click.UsageError("--all is for --rule; without it, nothing is left out")
    paths, settings = list_paths(files or "-"), parser_settings()
    if address and os.path.isfile(address.file):  # the rule's file need not be named twice
        if is_whole_grammar(address.file, settings["encoding"]):
            rules = rules or address.file
        elif not any(_is_same_file(address.file, path) for path in settings["extra_rules"]):
            settings["extra_rules"] += (address.file,)
    rules = choose_rules(rules)
    runner, parses = _parse(paths, rules, theta, raw, options, settings)
    tracer = Tracer(rules, runner)
    if address:
        tracker = RuleTracker(tracer, _rule_at(tracer, address))
        for number, parse in enumerate(parses, 1):
            tracker.add(number, tracer.trace(parse))
        click.echo("\n".join(tracker.lines(None if show_all else _PLACES_SHOWN)), color=colour())
        return
    rule_files = visible(" + ".join([tracer.path, *tracer.extra_files]))
    explained_any = False
    for lines in _explanations(tracer, parses, words, label):
        heading = "" if explained_any else f"Rules: {rule_files}\n"
        click.echo(heading + "\n" + "\n".join(lines), color=colour())
        explained_any = True
    if words and not explained_any:
        cause = "no sentence has the words {}; give whole words, from one sentence"
        raise PartparseError(cause.format(quote(" ".join(words))))


def _rule_at(tracer: Tracer, address: _RuleAddress) -> Rule:
    """Find a rule by the `file:line` that other output shows. A lone line is of the first file."""
    loaded = [*tracer.extra_files, tracer.path]
    name = locate(address.file) if address.file in BUNDLED else address.file
    paths = [path for path in loaded if _is_same_file(name, path)] or [
        path for path in loaded if name in ("", os.path.basename(path))
    ]
    if not paths:
        raise InputError(f"no such file among the rules in use: {', '.join(loaded)}", address.file)
    file = paths[0] if paths[0] in tracer.extra_files else ""
    by_line = {rule.line: rule for rule in tracer.grammar.rules if rule.file == file}
    if address.line not in by_line:
        nearest = min(by_line, key=lambda line: abs(line - address.line), default=None)
        hint = f"; the nearest is on line {nearest}" if nearest else ""
        raise InputError(f"there is no rule on this line{hint}", paths[0], address.line)
    return by_line[address.line]


def _is_same_file(one: str, other: str) -> bool:
    return os.path.realpath(one) == os.path.realpath(other)


def _parse(
    paths: list[str],
    rules: str,
    theta: float | None,
    raw: RawOptions | None,
    options: ReadOptions,
    settings: dict[str, Any],
) -> tuple[Runner, Iterable[Parse]]:
    if raw:
        from partparse.text.pipeline import load_pipeline

        pipeline = load_pipeline(rules, theta, tagger=raw.tagger, **settings)
        return pipeline.runner, parse_raw(pipeline, paths, options, raw)
    runner = load_runner(rules, theta, **settings)
    # Not `parse_many`, which reads ahead: someone may be typing the sentences.
    return runner, map(runner.parse, read_sentences(paths, runner.read_options(options)))


def _explanations(
    tracer: Tracer, parses: Iterable[Parse], words: list[str], label: str | None
) -> Iterator[Iterable[str]]:
    """Yield the lines for each sentence. With `words`, explain only the places that have them."""
    for number, parse in enumerate(parses, 1):
        spans = occurrences(parse.tokens(), words) if words else []
        if spans or (parse.children and not words):
            explainer = Explainer(tracer, tracer.trace(parse))
            parts = [explainer.about(*span, label) for span in spans] or [explainer.everything()]
            yield chain(explainer.heading(number), *parts)
