"""Run chapters with papermill, several at a time."""

import logging
import os
import re
import tempfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from tqdm import tqdm

from rkw.cores import usable_cores
from rkw.errors import BuildError
from rkw.publish.blocks import MIME_TYPE, ChapterEnd

MOST_AT_ONCE = 6  # each kernel takes a few hundred megabytes
_SOCKET_PATH = 80  # the longest folder name that leaves room for a Unix socket


class _Kernels(AsyncKernelManager):
    """Kernels of this very Python, whatever other kernels the user has installed."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings, kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
        self._private = tempfile.TemporaryDirectory(prefix="rkw-")
        if os.name == "posix" and len(self._private.name) < _SOCKET_PATH:
            self.transport, self.ip = "ipc", f"{self._private.name}/kernel"

    async def start_kernel(self, **settings: Any) -> None:  # type: ignore[override]
        # The matrices are tiny, so threads in the linear algebra only get in each other's way.
        env = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
        await super().start_kernel(**settings, env=env, cwd=self._private.name)

    async def cleanup_resources(self, restart: bool = False) -> None:  # type: ignore[override]
        await super().cleanup_resources(restart)
        self._private.cleanup()


def run_chapter(path: Path, parameters: Mapping[str, Any]) -> dict[str, str]:
    """Run a notebook in place, and return its result tables as CSV text by file name."""
    try:
        papermill.execute_notebook(
            str(path),
            str(path),
            dict(parameters),
            kernel_name="python3",
            kernel_manager_class=_Kernels,
            progress_bar=False,
            request_save_on_cell_execute=False,
            start_timeout=300,
        )
    except papermill.PapermillExecutionError as error:
        if error.ename != ChapterEnd.__name__:
            trace = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(error.traceback))
            detail = "" if error.ename == "InputError" else f"\n\n{trace}"
            raise BuildError(
                f"chapter {path.name} failed: {error.ename}: {error.evalue}{detail}"
            ) from None
    except RuntimeError as error:  # the kernel died or never started
        raise BuildError(f"chapter {path.name} failed: {error}") from None
    notebook = nbformat.read(path, as_version=4)
    notebook.cells = _cells_to_show(notebook.cells)
    notebook.metadata.pop("papermill", None)
    nbformat.write(notebook, path)

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    if warned := "".join(output.text for output in outputs if output.get("name") == "stderr"):
        raise BuildError(f"chapter {path.name} gave a warning:\n{warned.rstrip()}")
    blocks = [o.data[MIME_TYPE] for o in outputs if MIME_TYPE in o.get("data", {})]
    return {n: text for b in blocks for n, text in b["files"].items() if n.endswith(".csv")}


def _cells_to_show(cells: Sequence[Any]) -> list[Any]:
    """The cells without papermill's own, up to the one that ended the chapter."""
    kept = []
    for cell in cells:
        if {"injected-parameters", "papermill-error-cell-tag"} & set(cell.metadata.tags):
            continue
        kept.append(cell)
        if any(output.output_type == "error" for output in cell.get("outputs", [])):
            cell.outputs = [output for output in cell.outputs if output.output_type != "error"]
            break
    return kept


def run_chapters(paths: Sequence[Path], parameters: Mapping[str, Any]) -> dict[str, str]:
    """Run notebooks with a progress bar, and return all their result tables.

    A notebook whose metadata has ``rkw: {slow: true}`` starts first.
    """
    import matplotlib.font_manager  # noqa: F401  (fills its cache, which a kernel would announce)

    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    order = sorted(paths, key=lambda p: not nbformat.read(p, 4).metadata.get("rkw", {}).get("slow"))
    tables: dict[str, str] = {}
    pool = ThreadPoolExecutor(min(usable_cores(), MOST_AT_ONCE))
    try:
        running = {pool.submit(run_chapter, path, parameters): path for path in order}
        with tqdm(total=len(order), desc="Running chapters", unit="chapter", smoothing=0) as bar:
            for done in as_completed(running):
                name = running[done].name
                if twice := tables.keys() & done.result().keys():
                    raise BuildError(f"chapter {name} reuses the table name {twice.pop()}")
                tables |= done.result()
                bar.set_postfix_str(name, refresh=False)
                bar.update()
    finally:
        pool.shutdown(cancel_futures=True)
    return tables
