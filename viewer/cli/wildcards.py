"""`*.glb` among the models' names, which the shells of Windows pass on as it is."""

import glob
import os
from argparse import Namespace


def expand_models(args: Namespace) -> Namespace:
    """Only names of models are expanded: in a pose, `*` multiplies."""
    if names := getattr(args, "models", None):
        args.models = [match for name in names for match in _matches(name)]
    if name := getattr(args, "model", None):
        args.model, *others = _matches(name)
        if others:
            raise ValueError(f"{name} matches {len(others) + 1} files, and this command takes one")
    return args


def _matches(name: str) -> list[str]:
    if not {"*", "?"} & set(name) or os.path.lexists(name):
        return [name]
    # Brackets are common in names, and mean nothing to Windows. Path.glob takes no absolute path.
    if found := sorted(glob.glob(name.replace("[", "[[]"))):  # noqa: PTH207
        return found
    raise ValueError(f"{name}: no such file, and none matches it")
