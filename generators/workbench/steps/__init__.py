"""What the page can ask for, step by step. Each action gives new work, and leaves the old as it was."""
