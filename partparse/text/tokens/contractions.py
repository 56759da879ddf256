"""Splitting contractions into their words, as a treebank's multiword tokens do.

A token that the treebank has is looked up: French `au` is `à le`. If it is only sometimes split,
as `des` is, a classifier reads its neighbours. For a new token, another classifier weighs the
affix rules that fit it, such as the one that makes `lava se` of Portuguese `lava-se`.

Stored taggers depend on every detail of the features.
"""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from partparse.text.tokens.weights import score, train_classifier

_CACHED_TOKENS = 1 << 16
_MIN_STEM = 2  # letters
_MIN_STEMS = 2  # different ones that a rule must have been seen with
_MIN_MINORITY = 0.01  # a rarer reading of a token is taken for a slip in the treebank


class SurfaceToken(NamedTuple):
    """A token as it was typed, and the treebank's words for it: one, unless it is a contraction."""

    form: str
    words: tuple[str, ...]
    space_after: bool


class AffixRule(NamedTuple):
    """Splits a token that has this `prefix` and `suffix` into `before`, its stem, and `after`."""

    prefix: str
    suffix: str
    before: str  # words, with spaces between them
    after: str
    drops_accent: bool  # as Spanish `dándole` does in `dando le`

    def stem(self, token: str) -> str:
        stem = token[len(self.prefix) : len(token) - len(self.suffix)]
        return _without_acute(stem) if self.drops_accent else stem


class ContractionModel(NamedTuple):
    """What is learned about contractions. Tokens and words are spelled by `fold_case`."""

    words: dict[str, list[str]]  # of each contraction in the treebank
    in_context: dict[str, dict[str, int]]  # a classifier for each that is not always split
    rules: list[Any]  # the fields of each `AffixRule`
    rule_weights: dict[str, int]


class ContractionSplitter:
    """Applies a model from `learn_contractions`. `usual_tags` has the treebank's words."""

    def __init__(self, model: Mapping[str, Any], usual_tags: Mapping[str, str]) -> None:
        self._model, self._tags = ContractionModel(**model), usual_tags
        self._rules = _RuleIndex([AffixRule(*fields) for fields in self._model.rules])
        self.words = lru_cache(_CACHED_TOKENS)(self._words)

    def _words(self, token: str) -> tuple[str, ...]:
        """Return the words that a token may stand for, in its letter case, or else nothing."""
        key = fold_case(token)
        if words := self._model.words.get(key):
            return _in_case_of(token, words)
        if key in self._tags or len(key) != len(token):
            return ()
        best, best_score = None, 0
        for rule in self._rules.fitting(key):
            features = _rule_features(rule, token, self._tags.get(rule.stem(key), ""))
            if (total := score(self._model.rule_weights, features)) > best_score:
                best, best_score = rule, total
        if not best:
            return ()
        return _in_case_of(token, [*best.before.split(), best.stem(key), *best.after.split()])

    def is_ambiguous(self, token: str) -> bool:
        return fold_case(token) in self._model.in_context

    def splits(self, window: Sequence[str]) -> bool:
        """Decide about the ambiguous token in the middle of five, some of which may be empty."""
        weights = self._model.in_context[fold_case(window[2])]
        return score(weights, _context_features(window, self._tags)) > 0


def fold_case(token: str) -> str:
    return token.replace("İ", "i").replace("’", "'").lower()


def learn_contractions(
    sentences: Sequence[Sequence[SurfaceToken]], usual_tags: Mapping[str, str]
) -> dict[str, Any] | None:
    """Return the fields of a `ContractionModel`, or None if the treebank has no contractions."""
    readings: defaultdict[str, Counter[tuple[str, ...]]] = defaultdict(Counter)
    word_counts: Counter[str] = Counter()
    spellings: dict[str, str] = {}
    for sentence in sentences:
        for form, words, _ in sentence:
            folded = tuple(map(fold_case, words))
            readings[fold_case(form)][folded if len(words) > 1 else ()] += 1
            word_counts.update(folded)
            spellings.setdefault(fold_case(form), form)
    table = {
        token: list(next(words for words, _ in counts.most_common() if words))
        for token, counts in readings.items()
        if counts[()] < (1 - _MIN_MINORITY) * counts.total()
    }
    if not table:
        return None
    ambiguous = {t for t in table if readings[t][()] > _MIN_MINORITY * readings[t].total()}
    # A word that occurs once is unknown when its own example is held out.
    repeated = {word: tag for word, tag in usual_tags.items() if word_counts[word] > 1}
    stem_counts = Counter(filter(None, (_rule_of(token, words) for token, words in table.items())))
    rules = sorted(rule for rule, count in stem_counts.items() if count >= _MIN_STEMS)
    index, examples = _RuleIndex(rules), []
    for token, counts in readings.items():
        right = _rule_of(token, table[token]) if token in table else None
        for rule in index.fitting(token):
            stem = rule.stem(token)
            own = sum(count for words, count in counts.items() if stem in words)
            stem_tag = usual_tags.get(stem, "") if word_counts[stem] > own else ""
            examples.append((_rule_features(rule, spellings[token], stem_tag), rule == right))
    in_context = _context_classifiers(sentences, ambiguous, repeated)
    fields = [list(rule) for rule in rules]
    return ContractionModel(table, in_context, fields, train_classifier(examples))._asdict()


def _context_classifiers(
    sentences: Sequence[Sequence[SurfaceToken]], ambiguous: set[str], tags: Mapping[str, str]
) -> dict[str, dict[str, int]]:
    examples = defaultdict(list)
    for sentence in sentences:
        forms = ["", "", *(token.form for token in sentence), "", ""]
        for index, (form, words, _) in enumerate(sentence):
            if (key := fold_case(form)) in ambiguous:
                features = _context_features(forms[index : index + 5], tags)
                examples[key].append((features, len(words) > 1))
    return {token: train_classifier(found) for token, found in examples.items()}


def _context_features(window: Sequence[str], tags: Mapping[str, str]) -> list[str]:
    _, left, _, right, far_right = words = list(map(fold_case, window))
    far_left_tag, left_tag, _, right_tag, far_right_tag = (
        tags.get(word, "?" + "A" * form.istitle()) if word else ""
        for word, form in zip(words, window, strict=True)
    )
    return [
        f"case {window[2].islower()} {bool(left)}",
        f"<w {left}",
        f">w {right}",
        f">>w {far_right}",
        f"<t {left_tag}",
        f">t {right_tag}",
        f"<<t {far_left_tag} {left_tag}",
        f">>t {right_tag} {far_right_tag}",
        *(f"<e {left[-size:]}" for size in (1, 2, 3)),
        *(f">e {right[-size:]}" for size in (1, 2)),
    ]


class _RuleIndex:
    """Finds the rules whose affixes a token has."""

    def __init__(self, rules: list[AffixRule]) -> None:
        self._by_affixes: dict[tuple[str, str], list[AffixRule]] = {}
        for rule in rules:
            self._by_affixes.setdefault((rule.prefix, rule.suffix), []).append(rule)
        self._sizes = sorted({(len(rule.prefix), len(rule.suffix)) for rule in rules})

    def fitting(self, token: str) -> Iterator[AffixRule]:
        for start, suffix_size in self._sizes:
            if (end := len(token) - suffix_size) - start >= _MIN_STEM:
                yield from self._by_affixes.get((token[:start], token[end:]), ())


def _rule_of(token: str, words: Sequence[str]) -> AffixRule | None:
    """Return the rule that splits a token so, if it spells out the longest of its words."""
    stem = max(words, key=len)
    index = words.index(stem)
    for spelling in (token, _without_acute(token)):
        if len(stem) >= _MIN_STEM and (start := spelling.find(stem)) >= 0:
            prefix, suffix = token[:start], token[start + len(stem) :]
            before, after = " ".join(words[:index]), " ".join(words[index + 1 :])
            if prefix or suffix:
                return AffixRule(prefix, suffix, before, after, drops_accent=spelling != token)
    return None


def _rule_features(rule: AffixRule, token: str, stem_tag: str) -> list[str]:
    """Describe the use of a rule on a token. `stem_tag` is empty if the stem is no known word."""
    name, stem = "|".join(map(str, rule)), rule.stem(fold_case(token))
    has_mark = not (rule.prefix + rule.suffix).isalpha()
    kind = f"{bool(rule.prefix)} {min(len(rule.prefix + rule.suffix), 4)} {has_mark}"
    edges = [stem[:size] if rule.prefix else stem[-size:] for size in (1, 2, 3, 4)]
    return [
        name,
        kind,
        f"{name} t {stem_tag}",
        f"{kind} known {bool(stem_tag)}",
        f"t {stem_tag}",
        f"length {min(len(stem), 6)}",
        f"title {token.istitle()} {has_mark}",
        *(f"{name} e {edge}" for edge in edges[:3]),
        *(f"{bool(rule.prefix)} e {edge}" for edge in edges),
    ]


def _without_acute(text: str) -> str:
    plain = unicodedata.normalize("NFC", unicodedata.normalize("NFD", text).replace("\u0301", ""))
    return plain if len(plain) == len(text) else text


def _in_case_of(token: str, words: Sequence[str]) -> tuple[str, ...]:
    """Give the words the token's letter case: `Au` is `À le`, and `McCoy's` is `McCoy 's`."""
    cased: list[str] = []
    key, done = fold_case(token), 0
    for word in words:
        if len(key) == len(token) and (start := key.find(word, done)) >= 0:
            done = start + len(word)
            is_initial = not start and bool(cased)  # the capital of `À` is for the first `a` alone
            cased.append(word if is_initial else token[start:done])
        else:
            cased.append(word.upper() if token.isupper() and len(token) > 1 else word)
    if token[0].isupper():
        cased[0] = cased[0][0].upper() + cased[0][1:]
    return tuple(cased)
