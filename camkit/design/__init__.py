"""Design files: reading them, checking their keys, and saying what is wrong with them."""
