"""Reading trees and sentences from files, and writing them. Every command reads through here.

A file passes through these steps, which `source.Source` ties together:

    input/          paths, archives and encodings become lines of text
    detection       the first lines tell the format, which `registry` maps to a reader
    readers/        the reader splits the lines into records, and builds a tree from each
    plausibility    the first trees are checked for signs that the format was mistaken
"""

from partparse.formats.in_memory import check_sentence, check_trees
from partparse.formats.input.decoding import Block, decode, read_text
from partparse.formats.options import ReadOptions
from partparse.formats.reading import (
    LocatedTree,
    open_sources,
    read_located_trees,
    read_sentences,
    read_trees,
)
from partparse.formats.source import Source
from partparse.formats.writers import OUTPUT_FORMATS, format_tree

__all__ = [
    "OUTPUT_FORMATS",
    "Block",
    "LocatedTree",
    "ReadOptions",
    "Source",
    "check_sentence",
    "check_trees",
    "decode",
    "format_tree",
    "open_sources",
    "read_located_trees",
    "read_sentences",
    "read_text",
    "read_trees",
]
