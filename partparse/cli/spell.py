"""`partparse spell`: suggest, fix, eval and learn.

The spelling package is imported inside the commands, so that help needs no extra.
"""

from __future__ import annotations

import functools
import logging
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from partparse.cli.guard import GuardedCommand
from partparse.cli.inputs import encoding_callback
from partparse.cli.options import PERCENT, extra_rules, extra_rules_option
from partparse.formats import ReadOptions
from partparse.formats.input.paths import STDIN_NAME, read_chunks
from partparse.spelling import CONFIDENCE, MATCHERS, ROUNDS, require_extra
from partparse.support.files import atomic_write

if TYPE_CHECKING:
    from partparse.spelling.speller import Speller

_log = logging.getLogger(__name__)
_Command = Callable[..., None]
_INPUT = click.Path(allow_dash=True)

_matcher_option = click.option(
    "--matcher",
    type=click.Choice(MATCHERS, case_sensitive=False),
    default="channel",
    show_default=True,
    help="How to rank the candidates; `channel` is the learned error model.",
)


def _speller_options(default_model: str) -> Callable[[_Command], _Command]:
    """Add the options that make a speller, and pass the command `speller` and `encoding`."""

    def decorate(function: _Command) -> _Command:
        @click.option(
            "--lexicon",
            "-l",
            metavar="PATH",
            multiple=True,
            help="A word list, frequency list, corpus or treebank. Repeatable.  [default: English]",
        )
        @click.option(
            "--personal", "-p", metavar="PATH", multiple=True, help="More words. Repeatable."
        )
        @click.option(
            "--model",
            "-m",
            metavar="FILE",
            default=default_model,
            show_default=True,
            help="An error model from `spell learn`, or `english` or `uniform`.",
        )
        @click.option(
            "--encoding",
            metavar="NAME",
            callback=encoding_callback,
            help="Encoding of the input and the lists, such as cp1252.  [default: detected]",
        )
        @functools.wraps(function)
        def run(lexicon: list[str], personal: list[str], model: str, **values: Any) -> None:
            require_extra()
            from partparse.spelling.speller import load_speller

            options = ReadOptions(encoding=values["encoding"])
            function(speller=load_speller(lexicon, personal, model, options), **values)

        return run

    return decorate


@click.group("spell")
def command() -> None:
    """Correct misspellings. Needs the extra partparse[spell].

    \b
    Example:
      echo recieve | partparse spell suggest
      echo "I did not recieve teh letter." | partparse spell fix
    """


@command.command(cls=GuardedCommand)
@click.argument("files", nargs=-1, type=_INPUT)
@click.option(
    "-n", "count", type=click.IntRange(1, 1000), default=5, show_default=True, help="Suggestions."
)
@_matcher_option
@_speller_options("english")
def suggest(
    files: tuple[str, ...], count: int, matcher: str, speller: Speller, encoding: str | None
) -> None:
    """Read a word a line; write it and its suggestions, tab-separated.

    \b
    Example:
      echo recieve | partparse spell suggest -n 5
    """
    from partparse.spelling.reading import read_lines

    for _, _, line in read_lines(files or ["-"], encoding):
        word = line.partition("\t")[0].strip()
        print("\t".join([word, *speller.suggest(word, count, matcher)]), flush=True)


@command.command(cls=GuardedCommand, rewrites="file")
@click.argument("file", type=click.Path(allow_dash=True, dir_okay=False), default="-")
@click.option("-o", "--output", metavar="FILE", help="Write here; it may be the input file.")
@click.option("--mark", is_flag=True, help="Write #word(suggestion) instead of correcting.")
@click.option(
    "--confidence",
    type=PERCENT,
    default=CONFIDENCE,
    show_default=True,
    help="Change a word only if the correction has this share of the vote.",
)
@click.option(
    "--rules",
    "-r",
    metavar="FILE",
    help="The grammar that votes, with its tagger beside it.  "
    "[default: english, or none with --lexicon]",
)
@extra_rules_option
@_speller_options("english")
def fix(
    file: str,
    output: str | None,
    mark: bool,
    confidence: float,
    rules: str | None,
    speller: Speller,
    encoding: str | None,
) -> None:
    """Correct running text, and keep every other byte.

    \b
    Example:
      echo "I did not recieve teh letter." | partparse spell fix --mark
      partparse spell fix notes.txt -o notes.txt --personal words.txt
    """
    from partparse.spelling.corrector import Corrector
    from partparse.spelling.rewriting import EncodedText
    from partparse.spelling.syntax import SyntaxScorer
    from partparse.text.pipeline import load_pipeline

    syntax = SyntaxScorer(load_pipeline(rules or "english", extra_rules=extra_rules()))
    # The English grammar knows nothing of the words of another lexicon.
    syntax_votes = rules or not click.get_current_context().params["lexicon"]
    corrector = Corrector(speller, syntax if syntax_votes else None, confidence)
    name = STDIN_NAME if file == "-" else file
    text = EncodedText(b"".join(read_chunks(file)), name, encoding)
    data = text.rewrite(text.find_replacements(corrector, syntax.tokenizer, mark))
    if output in (None, "-"):
        sys.stdout.buffer.write(data)
        return
    with atomic_write(str(output)) as stream:
        stream.write(data)


@command.command("eval", cls=GuardedCommand)
@click.argument("pairs", nargs=-1, required=True, type=_INPUT)
@_matcher_option
@_speller_options("english")
def evaluate(pairs: tuple[str, ...], matcher: str, speller: Speller, encoding: str | None) -> None:
    """Score suggestions on lines of a misspelling, a tab and its correction.

    \b
    Example:
      printf 'recieve\\treceive\\n' | partparse spell eval - --matcher editex
    """
    from partparse.spelling.evaluation import CUTOFFS, evaluate_ranking
    from partparse.spelling.reading import read_pairs, warn_if_swapped

    labelled = read_pairs(pairs, encoding)
    warn_if_swapped(labelled, speller.lexicon.__contains__)
    ranking = evaluate_ranking(labelled, lambda word: speller.suggest(word, CUTOFFS[-1], matcher))
    print(f"{'matcher':24}{matcher}\n{'misspellings':24}{ranking.misspellings}")
    for cutoff, share in ranking.top.items():
        print(f"{f'top-{cutoff}':24}{share:.1f}")
    print(f"{'mean average precision':24}{ranking.mean_average_precision:.1f}")


@command.command(cls=GuardedCommand)
@click.argument("text", nargs=-1, type=_INPUT)
@click.option("-o", "--output", metavar="FILE", required=True, help="Where to write the model.")
@click.option(
    "--pairs",
    metavar="PATH",
    multiple=True,
    help="Lines of a misspelling, a tab and its correction. Repeatable.",
)
@click.option(
    "--rounds",
    type=click.IntRange(1, 100),
    default=ROUNDS,
    show_default=True,
    help="Rounds of expectation maximisation.",
)
@_speller_options("uniform")
def learn(
    text: tuple[str, ...],
    output: str,
    pairs: tuple[str, ...],
    rounds: int,
    speller: Speller,
    encoding: str | None,
) -> None:
    """Learn an error model from text, a query log or a frequency list.

    It needs no corrections, but can take them. --model is where it starts.

    \b
    Example:
      partparse spell learn queries.txt -o queries.spelling
      partparse spell learn --pairs corrections.tsv -o my.spelling
    """
    from partparse.spelling.learning import learn_model
    from partparse.spelling.reading import count_words, read_pairs, warn_if_swapped

    if not text and not pairs:
        raise click.UsageError("give TEXT to learn from, or --pairs, or both")
    labelled = Counter(read_pairs(pairs, encoding) if pairs else ())
    warn_if_swapped(list(labelled), speller.lexicon.__contains__)
    counts = count_words(text, ReadOptions(encoding=encoding)).words if text else {}
    model = learn_model(speller, counts, labelled, rounds)
    note = f"Learned from {len(counts):,} distinct words and {labelled.total():,} corrected pairs."
    replace(model, notes=(note,)).save(output)
    _log.info("wrote %s, with %d edits", output, len(model.edits))
