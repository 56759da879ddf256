"""`partparse explain`: show why each bracket was built, or was not."""

from collections.abc import Iterable, Iterator
from itertools import chain

import click

from partparse.cli.guard import GuardedCommand
from partparse.cli.inputs import tagged_options
from partparse.cli.options import choose_rules, chosen_runner, colour, rules_option, theta_option
from partparse.cli.raw import RawOptions, chosen_pipeline, parse_raw, raw_options
from partparse.drawing.text import visible
from partparse.errors import PartparseError
from partparse.explaining.explanation import Explainer, occurrences
from partparse.explaining.trace import Tracer
from partparse.formats import ReadOptions, read_sentences
from partparse.formats.input.paths import list_paths
from partparse.formats.readers.base import quote, split_fields
from partparse.parsing.runner import Runner
from partparse.tree import Parse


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
@raw_options
@tagged_options
def command(
    files: tuple[str, ...],
    rules: str | None,
    theta: float | None,
    why: str | None,
    label: str | None,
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
    """
    words = split_fields(why or "")
    if why is not None and not words:
        raise click.BadParameter("give one or more words of the input", param_hint="--why")
    if label is not None and (not words or split_fields(label) != [label]):
        raise click.BadParameter("give one label, and its words with --why", param_hint="--label")
    paths, rules = list_paths(files or "-"), choose_rules(rules)
    runner, parses = _parse(paths, rules, theta, raw, options)
    tracer = Tracer(rules, runner)
    rule_files = visible(" + ".join([tracer.path, *tracer.extra_files]))
    explained_any = False
    for lines in _explanations(tracer, parses, words, label):
        heading = "" if explained_any else f"Rules: {rule_files}\n"
        click.echo(heading + "\n" + "\n".join(lines), color=colour())
        explained_any = True
    if words and not explained_any:
        cause = "no sentence has the words {}; put a space between each two tokens"
        raise PartparseError(cause.format(quote(" ".join(words))))


def _parse(
    paths: list[str], rules: str, theta: float | None, raw: RawOptions | None, options: ReadOptions
) -> tuple[Runner, Iterable[Parse]]:
    if raw:
        pipeline = chosen_pipeline(rules, theta, raw)
        return pipeline.runner, parse_raw(pipeline, paths, options, raw)
    runner = chosen_runner(rules, theta)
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
