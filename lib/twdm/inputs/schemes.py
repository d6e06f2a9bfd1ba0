"""A scheme from a function in a user's Python file."""

import hashlib
import inspect
import sys
import threading
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from twdm.inputs.errors import InputError
from twdm.paths import user_path

_LOADING = threading.Lock()


@dataclass(frozen=True)
class FileScheme:
    """A function that carries its file's source, so that a worker needs no copy of the file."""

    path: str
    source: bytes
    name: str

    @classmethod
    def read(cls, file: str, name: str) -> "FileScheme":
        """The function of this name. The file is run once, as by ``import``."""
        path = user_path(file)
        scheme = cls(str(path.resolve()), path.read_bytes(), name)
        module = scheme._module()
        if not callable(getattr(module, name, None)):
            own = [
                key
                for key, value in vars(module).items()
                if inspect.isfunction(value) and value.__module__ == module.__name__
            ]
            problem = f"has no function {name!r}" if name else f"needs a function's name, as in {file}:NAME"
            raise InputError(f"{file} {problem}; it defines {', '.join(own) or 'none'}")
        return scheme

    @property
    def __name__(self) -> str:
        return f"{Path(self.path).name}:{self.name}"

    # As a property it adds no frame, so that an error is traced to the user's own line.
    @property
    def __call__(self) -> Callable[..., Any]:
        function: Callable[..., Any] = getattr(self._module(), self.name)
        return function

    def _module(self) -> ModuleType:
        # Named by its content, since a cluster outlives an edit of the file.
        name = "twdm_scheme_" + hashlib.sha256(self.source + repr(self.path).encode()).hexdigest()[:16]
        with _LOADING:
            if name not in sys.modules:
                self._run_as(name)
            return sys.modules[name]

    def _run_as(self, name: str) -> None:
        # Last on the path: the modules beside the file are found, and hide no installed one.
        if (folder := str(Path(self.path).parent)) not in sys.path:
            sys.path.append(folder)
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = self.path
        try:
            exec(compile(self.source, self.path, "exec", dont_inherit=True), vars(module))
        except (Exception, SystemExit) as error:
            del sys.modules[name]
            frames = traceback.extract_tb(error.__traceback__)
            lines = [f":{frame.lineno}" for frame in frames if frame.filename == self.path]
            where = Path(self.path).name + "".join(lines[-1:])
            raise InputError(f"{where} raised {type(error).__name__} as it was loaded: {error}") from None
