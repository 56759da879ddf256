"""The teacher: a pretrained encoder, fine-tuned on a treebank, that writes trees for plain text.

Start reading at `stages.teach`. Only this package imports PyTorch and `transformers`, and only
`partparse teach` imports it.
"""

DEFAULT_ENCODER = "FacebookAI/xlm-roberta-base"
