"""What serves a model of any kind: choosing or loading it, and explaining or reworking a level with it."""
