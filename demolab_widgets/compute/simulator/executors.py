"""Share a run's blocks among threads, processes or a cluster."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from itertools import count
from typing import Any, TypeAlias

from ..errors import ModelError
from ..machine import usable_cores
from .loop import Loop, Output

Progress: TypeAlias = Callable[[float], None] | None


def run_blocks(loop: Loop, spans: list[slice], progress: Progress, executor: Any) -> Output:
    """Run every span of replicates: on `executor`, or else on a thread for each core."""
    output = Output.empty(loop, spans[-1].stop)
    if executor is None:
        with ThreadPoolExecutor(min(len(spans), usable_cores())) as threads:
            _on_threads(loop, spans, output, progress, threads)
    elif isinstance(executor, ThreadPoolExecutor):
        _on_threads(loop, spans, output, progress, executor)
    else:
        _on_executor(loop, spans, output, progress, executor)
    return output


def _on_threads(
    loop: Loop, spans: list[slice], output: Output, progress: Progress, threads: ThreadPoolExecutor
) -> None:
    """Each block writes straight into its part of the output, and reports at every step."""
    ticks, total = count(1), len(spans) * (loop.steps + 1)

    def tick() -> None:
        if progress:
            progress(next(ticks) / total)

    def fill(index: int) -> Output:
        return loop.run(index, spans[index], output.part(spans[index]), tick)

    for part in threads.map(fill, range(len(spans))):
        output.corrections += part.corrections


def _on_executor(
    loop: Loop, spans: list[slice], output: Output, progress: Progress, executor: Any
) -> None:
    """Each block sends back its own output, and reports when it is done."""
    if hasattr(executor, "get_executor"):  # A Dask client.
        executor = executor.get_executor(pure=False)
    if not hasattr(executor, "submit"):
        raise ModelError(f"executor must be an Executor or a Dask client, not {executor!r}.")
    waiting = {executor.submit(loop.run, index, span): span for index, span in enumerate(spans)}
    try:
        for done, future in enumerate(as_completed(waiting), start=1):
            part, span = future.result(), waiting.pop(future)
            output.counts[..., span] = part.counts
            for name, values in part.records.items():
                output.records[name][..., span] = values
            output.corrections += part.corrections
            if progress:
                progress(done / len(spans))
    finally:
        for future in waiting:
            future.cancel()
