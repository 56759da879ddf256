"""Learn the bundled `english` spelling model.

Usage: python scripts/models/build_spelling.py COMMON_TSV

COMMON_TSV is Wikipedia's list of misspellings without the words of the test list.
Needs the extra partparse[spell-data].
"""

import argparse
import logging
from collections import defaultdict
from dataclasses import replace

from misspellings import by_ear, run_together

from partparse.spelling.learning import learn_model
from partparse.spelling.model import locate_model
from partparse.spelling.reading import SpellingPair, read_pairs
from partparse.spelling.speller import load_speller
from partparse.spelling.words import is_word

CREDIT = """\
English. This file is under CC BY-SA 4.0, https://creativecommons.org/licenses/by-sa/4.0/
Its numbers were estimated from:
  Wikipedia's lists of common misspellings, by Wikipedia's contributors, CC BY-SA,
    https://en.wikipedia.org/wiki/Wikipedia:Lists_of_common_misspellings
  the English word frequencies of wordfreq (Robyn Speer), unlabelled, CC BY-SA 4.0,
    https://github.com/rspeer/wordfreq, which credits its own sources, among them SUBTLEX
    (Brysbaert and others; freely available data), OpenSubtitles and Google Books Ngrams
  misspellings generated from the CMU Pronouncing Dictionary (Carnegie Mellon University)"""
# Wikipedia's misspellings are mostly one edit away. The generated ones add those further away.
BY_EAR_COUNT, BY_EAR_WEIGHT = 16_000, 0.2


def unlabelled_english() -> dict[str, float]:
    """Return the frequencies of words on the web, misspellings included."""
    import wordfreq

    frequencies = wordfreq.get_frequency_dict("en")
    return {word: share for word, share in frequencies.items() if word.isascii() and is_word(word)}


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("common")
    arguments.add_argument("-o", "--output", default=locate_model("english"))
    options = arguments.parse_args()
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    speller = load_speller(model="uniform")
    pairs: dict[SpellingPair, float] = defaultdict(float)
    for pair in [*read_pairs([options.common]), *run_together(speller.lexicon)]:
        pairs[pair] += 1
    for pair in by_ear(speller.lexicon, BY_EAR_COUNT, seed=0):
        pairs[pair] += BY_EAR_WEIGHT
    model = learn_model(speller, unlabelled_english(), pairs)
    replace(model, notes=(CREDIT,)).save(options.output)


if __name__ == "__main__":
    main()
