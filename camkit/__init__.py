"""Design cams and the linkages they drive, from a few numbers to parts a shop can cut.

    result = camkit.load("cam.toml").solve()
    print(result.report)
    result.write("out")

The names in `__init__.pyi` are the public interface; everything else may change. Each is imported when it is first
used. The modules beside this one make that interface; they call on the rows below and hold no mathematics.
"""

import lazy_loader

__version__ = "0.1.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
