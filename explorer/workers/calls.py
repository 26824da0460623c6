"""What a Dask worker runs. Everything travels as bytes, so that Dask never looks inside it."""

import pickle
import threading
from collections import deque
from typing import Any

import numpy as np

from explorer.errors import InputError
from explorer.text import Text
from explorer.version import __version__

KEPT = 4
LARGE_BYTES = 1 << 20

# Each thread has its own copies, so that a `shared` object's caches need no locks.
_shared: dict[int, dict[str, Any]] = {}
# The pools that closed last. A task that one of them abandoned may still start afterwards.
_closed: deque[str] = deque(maxlen=64)


def other_version(who: Text, theirs: str | None, ours: str) -> InputError:
    has = (
        Text("does not have menshin-explorer", "には menshin-explorer がありません")
        if theirs is None
        else Text(f"has menshin-explorer {theirs}", f"の menshin-explorer は {theirs} です")
    )
    remedy = Text(
        f"Install version {ours} on the scheduler and on every worker, and start them again.",
        f"スケジューラーとすべてのワーカーにバージョン {ours} をインストールし、起動し直してください。",
    )
    return InputError.of(
        Text(
            f"{who} {has}, and this is version {ours}", f"{who.ja}{has.ja}。こちらのバージョンは {ours} です"
        ),
        remedy,
    )


def pack(result: Any) -> list[Any]:
    """The pickle, then its large arrays, which Dask carries without copying them."""
    large = []

    def stays_inside(buffer: pickle.PickleBuffer) -> bool:
        if buffer.raw().nbytes < LARGE_BYTES:
            return True
        large.append(np.frombuffer(buffer.raw(), np.uint8))
        return False

    return [pickle.dumps(result, 5, buffer_callback=stays_inside), *large]


def unpack(packed: list[Any]) -> Any:
    return pickle.loads(packed[0], buffers=packed[1:])


def run_task(version: str, token: str, shared: bytes | None, call: bytes) -> list[Any] | None:
    """The packed result; None asks for the task again, this time with `shared`."""
    if version != __version__:
        raise other_version(Text("A worker", "ワーカー"), __version__, version)
    kept = _shared.setdefault(threading.get_ident(), {})
    if token in kept:
        value = kept.pop(token)
    elif shared is None:
        return None
    else:
        value = pickle.loads(shared)
    kept[token] = value
    if token.startswith(tuple(_closed)):
        kept.pop(token, None)
    for old in list(kept)[:-KEPT]:
        kept.pop(old, None)
    function, item = pickle.loads(call)
    return pack(function(value, item))


def forget(prefix: str) -> None:
    """Drop one pool's objects, so that a cluster that lives on keeps no prices."""
    _closed.append(prefix)
    for kept in list(_shared.values()):
        for token in list(kept):
            if token.startswith(prefix):
                kept.pop(token, None)
