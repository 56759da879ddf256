"""Part-of-speech tagging, by a grammar's guide or a conditional random field."""
