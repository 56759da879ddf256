"""Score the tokens and sentences found in raw text against a CoNLL-U file.

    python scripts/benchmarks/tokens.py en_ewt-ud-dev.conllu

Each paragraph is rebuilt from its `# text` lines, with a space between sentences. A token or a
sentence is right if it starts and ends where a gold one does. Markup that is left out counts as
missed. Only the public API is used, so any version of partparse can be scored.
"""

import argparse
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
    """Return the text of a CoNLL-U file, and the offsets of each sentence's tokens in it."""
    text, sentences = "", []
    for block in path.read_text(encoding="utf-8").strip().split("\n\n"):
        lines = block.split("\n")
        typed = next(line for line in lines if line.startswith("# text = "))[len("# text = ") :]
        begins = any(line.startswith(("# newpar", "# newdoc")) for line in lines)
        text += "\n\n" if begins else " "
        words = [row[1] for line in lines if (row := line.split("\t"))[0].isdigit()]
        sentences.append(list(locate(words, typed, len(text))))
        text += typed
    return text, sentences


def locate(words: list[str], typed: str, offset: int) -> Iterator[tuple[int, int]]:
    """Yield the offsets of the words, except those not spelt as typed, like `de le` for `du`."""
    end = 0
    for word in words:
        if (start := typed.find(word, end)) >= 0:
            end = start + len(word)
            yield offset + start, offset + end


def f1(gold: Offsets, predicted: Offsets) -> float:
    return 200 * len(set(gold) & set(predicted)) / (len(gold) + len(predicted))


def tokens(sentences: list[Offsets]) -> Offsets:
    return [token for sentence in sentences for token in sentence]


def extents(sentences: list[Offsets]) -> Offsets:
    """Return the start and end of each sentence."""
    return [(sentence[0][0], sentence[-1][1]) for sentence in sentences if sentence]


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    options.add_argument("conllu", type=Path)
    options.add_argument("--rules", default="english")
    options.add_argument("--case", nargs="+", choices=list(CASES), default=["typed"])
    arguments = options.parse_args()
    text, gold = read_gold(arguments.conllu)
    parser = partparse.TextParser(arguments.rules)
    print("| Letter case | F1 of tokens | F1 of sentences |\n|---|---|---|")
    for case in arguments.case:
        # A letter such as ß, which grows in another case, would shift the offsets.
        stable = "".join(c if len(c.upper()) == len(c.lower()) == 1 else "x" for c in text)
        predicted = [parse.offsets for parse in parser.parse(CASES[case](stable))]
        token_f1 = f1(tokens(gold), tokens(predicted))
        sentence_f1 = f1(extents(gold), extents(predicted))
        print(f"| {case} | {token_f1:.2f} | {sentence_f1:.2f} |")


if __name__ == "__main__":
    main()
