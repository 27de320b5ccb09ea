"""Testing a solver on many models: making them, running it, and shrinking its failures."""
