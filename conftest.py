from importlib.util import find_spec

# Collecting doctests imports every module, and these may import the optional PyTorch.
collect_ignore = [] if find_spec("torch") else ["generators/neural"]
