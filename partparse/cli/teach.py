"""`partparse teach`: from a treebank and plain text to silver trees."""

import logging
import os
from importlib.util import find_spec
from pathlib import Path

import click

from partparse.cli.guard import GuardedCommand
from partparse.cli.inputs import text_options, treebank_options
from partparse.cli.options import jobs_option
from partparse.cli.raw import RawOptions, raw_text_options
from partparse.errors import InputError, PartparseError
from partparse.formats import ReadOptions, read_trees
from partparse.formats.input.paths import list_paths
from partparse.formats.option_hints import hints_for_other_files
from partparse.formats.options import for_other_files
from partparse.formats.treebank import read_training_treebank
from partparse.learning.guide.jax_process import has_jax
from partparse.support.files import is_stream
from partparse.teaching import DEFAULT_ENCODER
from partparse.tree import Tree

_log = logging.getLogger(__name__)
_EXTRA_MODULES = ("torch", "transformers", "safetensors", "filelock")


@click.command("teach", cls=GuardedCommand)
@click.argument("treebank", nargs=-1, type=click.Path(allow_dash=True))
@click.option(
    "--text",
    multiple=True,
    required=True,
    type=click.Path(allow_dash=True),
    help="A file or folder of plain or tagged text to label. Repeat it for more.",
)
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False),
    default="silver.mrg",
    show_default=True,
    help="The file of trees to write.",
)
@click.option(
    "--encoder",
    metavar="NAME",
    help=f"A model on Hugging Face, or its folder.  [default: {DEFAULT_ENCODER}]",
)
@click.option(
    "--teacher",
    metavar="FOLDER",
    type=click.Path(file_okay=False, path_type=Path),
    help="Keep the tuned model here, or use the one that is here, which needs no treebank.",
)
@click.option(
    "--silver",
    multiple=True,
    type=click.Path(),
    help="Trees that are less to be trusted, which the teacher reads once. Repeat it for more.",
)
@click.option(
    "--passes",
    type=click.IntRange(1),
    metavar="N",
    help="How often the teacher reads the treebank.  [default: 1 to 12, by its size]",
)
@click.option("--seed", type=click.IntRange(0, 2**32), help="Random seed.  [default: 0]")
@click.option(
    "--device", default="cpu", show_default=True, help="For PyTorch. Only the CPU is tested."
)
@click.option(
    "--int8/--no-int8",
    default=None,
    help="Label in 8 bits, which is faster and nearly as exact.  [default: on x86 with AVX2]",
)
@jobs_option(default=-1, exact=False)
@click.option("--quiet", "-q", is_flag=True, help="Show no progress.")
@raw_text_options
@text_options
@treebank_options
def command(
    treebank: tuple[str, ...],
    text: tuple[str, ...],
    output: str,
    encoder: str | None,
    teacher: Path | None,
    silver: tuple[str, ...],
    passes: int | None,
    seed: int | None,
    device: str,
    int8: bool | None,
    jobs: int,
    quiet: bool,
    raw: RawOptions | None,
    tagger: str | None,
    text_options: ReadOptions,
    options: ReadOptions,
) -> None:
    """Write trees for text, which `learn --silver` learns from.

    It tunes a pretrained encoder on the treebank, and needs the extra `teach`. If it is stopped,
    the same command goes on where it was. --from, --columns and --encoding describe the treebank.

    \b
    Example:
      partparse teach train.mrg --text corpus/ -o silver.mrg
      partparse learn train.mrg --silver silver.mrg -o my.rules
    """
    if not treebank and not teacher:
        raise click.UsageError("give a treebank, or a --teacher that is tuned already")
    if not all(map(find_spec, _EXTRA_MODULES)):
        raise PartparseError('teach needs PyTorch and transformers: pip install ".[teach]"')
    if "-" in list_paths(text) and "-" in treebank:
        raise click.UsageError("standard input can be the treebank or the text, not both")
    if output == "-" or is_stream(output):
        raise InputError("the work is kept beside the output, so name a plain file", output)
    if not has_jax():
        _log.warning(
            "JAX is not installed, so only another machine can learn from these trees: "
            "here `learn` needs --guide none, which takes no --silver"
        )
    trees: list[Tree] = []
    if treebank:
        trees, options, _, _ = read_training_treebank(treebank, options, needs_words=True)
    with hints_for_other_files():
        silver_trees = list(read_trees(silver, for_other_files(options))) if silver else []
    os.environ.setdefault("HF_HUB_DISABLE_TELEMETRY", "1")
    # These are slow to import, and PyTorch is an extra.
    from joblib import effective_n_jobs

    from partparse.teaching.stages import TeachOptions, teach
    from partparse.teaching.text import TextFiles

    raw_options = raw or RawOptions()
    files = TextFiles(
        paths=text,
        options=text_options._replace(
            skip_bad=options.skip_bad, split_morphemes=options.split_morphemes, tags=options.tags
        ),
        raw=bool(raw),
        tokenized=raw_options.tokenized,
        layout=raw_options.layout,
        tagger=tagger,
        abbreviations=raw_options.abbreviations,
    )
    teach_options = TeachOptions(
        trees=trees,
        silver=silver_trees,
        text=files,
        encoder=encoder,
        passes=passes,
        seed=seed,
        teacher_folder=teacher,
        device=device,
        int8=int8,
        threads=effective_n_jobs(jobs),
        progress=not quiet,
    )
    teach(teach_options, output, _report)
    _report({"written to": output} | ({"teacher": str(teacher)} if teacher else {}))


def _report(lines: dict[str, str]) -> None:
    for heading, line in lines.items():
        click.echo(f"{heading:<10} {line}")
