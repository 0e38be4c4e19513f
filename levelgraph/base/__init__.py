"""What everything stands on: errors, limits, safe files, documents and kernels."""
