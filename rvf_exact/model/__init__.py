"""The user's model, and the step to the paper's form."""
