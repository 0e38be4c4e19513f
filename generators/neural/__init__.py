"""The neural generators, and what they share: the model file and the training loop."""
