import pytest

from partparse.formats import ReadOptions, format_tree, read_sentences, read_trees


def lines(path):
    return path.read_text(encoding="utf-8").split("\n")[:-1]


@pytest.mark.parametrize("name", ["craft", "keyaki", "gum"])
def test_clean_files_stay_as_they_are(corpora, name):
    trees = list(read_trees(corpora / name / "dev.mrg"))
    assert [str(tree) for tree in trees] == lines(corpora / name / "dev.mrg")
    assert list(read_sentences(corpora / name / "dev.txt")) == [tree.tokens() for tree in trees]


@pytest.mark.parametrize(
    ("published", "clean", "count"),
    [
        ("craft-17194222.tree", "craft/dev.mrg", 491),
        ("keyaki-aozora_Akutagawa-1922.psd", "keyaki/train.mrg", 152),
    ],
)
def test_published_files_give_the_benchmark_form(corpora, published, clean, count):
    options = ReadOptions(drop_labels=("TITLE", "HEADING", "CAPTION"))
    trees = read_trees(corpora / "as-published" / published, options)
    assert [str(tree) for tree in trees] == lines(corpora / clean)[:count]


def test_no_empty_element_or_note_is_left_in_icepahc(corpora):
    [path] = (corpora / "as-published").glob("icepahc*")
    sentences = list(read_sentences(path))
    assert len(sentences) == path.read_text(encoding="utf-8").count("(ID ")
    assert all("-" in word and word[0] != "*" for tokens in sentences for word, _ in tokens)


def test_kaist_ud_splits_into_morphemes_and_reads_back(corpora, write):
    path = corpora / "kaist-ud/ko_kaist-ud-dev.conllu"
    trees = list(read_trees(path, ReadOptions(split_morphemes=True)))
    assert len(trees) == path.read_text(encoding="utf-8").count("# sent_id")
    assert not any("+" in tag for tree in trees for _, tag in tree.tokens())
    tagged = write("".join(format_tree(tree, "tagged") for tree in trees))
    assert list(read_sentences(tagged)) == [tree.tokens() for tree in trees]
