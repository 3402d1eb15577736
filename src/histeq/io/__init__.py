"""Image files. `histeq.read` and `histeq.write` are the public part."""
