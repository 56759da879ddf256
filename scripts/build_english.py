"""Learn the bundled `english` grammar and its tagger from the CRAFT and GUM training files.

Usage: python scripts/build_english.py CRAFT_TRAIN GUM_TRAIN [--only grammar|tagger]

Neither depends on the other, so each can be rebuilt alone.
"""

import argparse
import random
from dataclasses import replace

import partparse
from partparse import Token, Tree
from partparse.files import atomic_write
from partparse.parsing.loading import locate
from partparse.text.storage import pack
from partparse.text.tagger import tagger_beside
from partparse.text.training import cut_folds, train_tagger

GRAMMAR_NOTE = """\
English, learned from two treebanks, both changed (no traces or function tags, and in part
respelled in the older Penn style)."""
TAGGER_NOTE = (
    "English, learned from the words and tags of two treebanks, both without their traces."
)
CREDIT = """\
The annotation is the work of their authors:
  CRAFT (Verspoor et al. 2012), https://github.com/UCDenver-ccp/CRAFT, CC BY 3.0
  GUM (Zeldes 2017), https://github.com/amir-zeldes/gum, CC BY 4.0
  https://creativecommons.org/licenses/by/3.0/ and https://creativecommons.org/licenses/by/4.0/
"""
OLD_STYLE_SHARE = 0.25
GUM_WEIGHT = 2  # for the tagger: everyday English matters more than its tenth of the data
HELD_OUT_BLOCKS = 20  # of GUM, of which every fifth helps to choose θ
# Everyday English has these, but the two treebanks lack them or have them too seldom.
ABBREVIATIONS = (
    "mr mrs Ms Messrs Jr Sr Rev Gov Sen Rep Gen Col Lt Sgt Capt Mt Ave Blvd Rd dept Bros ph.d "
    "Jan Feb Aug Sept Oct Nov Dec approx cf v vs"
)
BEFORE_NUMBERS = "mar apr jun jul sep no vol pp ch sec art eq tel"


def in_old_style(phrase: Tree) -> Tree:
    """As older Penn-style taggers have it: hyphenated words are one token, and `to` is TO."""
    children: list[Tree | Token] = []
    for child in phrase.children:
        if isinstance(child, Tree):
            child = _as_word(child) or in_old_style(child)
        elif child.word.lower() == "to" and child.tag == "IN":
            child = Token(child.word, "TO")
        match [*children[-2:], child]:
            case [Token() as first, Token("-", "HYPH"), Token() as last]:
                children[-2:] = [Token(f"{first.word}-{last.word}", last.tag)]
            case _:
                children.append(child)
    return Tree(phrase.label, children)


def _as_word(phrase: Tree) -> Token | None:
    """A modifier such as `well - known` as one adjective."""
    tokens = phrase.tokens()
    hyphenated = len(tokens) % 2 and len(tokens) > 1 and {*tokens[1::2]} == {("-", "HYPH")}
    if hyphenated and phrase.label in ("ADJP", "NML"):
        return Token("".join(token.word for token in tokens), "JJ")
    return None


def mix_styles(trees: list[Tree]) -> list[Tree]:
    chance = random.Random(0)
    return [in_old_style(tree) if chance.random() < OLD_STYLE_SHARE else tree for tree in trees]


def choose_theta(craft: list[Tree], gum: list[Tree]) -> float:
    """CRAFT is nine tenths of the data, but the promise must hold on everyday English too."""
    held = [index * HELD_OUT_BLOCKS // len(gum) % 5 == 2 for index in range(len(gum))]
    seen = [tree for tree, out in zip(gum, held, strict=True) if not out]
    unseen = [tree for tree, out in zip(gum, held, strict=True) if out]
    trial = partparse.learn(craft + seen, jobs=-1, progress=True)
    point = partparse.sweep(unseen, partparse.Parser(trial)).at_precision(95)
    return min(round(point.theta, 1), trial.theta) if point else trial.theta


def build_grammar(craft: list[Tree], gum: list[Tree], path: str) -> None:
    craft, gum = mix_styles(craft), mix_styles(gum)
    grammar = partparse.learn(craft + gum, choose_theta(craft, gum), jobs=-1, progress=True)
    replace(grammar, notes=(GRAMMAR_NOTE, CREDIT, *grammar.notes)).save(path)
    print(*grammar.notes, sep="\n")


def build_tagger(craft: list[Tree], gum: list[Tree], path: str) -> None:
    # Training sees each fold through the lexicon of the others, so GUM must be spread over all.
    folds = zip(*(cut_folds([t.tokens() for t in trees]) for trees in (craft, gum)), strict=True)
    sentences = [row for special, general in folds for row in [*special, *[*general] * GUM_WEIGHT]]
    model = train_tagger(sentences, progress=True)
    learned = model.conventions
    conventions = learned._replace(
        abbreviations=sorted({*learned.abbreviations, *ABBREVIATIONS.split()}),
        doubtful_abbreviations=sorted({*learned.doubtful_abbreviations, *BEFORE_NUMBERS.split()}),
    )
    with atomic_write(path) as stream:
        stream.write(pack(model._replace(conventions=conventions, notes=(TAGGER_NOTE, CREDIT))))


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("craft")
    arguments.add_argument("gum")
    arguments.add_argument("-o", "--output", default=locate("english"), help="the rule file")
    arguments.add_argument("--only", choices=("grammar", "tagger"))
    given = arguments.parse_args()
    craft, gum = (list(partparse.read_trees(path)) for path in (given.craft, given.gum))
    if given.only != "tagger":
        build_grammar(craft, gum, given.output)
    if given.only != "grammar":
        build_tagger(craft, gum, tagger_beside(given.output))


if __name__ == "__main__":
    main()
