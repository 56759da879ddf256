"""The formats that are read. A reader is imported only when a file needs it."""

from importlib import import_module
from typing import NamedTuple

from partparse.formats.readers.base import Reader
from partparse.formats.readers.tree_splitter import IDENTIFIER


class Format(NamedTuple):
    """An input format.

    `reader` names its class, below `readers/`. `signature` is a regular expression for how its
    files begin; `detection` has other tests for the formats without one. `has_trees` is false for
    tagged text.
    """

    reader: str
    signature: str = ""
    has_trees: bool = True

    def load(self) -> type[Reader]:
        module, _, name = self.reader.rpartition(".")
        reader: type[Reader] = getattr(import_module(f"partparse.formats.readers.{module}"), name)
        return reader


# A first line such as (S (NP 0=John) (VP 1=left)), or one with the words after a tab.
_DISCBRACKET = (
    rf"(\s|[#;%].*)*+({IDENTIFIER})?(?=\((.*? [01]=|.*\d\)+\t\S))"
    r"(\([^\s()]*+ *| ?\d+(=[^\s()]*+)? *|\) *)++[\t\n]"
)
# A first line such as #1:1.[0] S(Head:VA4:word)#
_SINICA = r"(#\S* +)?[^\s()/]+\([^\s:]+:.*\)(#.*| *)\n"
# Any copyright lines, and then word/TAG with a "[" or a line of "=" nearby.
_POS = (
    r"(\*x\*.*|#+ .*|\s)*+(={9,}\s+)*+((?=\S+/)\S++\s+){0,99}+(\[[A-Z]*\s+\S+/|={9,}\s)"
    r"|={9,}\s+\S+/"
)

FORMATS = {
    "brackets": Format("penn.PennReader"),
    "lemmas": Format("penn.LemmaReader"),
    "icepahc": Format("penn.IcepahcReader"),
    "greynir": Format("greynir.GreynirReader"),
    "sejong": Format("korean.KoreanTreeReader"),
    "kaist": Format("korean.KoreanTreeReader"),
    "sinica": Format("sinica.SinicaReader", _SINICA),
    "alpino": Format("graphs.alpino.AlpinoReader", r"(?s)(?=<).*?<alpino_ds\b"),
    "tiger": Format("graphs.tiger.TigerReader", r"(?s)<.*?<(terminals\b|feature [^>]*domain=)"),
    "export": Format("graphs.export.ExportReader", r"(%%.*|\s)*+#(BOS|BOT|FORMAT)[ \t]"),
    "discbracket": Format("graphs.discbracket.DiscbracketReader", _DISCBRACKET),
    "iob": Format("columns.IobReader"),
    "pos": Format("penn_pos.PosReader", _POS),
    "conll2012": Format("conll2012.Conll2012Reader", r"# ?begin document"),
    "conllu": Format("conllu.ConlluReader"),
    "conllup": Format("conllu.ConllxReader", r"# *global\.columns *="),
    "conllx": Format("conllu.ConllxReader"),
    "json": Format("jsonl.JsonReader"),
    "tagged": Format("tagged.TaggedReader", has_trees=False),
    "underscore": Format("tagged.UnderscoreReader", has_trees=False),
    "ctb-tagged": Format("tagged.CtbTaggedReader", has_trees=False),
    "korean": Format("korean.KoreanTaggedReader", has_trees=False),
    "columns": Format("columns.ColumnReader", has_trees=False),
}
TREE_FORMATS = tuple(name for name, format in FORMATS.items() if format.has_trees)
