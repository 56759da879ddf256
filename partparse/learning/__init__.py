"""From a treebank to a grammar, by the scaffold method or the classic one."""
