"""The teacher: a pretrained encoder, tuned on a treebank, that writes trees for plain text.

Only this package imports PyTorch and `transformers`, and only `partparse teach` imports it.
"""

DEFAULT_ENCODER = "FacebookAI/xlm-roberta-base"
