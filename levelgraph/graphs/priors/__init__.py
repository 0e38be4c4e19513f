"""The prior graph of an n-gram: building it, analysing it, and choosing n."""
