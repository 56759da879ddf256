"""The lemmas of a treebank's words, stored as the edits that turn words into them."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from partparse.formats.annotation import AnnotatedTree
from partparse.tree import Tree

# tag -> edit -> words, with spaces between them. The edit "3 y" drops three letters, and adds `y`.
PackedLemmas = dict[str, dict[str, str]]


def learn_lemmas(trees: Iterable[Tree]) -> PackedLemmas:
    """Return the commonest lemma of each word under each of its tags."""
    counts: Counter[tuple[str, str, str]] = Counter()
    for tree in trees:
        if isinstance(tree, AnnotatedTree):
            for (form, tag), word in zip(tree.tokens(), tree.annotation.words, strict=False):
                if word.lemma:
                    counts[tag, form, word.lemma] += 1
    lemmas = {(tag, form): lemma for (tag, form, lemma), _ in reversed(counts.most_common())}
    words: defaultdict[str, defaultdict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for (tag, form), lemma in sorted(lemmas.items()):
        # `Les` is looked up as `les`, unless it has a lemma of its own with a capital.
        if lemma == lemmas.get((tag, form.lower())) or lemma.islower():
            if form != form.lower() and (tag, form.lower()) in lemmas:
                continue
            form = form.lower()
        kept = next(n for n in range(len(form), -1, -1) if lemma.startswith(form[:n]))
        words[tag][f"{len(form) - kept} {lemma[kept:]}"].append(form)
    return {
        tag: {edit: " ".join(forms) for edit, forms in edits.items()}
        for tag, edits in words.items()
    }


def unpack_lemmas(packed: PackedLemmas) -> dict[tuple[str, str], str]:
    """Return the lemma of each word and tag.

    >>> unpack_lemmas({"NOUN": {"3 y": "cities flies"}})
    {('cities', 'NOUN'): 'city', ('flies', 'NOUN'): 'fly'}
    """
    lemmas = {}
    for tag, edits in packed.items():
        for edit, forms in edits.items():
            dropped, _, ending = edit.partition(" ")
            for form in forms.split(" "):
                lemmas[form, tag] = form[: len(form) - int(dropped)] + ending
    return lemmas
