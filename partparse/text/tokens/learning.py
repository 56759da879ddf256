"""Learning all the conventions of a treebank, from its text as typed where it has that."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise

from partparse.formats.annotation import AnnotatedTree, Annotation
from partparse.text.characters import normalize_word
from partparse.text.english import WordLists
from partparse.text.tokens.contractions import SurfaceToken, fold_case, learn_contractions
from partparse.text.tokens.conventions import UNSPACED, Conventions, learn_conventions
from partparse.text.tokens.cues import TERMINATOR, shape_cues
from partparse.text.tokens.keys import convention_key
from partparse.text.tokens.segmenter import learn_segmenter
from partparse.text.tokens.weights import train_classifier
from partparse.text.tokens.words import gap_features
from partparse.tree import Tree

_Sentences = Sequence[Sequence[SurfaceToken]]

_ENGLISH_WORDS = ("the", "and", "you", "with", "that", "she", "it")
_MIN_ENGLISH_SHARE = 0.02  # these make about a tenth of English text
_MIN_COUNT = 3  # of a mark, before its use is trusted
_MIN_FINAL_SHARE = 0.8  # of a terminator's uses
_MIN_TERMINATED_SHARE = 0.005  # of the sentences
_QUOTES = "\"'“”„‘’‚«»‹›"


def learn_tokenization(trees: Sequence[Tree]) -> Conventions:
    """Return the conventions of a treebank, with the models that its language needs."""
    tagged = list(map(_tagged_words, trees))
    words = [[word for word, _ in tokens] for tokens in tagged if tokens]
    conventions = learn_conventions(words)
    counts = Counter(word.lower() for word in chain.from_iterable(words))
    is_english = sum(counts[word] for word in _ENGLISH_WORDS) > _MIN_ENGLISH_SHARE * counts.total()
    annotations = [tree.annotation for tree in trees if isinstance(tree, AnnotatedTree)]
    has_unspaced_script = _unspaced_share(counts) > 0.3
    if not conventions.spaced and not has_unspaced_script:  # Korean in morphemes
        return conventions._replace(word_lists=WordLists().stored())

    sentences = [tokens for tokens in map(_surface_tokens, annotations) if tokens]
    # Without `# text` or `SpaceAfter`, every token seems to have a space after it.
    is_typed = 2 * len(sentences) > len(words) and any(
        not token.space_after or len(token.words) > 1 for row in sentences for token in row
    )
    if not is_typed:
        sentences = [_guess_spaces(row, conventions.spaced) for row in words]
    usual_tags = _usual_tags(chain.from_iterable(tagged))
    if is_typed and conventions.spaced and not is_english:  # English clitics are plain endings
        forms = [[token.form for token in sentence] for sentence in sentences]
        conventions = learn_conventions(forms, list(_segments(sentences)))
    if not is_english:
        lists = _word_lists(sentences, annotations, conventions, is_typed)
        conventions = conventions._replace(word_lists=lists.stored())
    if not conventions.spaced:
        conventions = conventions._replace(
            segmenter=learn_segmenter(list(_segments(sentences)), usual_tags),
            spellings=conventions.spellings | _wide_spellings(words),
        )
    if is_typed:
        conventions = conventions._replace(
            contractions=learn_contractions(sentences, usual_tags),
            spaced_words=_spaced_words(sentences),
            sentence_ends=_sentence_end_weights(sentences, usual_tags),
        )
    if conventions.contractions or conventions.segmenter or conventions.sentence_ends:
        by_tag = defaultdict(list)
        for word, tag in sorted(usual_tags.items()):
            by_tag[tag].append(word)
        vocabulary = {tag: " ".join(found) for tag, found in by_tag.items()}
        conventions = conventions._replace(vocabulary=vocabulary)
    return conventions


def _tagged_words(tree: Tree) -> list[tuple[str, str]]:
    """Return the words with their UPOS if they have one, since XPOS may be too fine to help."""
    tokens = tree.tokens()
    if not isinstance(tree, AnnotatedTree) or len(tree.annotation.words) != len(tokens):
        return list(tokens)
    rows = zip(tokens, tree.annotation.words, strict=True)
    return [(word, row.upos or tag) for (word, tag), row in rows]


def _unspaced_share(counts: Counter[str]) -> float:
    has_unspaced = re.compile(UNSPACED).search
    return sum(count for word, count in counts.items() if has_unspaced(word)) / counts.total()


def _surface_tokens(annotation: Annotation) -> list[SurfaceToken]:
    """Return a sentence's normalised tokens. Its text shows the spaces, or else `SpaceAfter`."""
    contractions = {token.start: token for token in annotation.multiword_tokens}
    text, tokens = annotation.text, []
    start = offset = 0
    while start < len(annotation.words):
        form, _, end = contractions.get(start) or (annotation.words[start].form, start, start + 1)
        space_after = annotation.words[end - 1].space_after
        if text.startswith(form, offset):
            offset += len(form)
            space_after = not text[offset : offset + 1].strip()
            while text[offset : offset + 1].isspace():
                offset += 1
        else:
            text = ""
        words = tuple("_".join(_parts(word.form)) for word in annotation.words[start:end])
        tokens.append(SurfaceToken(" ".join(_parts(form)), words, space_after))
        start = end
    return [token for token in tokens if token.form and all(token.words)]


def _parts(form: str) -> list[str]:
    return [normalize_word(part) for part in form.split()]


def _guess_spaces(words: list[str], spaced: bool) -> list[SurfaceToken]:
    """Put a space after each word, or in a script without spaces only between foreign words."""
    forms = list(map(normalize_word, words))
    return [
        SurfaceToken(
            form, (form,), spaced or bool(re.fullmatch("[A-Za-z]{2}", form[-1] + after[0]))
        )
        for form, after in pairwise([*forms, " "])
    ]


def _segments(sentences: _Sentences) -> Iterator[list[str]]:
    """Yield the tokens of each string that was typed without white space."""
    for sentence in sentences:
        segment: list[str] = []
        for index, (form, _, space_after) in enumerate(sentence, 1):
            *leading, last = form.split(" ")
            for part in leading:
                yield [*segment, part]
                segment = []
            segment.append(last)
            if space_after or index == len(sentence):
                yield segment
                segment = []


def _usual_tags(tokens: Iterable[tuple[str, str]]) -> dict[str, str]:
    counts: Counter[tuple[str, str]] = Counter()
    for (word, tag), count in Counter(tokens).items():
        counts[fold_case(normalize_word(word)), tag] += count
    return dict(pair for pair, _ in reversed(counts.most_common()))


def _wide_spellings(sentences: list[list[str]]) -> dict[str, str]:
    """Map normalised tokens back to the treebank's usual spelling, such as `,` to `，`."""
    counts = Counter(chain.from_iterable(sentences))
    usual = {normalize_word(word): word for word, _ in reversed(counts.most_common())}
    return {plain: word for plain, word in sorted(usual.items()) if plain != word}


def _spaced_words(sentences: _Sentences) -> list[str]:
    """Return the keys of the words with a space in them, unless their parts are as often words."""
    rows = [[convention_key(token.form) for token in sentence] for sentence in sentences]
    joined = Counter(key for row in rows for key in row if " " in key)
    apart = Counter(map(" ".join, chain.from_iterable(map(pairwise, rows)))) if joined else joined
    keys = {key for key in joined if joined[key] > apart[key]}
    if keys & {"0 000", "00 000", "000 000"}:  # a space is the thousands separator
        keys |= {"0" * digits + " 000" * groups for digits in (1, 2, 3) for groups in (1, 2, 3)}
    return sorted(keys)


def _sentence_end_weights(
    sentences: _Sentences, usual_tags: dict[str, str]
) -> dict[str, int] | None:
    """Train a classifier of spaces if few sentences end in a mark, as in Thai."""
    marked = sum(unicodedata.category(row[-1].form[-1])[0] == "P" for row in sentences)
    if 4 * marked > len(sentences):
        return None
    forms = ["", *(token.form for sentence in sentences for token in sentence), ""]
    gaps = [(t.space_after, n == len(row)) for row in sentences for n, t in enumerate(row, 1)]
    return train_classifier(
        [
            (gap_features(forms[index : index + 4], usual_tags), is_end)
            for index, (is_space, is_end) in enumerate(gaps[:-1])
            if is_space or is_end
        ]
    )


def _word_lists(
    sentences: _Sentences, annotations: list[Annotation], conventions: Conventions, is_typed: bool
) -> WordLists:
    """Learn what stands in for the English lists."""
    rows = [[token.form for token in sentence] for sentence in sentences]
    counts = Counter(form.lower() for row in rows for form in row)
    last = Counter(_without_closers(row)[-1].lower() for row in rows)
    terminators = {
        mark
        for mark, count in last.items()
        if len(mark) == 1 and mark != "…" and unicodedata.category(mark) == "Po"
        if not _is_closer(mark)
        and count >= _MIN_COUNT
        and count > _MIN_FINAL_SHARE * counts[mark]
        and count > _MIN_TERMINATED_SHARE * len(rows)
    }
    before_names = Counter(a.lower() for row in rows for a, b in pairwise(row) if b.istitle())
    titles = {a for a in before_names if a[-1] == "." and 2 * before_names[a] > counts[a]}
    # What follows a quoted sentence within a sentence, as と does in Japanese.
    after_quotes = Counter(
        word
        for row in rows
        for stop, closer, word in zip(row, row[1:], row[2:], strict=False)
        if shape_cues(stop) & TERMINATOR and _is_closer(closer) and word.isalpha()
    )
    return WordLists(
        leading_abbreviations=frozenset(a[:-1] for a in titles if a[:-1].isalpha() and len(a) > 2),
        speech_verbs=frozenset(word.lower() for word, count in after_quotes.items() if count > 1),
        never_final_words=_commonest(annotations, ("ADP", "DET", "CCONJ"), 30),
        conjunctions=_commonest(annotations, ("CCONJ",), 3),
        terminators=frozenset(terminators),
        opening_quotes=_opening_quotes(sentences) if is_typed else frozenset(),
        split_abbreviations=_split_abbreviations(rows, counts)
        if conventions.spaced
        else frozenset(),
    )


def _is_closer(token: str) -> bool:
    return token[0] in _QUOTES or unicodedata.category(token[0]) == "Pe"


def _without_closers(row: list[str]) -> list[str]:
    end = len(row)
    while end > 1 and _is_closer(row[end - 1]):
        end -= 1
    return row[:end]


def _commonest(annotations: list[Annotation], upos: tuple[str, ...], limit: int) -> frozenset[str]:
    counts = Counter(w.form.lower() for a in annotations for w in a.words if w.upos in upos)
    return frozenset(word for word, _ in counts.most_common(limit))


def _opening_quotes(sentences: _Sentences) -> frozenset[str]:
    """Return the quotes that often open, as `”` does in Finnish and `»` in Danish."""
    counts: Counter[tuple[str, bool]] = Counter()
    for sentence in sentences:
        after_space = True
        for (form, _, space_after), following in pairwise([*sentence, sentence[-1]]):
            if form in ("”", "»", "''"):
                clings_to_word = not space_after and following.form[0].isalnum()
                counts[form, after_space and clings_to_word] += 1
            after_space = space_after
    return frozenset(mark for mark, _ in counts if 2 * counts[mark, True] > counts[mark, False])


def _split_abbreviations(rows: list[list[str]], counts: Counter[str]) -> frozenset[str]:
    """Return the words whose full stop is a token, but seldom the end of a sentence."""
    inner: Counter[str] = Counter()
    final: Counter[str] = Counter()
    for row in map(_without_closers, rows):
        for index, (word, stop) in enumerate(pairwise(row), 2):
            if stop == "." and word[-1].isalnum():
                (final if index == len(row) else inner)[convention_key(word)] += 1
    return frozenset(
        word
        for word, count in inner.items()
        if count > 2 * final[word] and 2 * count > counts[word] and (count > 1 or len(word) < 5)
    )
