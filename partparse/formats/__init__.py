"""Text to trees and sentences, and back. Every command reads through this package."""

from partparse.formats.in_memory import check_sentence, check_trees
from partparse.formats.input.decoding import Block, decode, read_text
from partparse.formats.options import ReadOptions
from partparse.formats.readers.jsonl import format_record, span_record, tree_record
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
    "format_record",
    "format_tree",
    "open_sources",
    "read_located_trees",
    "read_sentences",
    "read_text",
    "read_trees",
    "span_record",
    "tree_record",
]
