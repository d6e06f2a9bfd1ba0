"""``manifest.json``: what each file of a set's results was made from."""

import json
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from twdm.inputs.errors import InputError
from twdm.runner.provenance import Environment

FORMAT_VERSION = 1
#: The name of the one run of a set that is not a figure.
SCORECARD = "scorecard"


class Record(BaseModel):
    """One figure's run, or the scorecard's."""

    #: A hash of the parameters, the notebook and the environment. The run is repeated when it changes.
    fingerprint: str
    #: False if the inputs have changed since, and only other figures were rerun.
    current: bool = True
    source_revision: str
    seconds: float
    parameters: dict[str, Any]
    #: The SHA-256 of each file written.
    outputs: dict[str, str]


class Manifest(BaseModel):
    """A set's results. ``source_revision`` and ``environment`` are those of the last run that changed any."""

    format_version: int = FORMAT_VERSION
    #: Relative to the manifest, so that a project can be moved whole.
    parameter_file: str
    parameter_file_sha256: str | None
    description: str
    seed: int
    source_revision: str
    environment: Environment
    figures: dict[str, Record]
    #: None until the set has been run without ``--figure``.
    scorecard: Record | None
    index_sha256: str
    #: Only while files are being replaced: the hashes of the earlier ones, which may still be there.
    incomplete: dict[str, list[str]] | None = None

    def records(self) -> dict[str, Record]:
        return self.figures | ({SCORECARD: self.scorecard} if self.scorecard else {})

    def hashes(self) -> dict[str, set[str]]:
        """Each file that twdm wrote beside the manifest, with the hashes that it may have."""
        written = {name: {sha} for record in self.records().values() for name, sha in record.outputs.items()}
        written["index.html"] = {self.index_sha256}
        for name, earlier in (self.incomplete or {}).items():
            written.setdefault(name, set()).update(earlier)
        return written

    def write(self, path: Path) -> None:
        text = self.model_dump_json(indent=2, exclude=None if self.incomplete else {"incomplete"})
        path.write_text(text + "\n", encoding="utf-8")


def read_manifest(path: Path) -> Manifest | None:
    """The manifest at ``path``; None if the file is missing, damaged or another program's."""
    try:
        content = json.loads(path.read_bytes())
        version = content["format_version"]
        if version <= FORMAT_VERSION:
            return Manifest.model_validate(content)
    except (FileNotFoundError, IsADirectoryError, ValueError, KeyError, TypeError, RecursionError):
        return None
    raise InputError(
        f"{path}: format_version {version} is newer than this twdm reads (up to {FORMAT_VERSION}); "
        "upgrade twdm, or choose another folder with --out"
    )
