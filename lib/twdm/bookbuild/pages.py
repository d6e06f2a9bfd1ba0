"""Execute the book's pages side by side, each only when its code or its inputs have changed."""

import json
from contextlib import closing
from pathlib import Path

import nbformat
import yaml
from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn
from myst_nb.core.read import is_myst_markdown_notebook, read_myst_markdown_notebook
from sphinx_external_toc.parsing import parse_toc_yaml

from twdm.bookbuild.layout import PAGE_TIMES
from twdm.runner.kernels import Job, run_jobs
from twdm.runner.notebooks import write_notebook
from twdm.runner.provenance import fingerprint

#: The page that reports the run times, and so runs after the others.
_REPORT = "book/provenance"


def execute_pages(root: Path, inputs: str, cache_folder: Path) -> None:
    """Fill a Jupyter cache, from which Sphinx takes every page's outputs.

    ``inputs`` is a fingerprint of all that a page's code may read or import.
    """
    pages = _notebook_pages(root)
    report = {name: pages.pop(name) for name in (_REPORT,) if name in pages}
    executed = _up_to_date(root, pages, inputs)
    seconds = {name: notebook.metadata.twdm.seconds for name, notebook in executed.items()}
    times = root / PAGE_TIMES
    times.parent.mkdir(parents=True, exist_ok=True)
    times.write_text(json.dumps(seconds), encoding="utf-8")
    executed |= _up_to_date(root, report, fingerprint(inputs, seconds))

    cache = get_cache(cache_folder)
    for name, notebook in executed.items():
        cache.cache_notebook_bundle(CacheBundleIn(notebook, name), check_validity=False, overwrite=True)


def _notebook_pages(root: Path) -> dict[str, nbformat.NotebookNode]:
    site = parse_toc_yaml(root / "_toc.yml")
    globs = [item for page in site.values() for tree in page.subtrees for item in tree.items if "*" in item]
    paths = [root / f"{name}.md" for name in site]
    paths += [path for pattern in globs for path in sorted(root.glob(f"{pattern}.md"))]
    # Sphinx reports a page that is missing.
    texts = {path: path.read_text(encoding="utf-8") for path in paths if path.is_file()}
    return {
        path.relative_to(root).with_suffix("").as_posix(): read_myst_markdown_notebook(text, path=path)
        for path, text in texts.items()
        if is_myst_markdown_notebook(text)
    }


def _up_to_date(
    root: Path, pages: dict[str, nbformat.NotebookNode], inputs: str
) -> dict[str, nbformat.NotebookNode]:
    config = yaml.safe_load((root / "_config.yml").read_bytes())
    timeout = config.get("execute", {}).get("timeout")
    executed, jobs = {}, {}
    for name, page in pages.items():
        page.cells = [cell for cell in page.cells if cell.cell_type == "code"]
        mark = fingerprint(inputs, page.metadata, [(cell.source, cell.metadata) for cell in page.cells])
        earlier = _read(_stored(root, name))
        if earlier and earlier.metadata.twdm.fingerprint == mark:
            executed[name] = earlier
        else:
            jobs[Job(f"{name}.md", page, (root / name).parent, cell_timeout=timeout)] = name, mark

    # A page may change global settings, so each gets a kernel of its own.
    with closing(run_jobs(list(jobs), share_kernels=False)) as ended:
        for job in ended:
            if job.error:
                raise job.error
            name, mark = jobs[job]
            # The cache matches a page on its metadata too, to which papermill has added.
            job.notebook.metadata.kernelspec = pages[name].metadata.kernelspec
            for ran, source in zip(job.notebook.cells, pages[name].cells, strict=True):
                ran.metadata = source.metadata
            job.notebook.metadata.twdm = {"fingerprint": mark, "seconds": job.seconds}
            write_notebook(job.notebook, _stored(root, name))
            executed[name] = job.notebook
    return {name: executed[name] for name in pages}


def _stored(root: Path, name: str) -> Path:
    return root / "_build" / "pages" / f"{name}.ipynb"


def _read(path: Path) -> nbformat.NotebookNode | None:
    try:
        return nbformat.read(path, as_version=4)  # type: ignore[no-any-return]
    except (FileNotFoundError, ValueError):  # not run yet, or cut short while being written
        return None
