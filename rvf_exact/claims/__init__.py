"""The paper's statements as checks that run on any model."""
