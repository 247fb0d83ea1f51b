"""The pairwise tests (the paper's techniques and the text tests), and the threads that run them."""
