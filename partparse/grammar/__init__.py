"""Rules, the features that they test, the file that holds them, and checks of them."""
