"""Rules, the features they test, head tables, and the file that holds them."""
