"""Optional dependencies."""

from importlib.util import find_spec

from corpora.support.errors import InputError

_MODULES = {
    "cluster": ("distributed",),
    "lsp": ("pygls",),
    "network": ("torch",),
    "pad": ("starlette", "uvicorn"),
    "parquet": ("pyarrow",),
    "plot": ("matplotlib",),
    "serve": ("starlette", "uvicorn"),
}


def require_extra(extra: str, purpose: str) -> None:
    for module in _MODULES[extra]:
        try:
            found = find_spec(module)
        except (ImportError, ValueError):
            found = None
        if found is None:
            raise InputError(f'{purpose} needs {module}; in the igtree folder, run: pip install ".[{extra}]"')
