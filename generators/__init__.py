"""Everything that makes levels."""

import lazy_loader

# The stub beside this file lists the public names. Loading them on first use keeps start-up quick.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
