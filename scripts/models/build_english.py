"""Learn the bundled `english` grammar, whose guide also tags.

Usage: python scripts/models/build_english.py DATA [--work FOLDER] [-o FILE]

DATA is a folder with masc/train.mrg, gum/train.mrg, gum/more.mrg, craft/train.mrg, ewt/train.conllu
and plain/. It needs the extras `teach` and `english-data`, and about two hours on two
cores. The teacher and its trees stay in the work folder, and are used again if they are there.
"""

import argparse
import csv
import gzip
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from importlib.resources import files
from itertools import chain
from pathlib import Path
from random import Random

import lemminflect
from english_variants import restyled, with_fragments

from partparse import Grammar, Token, Tree, read_sentences, read_trees
from partparse.formats import format_tree
from partparse.grammar.guide import GuideSizes
from partparse.learning.learner import learn_grammar
from partparse.learning.options import GuideConfig, LearnOptions
from partparse.parallel.workers import Workers
from partparse.parsing.loading import locate
from partparse.text.tokens.conventions import learn_conventions

CREDIT = """\
English, under CC BY-SA 4.0 (https://creativecommons.org/licenses/by-sa/4.0/). It is learned from
treebanks without their traces and function tags, whose annotation is the work of their authors:
  MASC (Ide et al. 2010), https://anc.org/data/masc/, CC BY 3.0 US
  GUM (Zeldes 2017), https://github.com/amir-zeldes/gum, CC BY 4.0
  CRAFT (Verspoor et al. 2012), https://github.com/UCDenver-ccp/CRAFT, CC BY 3.0
  UD English EWT (Silveira et al. 2014), https://universaldependencies.org, CC BY-SA 4.0
from the word forms of LemmInflect (Brad Jascob, MIT), and from trees that a tuned roberta-base (Liu
et al. 2019, MIT) labelled, over the texts that partparse's NOTICE.md credits.
"""
GUIDE = GuideConfig(
    GuideSizes(embedding=96, hidden=96, layers=2, gap=96), passes=11, learning_rate=0.005
)
TEACHER = "--encoder FacebookAI/roberta-base --passes 5 --tagger english"
CRAFT_STRIDE = 6  # every sixth tree is used
MAX_RULES = 3000
# Everyday English has these, but the treebanks lack them or have them too seldom.
ABBREVIATIONS = (
    "mr mrs Ms Messrs Jr Sr Rev Gov Sen Rep Gen Col Lt Sgt Capt Mt Ave Blvd Rd dept Bros ph.d "
    "Jan Feb Aug Sept Oct Nov Dec approx cf v vs"
)
BEFORE_NUMBERS = "mar apr jun jul sep no vol pp ch sec art eq tel"


def lexicon() -> dict[str, list[str]]:
    """Group words by the set of tags that they can have, the largest group first."""
    tags: dict[str, set[str]] = {}
    with gzip.open(str(files(lemminflect) / "resources/infl_lu.csv.gz"), "rt") as rows:
        lemmas = sorted({row[0] for row in csv.reader(rows) if row[0].islower()})
    for lemma in lemmas:
        for tag, forms in lemminflect.getAllInflections(lemma).items():
            for form in forms:
                tags.setdefault(form, set()).add(tag)
    words_by_tags: dict[str, list[str]] = {}
    for word in sorted(tags):
        words_by_tags.setdefault(" ".join(sorted(tags[word])), []).append(word)
    return dict(sorted(words_by_tags.items(), key=lambda entry: -len(entry[1])))


def gold_trees(data: Path, random: Random) -> list[Tree]:
    """Read MASC, without the few trees that have a mistyped tag."""
    trees = list(read_trees(data / "masc/train.mrg"))
    tags = Counter(tag for tree in trees for _, tag in tree.tokens())
    return list(restyled((t for t in trees if all(tags[tag] > 5 for _, tag in t.tokens())), random))


def secondary_trees(data: Path) -> list[Tree]:
    """Read the trees that count as silver: CRAFT is no everyday text, and GUM's are a parser's."""
    craft = list(read_trees(data / "craft/train.mrg"))[::CRAFT_STRIDE]
    return [*read_trees([data / "gum/train.mrg", data / "gum/more.mrg"]), *craft]


def teach(data: Path, work: Path) -> Path:
    """Have a teacher label the plain text and EWT, unless it has, and return the file's path."""
    secondary, silver = work / "lesser.mrg", work / "silver.mrg"
    if not silver.exists():
        work.mkdir(parents=True, exist_ok=True)
        secondary.write_text("".join(map(format_tree, secondary_trees(data))), "utf-8")
        trees = data / "masc/train.mrg", "--silver", secondary
        text = "--text", data / "plain", "--text", data / "ewt/train.conllu"
        options = *TEACHER.split(), "--teacher", work / "teacher", "-o", silver
        arguments = map(str, (*trees, *text, *options))
        subprocess.run([sys.executable, "-m", "partparse", "teach", *arguments], check=True)
    return silver


def tagged_text(data: Path, random: Random) -> Iterator[list[Token]]:
    """Yield the sentences that people tagged once more, since silver tags outnumber theirs."""
    sentences = [*read_sentences(data / "ewt/train.conllu")] * 2
    sentences += read_sentences([data / "gum/train.mrg", data / "gum/more.mrg"])
    return (tree.tokens() for tree in restyled((Tree("TOP", row) for row in sentences), random))


def with_conventions(grammar: Grammar, data: Path) -> Grammar:
    """Make the grammar tokenize as GUM and CRAFT do. MASC leaves most hyphens alone."""
    assert grammar.guide
    sentences = read_sentences(
        [data / "craft/train.mrg", data / "gum/train.mrg", data / "gum/train.mrg"]
    )
    learned = learn_conventions([[word for word, _ in tokens] for tokens in sentences])
    conventions = learned._replace(
        abbreviations=sorted({*learned.abbreviations, *ABBREVIATIONS.split()}),
        doubtful_abbreviations=sorted({*learned.doubtful_abbreviations, *BEFORE_NUMBERS.split()}),
    )
    text = grammar.guide.text | {"conventions": conventions._asdict()}
    return replace(grammar, guide=grammar.guide._replace(text=text))


def build(data: Path, silver: Path) -> Grammar:
    random = Random(0)
    gold = gold_trees(data, random)
    others = chain(secondary_trees(data), with_fragments(read_trees(silver), random))
    options = LearnOptions(
        guide="large",
        guide_config=GUIDE._replace(lexicon=lexicon()),
        max_rules=MAX_RULES,
        silver=restyled(others, random),
        tagged=tagged_text(data, random),
        tagger=True,
        heads="penn",
    )
    grammar = learn_grammar(gold, options, Workers(jobs=-1, progress=True))
    return replace(with_conventions(grammar, data), notes=(CREDIT, *grammar.notes))


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("data", type=Path)
    arguments.add_argument("--work", type=Path, default=Path("build/english"))
    arguments.add_argument("-o", "--output", default=locate("english"), help="the rule file")
    options = arguments.parse_args()
    grammar = build(options.data, teach(options.data, options.work))
    grammar.save(options.output)
    print(*grammar.notes, sep="\n")


if __name__ == "__main__":
    main()
