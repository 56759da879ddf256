"""Hiding the Markdown and HTML within lines. Each function keeps the length of its text.

Patterns are compiled when text first needs them, and have bounds that keep the time linear.
"""

import re

from partparse.text.characters import BREAK, CODE, HIDDEN

_CODE_SPAN = r"(`(?<![\w`\\]`)`{0,2})(?!`)((?:[^`\n]|\n(?!\s*\n)|(?!\1)`){1,300}?)\1(?!`|[^\Ws])"
_LINK_TARGET = r"""\((?:[^\s()]|\([^\s()]{0,99}\)){0,999}+(?:\s["'(][^\n]{0,200}?["')])?\)"""
_LINK = rf"\[(?<!\\\[)([^\[\]]{{0,500}}+)\](?:{_LINK_TARGET}|(\[[^\[\]\n]{{0,60}}\]))"
_BLOCK_TAGS = (
    "article|aside|blockquote|body|caption|center|d[dlt]|details|div|figcaption|figure|footer|"
    "h[1-6r]|head|header|html|li|main|meta|nav|[ou]l|p|pre|section|summary|t[dhr]|table|tbody|"
    "thead|title"
)
_INLINE_TAGS = (
    "[abiqsu]|abbr|big|cite|code|del|em|font|img|ins|kbd|mark|samp|small|span|strike|strong|"
    "su[bp]|time|tt|var|wbr"
)
_ATTRIBUTES = r"""(?:\s+[\w:-]+=(?:"[^"<]{0,999}"|'[^'<]{0,999}'|[^\s<>]+)|\s+open){0,20}+\s*/?"""
_HTML = (
    r"(?is)<(?:!--(?:(?!<!--).){0,5000}?-->|!doctype[^<>]*>|(https?://[^\s<>]+)>"
    r"|(script|style)\b(?:(?!<\2).){0,50000}?</\2>"
    rf"|/?(?:({_BLOCK_TAGS})|(br)|{_INLINE_TAGS}){_ATTRIBUTES}>)"
)
_MAX_EMPHASIS_LENGTH = 2_000  # characters
_MAX_EMPHASIS_DEPTH = 8

Edit = tuple[int, str]  # an offset, and the characters to write over those that begin there


def overwrite(text: str, edits: list[Edit]) -> str:
    """Apply edits that do not overlap.

    >>> overwrite("a *b*", [(2, "_"), (4, "_")])
    'a _b_'
    """
    parts: list[str] = []
    done = 0
    for start, new in sorted(edits):
        parts += text[done:start], new
        done = start + len(new)
    return "".join([*parts, text[done:]])


def hide_inline(text: str) -> str:
    """Mask code ticks, HTML, footnote marks, link targets, emphasis and backslash escapes."""
    code = _code_spans(text) if "`" in text else []
    # Code is blanked until the end, so that nothing in it is taken for markup.
    text = overwrite(text, [(start, "\0" * len(span)) for start, span in code])
    if "<" in text:
        text = re.sub(_HTML, _hide_html, text)
    if "]" in text:
        text = re.sub(r"\[\^\w{1,30}\]:?", lambda note: HIDDEN * len(note[0]), text)
        text = _hide_links(_hide_links(text))  # an image may be the text of a link
    for mark in "*_~":
        if mark in text:
            text = overwrite(text, _emphasis(text, mark))
    if "\\" in text:
        text = re.sub(r"\\(?<!\\\\)(?=[-*_`\[\]()#+.!|<>~$&\n])", HIDDEN, text)
    return overwrite(text, [(start, span) for start, span in code if text[start] == "\0"])


def _code_spans(text: str) -> list[Edit]:
    edits = []
    for match in re.finditer(_CODE_SPAN, text):
        ticks, code = match.groups()
        # Quotes as in TeX: ``one'' and ``two'', or `one' and `two'.
        if code[0].isspace() != code[-1].isspace() or (ticks == "``" and "''" in code):
            continue
        edge = (CODE if code.split() == [code] else HIDDEN).ljust(len(ticks), HIDDEN)
        edits.append((match.start(), edge + code + edge))
    return edits


def _hide_html(match: re.Match[str]) -> str:
    address, script, block, line_break = match.groups()
    if address:
        return HIDDEN + address + HIDDEN
    return (BREAK if script or block else " " if line_break else "").ljust(len(match[0]), HIDDEN)


def _hide_links(text: str) -> str:
    edits = []
    for match in re.finditer(_LINK, text):
        start, (words, label) = match.start(), match.groups()
        before = text[start - 1 : start]
        if label and (before.isalnum() or not any(map(str.isalpha, words))):
            continue  # `cell[i][j]`, or the notes `[1][2]`
        is_image = before == "!" and not text[start - 2 : start - 1].isalnum()
        edits.append((start - is_image, HIDDEN * (1 + is_image)))
        edits.append((match.end(1), HIDDEN * (match.end() - match.end(1))))
    return overwrite(text, edits)


def _emphasis(text: str, mark: str) -> list[Edit]:
    """Return edits that hide the runs of `mark` that pair up around words.

    `2 * 3`, `a*b` and `snake_case` have none.
    """
    edits: list[Edit] = []
    opened: list[tuple[int, int]] = []  # a stack of the runs that are not closed yet
    for match in re.finditer(f"[{mark}][{mark}]*", text):  # a literal start is found faster
        start, end = match.span()
        before, after = text[start - 1 : start] or " ", text[end : end + 1] or " "
        size = end - start
        if size > 3 or before == "\\" or (mark == "~" and size != 2):
            continue
        if opened and _is_too_far(text, opened[-1][1], start):
            opened.clear()
        within_word = mark == "*" and size == 2 and before.isalpha()  # un**believ**able
        if opened and not before.isspace() and (not after.isalnum() or within_word):
            while opened and start < end:
                open_start, open_end = opened.pop()
                size = min(open_end - open_start, end - start)
                edits += (open_end - size, HIDDEN * size), (start, HIDDEN * size)
                start += size
                if open_start < open_end - size:
                    opened.append((open_start, open_end - size))
        elif within_word:
            if re.match(r"[^\W\d]{2,}\*\*", text[end : end + 30]):
                opened.append((start, end))
        elif not (before.isalnum() or before in "/=" or after.isspace() or after in ",;:)/"):
            opened = [*opened[-_MAX_EMPHASIS_DEPTH:], (start, end)]
    return edits


def _is_too_far(text: str, start: int, end: int) -> bool:
    return end - start > _MAX_EMPHASIS_LENGTH or bool(
        re.search(rf"\n\s*\n|{BREAK}", text[start:end])
    )
