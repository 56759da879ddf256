"""Splitting text into tokens and sentences.

A text goes through these modules in turn:

    sentences       hides its markup, and passes it on in windows of bounded size
    tokenizer       drives the rest, and returns a `Batch`
    cache           remembers the tokens of each segment, which is a string between white space
    word_splitter   splits a new segment, by the `conventions` learned from a treebank
    segmenter       does that for a script without spaces
    boundaries      finds the ends of sentences, from the `cues` of the tokens
    words           joins numbers such as `10 000`, and splits `contractions`

`learning` gets all that they need from a treebank.
"""
