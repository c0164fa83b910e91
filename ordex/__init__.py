"""ordex: the exact reference for two-sample ordinal statistics.

>>> import ordex
>>> ordex.extreme_scores([[12, 10, 4, 6], [5, 8, 8, 11]]).min.t
sqrt(775/387)
"""

import lazy_loader

# The public names are listed in __init__.pyi; each loads on first use, to keep start-up short.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
