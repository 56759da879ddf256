"""Score the tokens and sentences found in raw text against a CoNLL-U file.

    python scripts/benchmarks/tokens.py en_ewt-ud-dev.conllu
    python scripts/benchmarks/tokens.py fr_gsd-ud-dev.conllu --learn fr_gsd-ud-train.conllu

Each paragraph is rebuilt from its `# text` lines, with a space between sentences except after
`。`. A token or a sentence is right if it starts and ends where a gold one does. Each word of a
contraction counts, and markup that is left out counts as missed. Without `--learn` only the public
API is used, so any version of partparse can be scored.
"""

import argparse
import re
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

import partparse

Offsets = list[tuple[int, int]]

CASES: dict[str, Callable[[str], str]] = {
    "typed": str,
    "upper": str.upper,
    "lower": str.lower,
    "headline": lambda text: " ".join(word[:1].upper() + word[1:] for word in text.split(" ")),
}


def read_gold(path: Path) -> tuple[str, list[Offsets]]:
    """Return the text of a CoNLL-U file, and the offsets of each sentence's words in it."""
    text, sentences = "", []
    for block in path.read_text(encoding="utf-8").strip().split("\n\n"):
        lines = block.split("\n")
        typed = next(line for line in lines if line.startswith("# text = "))[len("# text = ") :]
        begins = any(line.startswith(("# newpar", "# newdoc")) for line in lines)
        text += "\n\n" if begins else "" if text.endswith("。") else " "
        rows = [line.split("\t") for line in lines if re.match(r"\d+(-\d+)?\t", line)]
        sentences.append([(len(text) + a, len(text) + b) for a, b in locate(rows, typed)])
        text += typed
    return text, sentences


def locate(rows: list[list[str]], typed: str) -> Iterator[tuple[int, int]]:
    """Yield each word's offsets. In a contraction it has its own letters, or else all of them."""
    start = inside = end = last_inside = 0
    for number, form, *_ in rows:
        first, _, last = number.partition("-")
        if int(first) > last_inside:
            start = inside = max(typed.find(form, end), end)
            end, last_inside = start + len(form), int(last or 0)
        if not last:
            is_spelled = typed.startswith(form, inside, end)
            yield (inside, inside := inside + len(form)) if is_spelled else (start, end)


def f1(gold: Offsets, predicted: Offsets) -> float:
    return 200 * (Counter(gold) & Counter(predicted)).total() / (len(gold) + len(predicted))


def grammar_splitter(rules: str) -> Callable[[str], list[Offsets]]:
    parser = partparse.TextParser(rules)
    return lambda text: [parse.offsets for parse in parser.parse(text)]


def learned_splitter(treebank: Path) -> Callable[[str], list[Offsets]]:
    """Learn the tokenizer that `learn --tagger` would, which takes seconds without the grammar."""
    from partparse.text.batch import Passage
    from partparse.text.tokens.keys import lexicon_key
    from partparse.text.tokens.learning import learn_tokenization
    from partparse.text.tokens.sentences import SentenceSplitter
    from partparse.text.tokens.tokenizer import Tokenizer

    trees = list(partparse.read_trees(treebank))
    known = {lexicon_key(word) for tree in trees for word, _ in tree.tokens()}
    tokenizer = Tokenizer(learn_tokenization(trees), known)
    return lambda text: [
        excerpt.offsets()
        for batch in SentenceSplitter(tokenizer, Passage("")).finish(text)
        for excerpt in batch.excerpts()
    ]


def tokens(sentences: list[Offsets]) -> Offsets:
    return [token for sentence in sentences for token in sentence]


def extents(sentences: list[Offsets]) -> Offsets:
    """Return the start and end of each sentence."""
    return [(sentence[0][0], sentence[-1][1]) for sentence in sentences if sentence]


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    options.add_argument("conllu", type=Path)
    options.add_argument("--rules", default="english")
    options.add_argument("--learn", type=Path, help="a treebank to learn a tokenizer from")
    options.add_argument("--case", nargs="+", choices=list(CASES), default=["typed"])
    arguments = options.parse_args()
    text, gold = read_gold(arguments.conllu)
    split = (
        learned_splitter(arguments.learn) if arguments.learn else grammar_splitter(arguments.rules)
    )
    print("| Letter case | F1 of tokens | F1 of sentences |\n|---|---|---|")
    for case in arguments.case:
        # A letter such as ß, which grows in another case, would shift the offsets.
        stable = "".join(c if len(c.upper()) == len(c.lower()) == 1 else "x" for c in text)
        predicted = split(CASES[case](text if case == "typed" else stable))
        token_f1 = f1(tokens(gold), tokens(predicted))
        sentence_f1 = f1(extents(gold), extents(predicted))
        print(f"| {case} | {token_f1:.2f} | {sentence_f1:.2f} |")


if __name__ == "__main__":
    main()
