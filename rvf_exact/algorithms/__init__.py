"""One file or folder per method, each from a model to a description."""
