"""Recognising the files that hold text but are not text: workbooks, Parquet, PDF and the like."""

import re

from partparse.errors import InputError

WORKBOOK, PARQUET = "an Excel workbook", "a Parquet file"

# Office files are zip archives. They are told from others by the name of their first member.
_OFFICE = rb"(?s)PK\x03\x04.{26}(?=\[Content_Types]|_rels/|docProps/|customXml/|xl/|word/|ppt/)"
_WITH_MIME_TYPE = rb"(?s)PK\x03\x04.{26}mimetype.{0,40}application/"
_SAVE_AS_TEXT = "save it as plain text first"
_NAME_FIELD = "name the column that holds its text with --field"
# What a file is, how it begins, and what to do with it.
_KINDS = (
    ("a Word document", _OFFICE + rb".*?word/(document|_rels/)", _SAVE_AS_TEXT),
    ("a PowerPoint file", _OFFICE + rb".*?ppt/(presentation|slide|_rels/)", _SAVE_AS_TEXT),
    (WORKBOOK, _OFFICE + rb".*?xl/(workbook|worksheets/|_rels/)", _NAME_FIELD),
    (PARQUET, rb"PAR1[\x00-\x08\x15]", _NAME_FIELD),
    ("a PDF file", rb"%PDF-", "extract its text first, as `pdftotext FILE.pdf` does"),
    ("an RTF document", rb"\{\\rtf1", _SAVE_AS_TEXT),
    ("an EPUB book", _WITH_MIME_TYPE + rb"epub", _SAVE_AS_TEXT),
    ("an OpenDocument spreadsheet", _WITH_MIME_TYPE + rb"\S{23}spread", "save it as .xlsx or CSV"),
    ("an OpenDocument file", _WITH_MIME_TYPE + rb"vnd\.oasis", _SAVE_AS_TEXT),
    (
        "an old or encrypted Office file",
        rb"\xd0\xcf\x11\xe0",
        "save it as plain text, CSV or .xlsx, without a password",
    ),
)
_FIRST_BYTES = (b"PK\x03", b"PAR1", b"%PDF", b"{\\rtf", b"\xd0\xcf")


def document_kind(start: bytes) -> str | None:
    """Name the kind of document that begins with these bytes, or return `None` for other files."""
    if not start.startswith(_FIRST_BYTES):  # text is spared the time to compile the patterns
        return None
    return next((kind for kind, signature, _ in _KINDS if re.match(signature, start)), None)


def refuse_document(start: bytes, name: str) -> None:
    """Raise an error that says what to do, if the file that begins so is a document."""
    if found := document_kind(start):
        remedy = next(remedy for kind, _, remedy in _KINDS if kind == found)
        raise InputError(f"this is {found}, not text; {remedy}", name)
