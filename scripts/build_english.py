"""Learn the bundled `english` grammar from the CRAFT and GUM training files.

Usage: python scripts/build_english.py CRAFT_TRAIN GUM_TRAIN
"""

import argparse
import random
from dataclasses import replace

import partparse
from partparse import Token, Tree
from partparse.parsing.loading import locate

CREDIT = """\
English, learned from two treebanks, both changed (no traces or function tags, and in part
respelled in the older Penn style). The annotation is the work of their authors:
  CRAFT (Verspoor et al. 2012), https://github.com/UCDenver-ccp/CRAFT, CC BY 3.0
  GUM (Zeldes 2017), https://github.com/amir-zeldes/gum, CC BY 4.0
  https://creativecommons.org/licenses/by/3.0/ and https://creativecommons.org/licenses/by/4.0/
"""
OLD_STYLE_SHARE = 0.25
HELD_OUT_BLOCKS = 20  # of GUM, of which every fifth helps to choose θ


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


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("craft")
    arguments.add_argument("gum")
    arguments.add_argument("-o", "--output", default=locate("english"))
    paths = arguments.parse_args()
    craft, gum = (mix_styles(list(partparse.read_trees(path))) for path in (paths.craft, paths.gum))
    grammar = partparse.learn(craft + gum, choose_theta(craft, gum), jobs=-1, progress=True)
    replace(grammar, notes=(CREDIT, *grammar.notes)).save(paths.output)
    print(*grammar.notes, sep="\n")


if __name__ == "__main__":
    main()
