"""A batch on a Dask cluster, which repeats the work of any worker that is lost."""

import logging
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import zika_dash
from zika_dash.compute.batch import Batch, Piece, Rows
from zika_dash.errors import InputError
from zika_dash.words import _, shorten

CONNECT_SECONDS = 10.0
WORKER_SECONDS = 120.0  # how long a cluster may be without any worker

_POLL_SECONDS = 1.0


def on_cluster(batch: Batch, pieces: Sequence[Piece], address: str) -> Generator[Rows]:
    """The rows of each piece, in order."""
    with _quiet(), _connect(address) as client:
        try:
            shared = {"batch": batch, "version": zika_dash.__version__}
            futures = client.map(_compute, pieces, pure=False, **shared)[::-1]
            while futures:
                yield _result(client, futures.pop(), address)
        except InputError:
            raise
        except Exception as error:  # whatever a remote machine may raise
            message = _(
                "The cluster at {address} failed ({why}); check that its scheduler and workers "
                "are running, each with this version of zika-dash installed.",
                address=address,
                why=shorten(f"{type(error).__name__}: {error}", 120),
            )
            raise InputError(message) from error


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        message = _('A cluster needs Dask; install it with: pip install "zika-dash[cluster]".')
        raise InputError(message) from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError, RuntimeError):
        message = _(
            "No Dask scheduler answers at “{address}”; give its address as tcp://HOST:PORT.",
            address=shorten(address, 80),
        )
        raise InputError(message) from None


def _result(client: Any, future: Any, address: str) -> Rows:
    deserted = 0.0
    while deserted < WORKER_SECONDS:
        try:
            rows: Rows = future.result(timeout=_POLL_SECONDS)
        except TimeoutError:
            deserted = 0.0 if client.nthreads() else deserted + _POLL_SECONDS
        else:
            return rows
    raise InputError(_("The cluster at {address} has no workers.", address=address))


def _compute(piece: Piece, batch: Batch, version: str) -> Rows:
    if version != zika_dash.__version__:
        message = _(
            "A worker has zika-dash {theirs} and this is {ours}; install the same on all.",
            theirs=zika_dash.__version__,
            ours=version,
        )
        raise InputError(message)
    return batch.compute(piece)


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs a traceback for each failure, which we report in a sentence."""
    before = logging.root.manager.disable
    logging.disable()
    try:
        yield
    finally:
        logging.disable(before)
