"""`partparse learn`: from a treebank to a rule file."""

import logging
import os
import shutil
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

import click

from partparse.cli.guard import GuardedCommand, files_read
from partparse.cli.inputs import treebank_options
from partparse.cli.options import PERCENT, jobs_option, scheduler_option
from partparse.errors import InputError
from partparse.formats import ReadOptions
from partparse.formats.output_paths import check_outputs
from partparse.formats.treebank import read_training_treebank
from partparse.grammar.content import GUIDES, METHODS
from partparse.grammar.file.writer import is_unedited
from partparse.parallel.maps import Parallelism, connect
from partparse.parsing.loading import DEFAULT_RULES, tagger_beside, warm_cache
from partparse.support.files import atomic_write, descriptor_of, is_stream
from partparse.tree import Tree

_log = logging.getLogger(__name__)


@click.command("learn", cls=GuardedCommand)
@click.argument("treebank", nargs=-1, required=True, type=click.Path(allow_dash=True))
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False),
    default=DEFAULT_RULES,
    show_default=True,
    help="The rule file to write.",
)
@click.option(
    "-θ",
    "--theta",
    "theta",
    type=PERCENT,
    help="The highest error rate of a bracket; for the classic method, of a group (11).",
)
@click.option(
    "--precision",
    type=PERCENT,
    help="Choose θ to reach this precision on new text.  "
    "[default: 95, unless θ is given or the method is classic]",
)
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default=METHODS[0],
    show_default=True,
    help="Classic is the method of Choi, Lim and Choi (2005).",
)
@click.option(
    "--guide",
    type=click.Choice(GUIDES),
    help="The network that says which match fires first. Large finds more and is slower; none "
    "gives rules alone.  [default: small]",
)
@click.option(
    "--max-rules", type=click.IntRange(1), metavar="N", help="Keep only the N rules that pay most."
)
@click.option(
    "--silver",
    multiple=True,
    type=click.Path(),
    help="Trees that a model labelled, to learn from but not to promise by. Repeat it for more.",
)
@click.option(
    "--tagged",
    multiple=True,
    type=click.Path(),
    help="With --tagger: tagged sentences without trees. Repeat it for more.",
)
@click.option(
    "--heads",
    metavar="TABLE",
    default="auto",
    show_default=True,
    help="The head table: auto, marked, penn, final, learned, or a file.",
)
@click.option(
    "--examples/--no-examples",
    default=True,
    help="Quote a few words of the treebank beside each rule, or not if it may not be quoted.",
)
@click.option("--most-frequent", is_flag=True, help="Classic: each group's commonest outcome only.")
@click.option("--depth-one", is_flag=True, help="Classic: rules that build one phrase only.")
@click.option(
    "--underspecify/--no-underspecify", default=True, help="Classic: retry failed groups."
)
@click.option(
    "--tagger",
    is_flag=True,
    help="Also learn to tag, for --raw, and store the tagger beside the rules.",
)
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True, help="Random seed.")
@jobs_option(default=-1)
@scheduler_option
@click.option("--quiet", "-q", is_flag=True, help="Show no progress.")
@treebank_options
def command(
    treebank: tuple[str, ...],
    output: str,
    tagger: bool,
    jobs: int,
    scheduler: str | None,
    quiet: bool,
    options: ReadOptions,
    **settings: Any,
) -> None:
    """Learn a grammar from treebank files or folders.

    \b
    Example:
      partparse learn treebank/ -θ 11
      partparse learn train.mrg --precision 97 -o strict.rules
      partparse learn treebank/ --tagger -o my.rules
    """
    from partparse.learning.learner import learn
    from partparse.text.tagging import storage, training

    # The leading ./ keeps an output named like a bundled grammar from being taken for that.
    tagger_path = tagger_beside(os.path.join(os.curdir, output)).removeprefix(os.curdir + os.sep)
    if tagger:
        if is_stream(output):
            raise InputError("a tagger cannot be stored beside this; name a plain file", output)
        check_outputs([tagger_path], files_read())
    # Standard input can be read only once, and the tagger needs the same trees.
    trees: list[Tree] = []
    if tagger or os.path.exists(tagger_path):
        trees, options, _, _ = read_training_treebank(treebank, options, needs_words=tagger)
    sentences = [tree.tokens() for tree in trees]
    if tagger:
        training.check_tags(sentences)
    with connect(Parallelism(jobs, scheduler)) as jobs:
        grammar = learn(
            trees or treebank,
            tagger=tagger,
            options=options,
            jobs=jobs,
            progress=not quiet,
            **settings,
        )
    _back_up(output)
    report = [*grammar.notes, f"{'written to':<10} {output}"]
    if tagger:
        content = storage.pack_tagger(
            grammar.guide or training.train_tagger(trees, progress=not quiet)
        )
        with atomic_write(tagger_path) as stream:  # so that a failure of either leaves the old pair
            stream.write(content)
            stream.flush()
            grammar.save(output)
        report.append(f"{'tagger':<10} {tagger_path}")
    else:
        grammar.save(output)
        if sentences:
            _check_old_tagger(tagger_path, training.treebank_fingerprint(sentences))
    if not is_stream(output):
        warm_cache(output)
    click.echo("\n".join(report), err=descriptor_of(output) == 1)  # stderr if the rules took stdout


def _back_up(output: str) -> None:
    """Copy the file that is about to be replaced, unless it is exactly as `learn` wrote it."""
    content = Path(output).read_bytes() if os.path.isfile(output) and not is_stream(output) else b""
    if not content or is_unedited(content):
        return
    names = (f"{output}.bak{number if number > 1 else ''}" for number in count(1))
    backup = next(name for name in names if not os.path.lexists(name))
    with atomic_write(backup) as stream:
        stream.write(content)
    shutil.copymode(output, backup)
    _log.warning(
        "%s was edited, or is not from this release, so it is kept as %s; "
        "rules in a file for --extra-rules outlive learning",
        output,
        backup,
    )


def _check_old_tagger(path: str, fingerprint: str) -> None:
    """Warn if the tagger beside the rules was learned from another treebank."""
    from partparse.text.tagging.loading import load_tagger

    with suppress(InputError):  # reported when it is used
        if load_tagger(path).treebank != fingerprint:
            _log.warning(
                "%s is from another treebank, and --raw will still use it with these rules; "
                "learn again with --tagger, or delete it",
                path,
            )
