"""Tasks for the tests of the pool. Workers import this module, so it stays light."""

import os
import time
from pathlib import Path

from explorer.errors import Fault, InputError
from explorer.text import Text


def times(shared, item):
    return shared["factor"] * item


def count_calls(shared, item):
    time.sleep(0.02)
    shared.append(item)
    return os.getpid(), len(shared)


def setting(shared, name):
    return os.environ.get(name)


def refuse(shared, item):
    raise InputError(Fault(Text("No good", "不正です"), Text("Mend it.", "修正してください。"), row=item))


def sleep(shared, seconds):
    time.sleep(seconds)


def die_once(shared, item):
    mark = Path(shared["mark"])
    if item == shared["at"] and not mark.exists():
        mark.touch()
        os._exit(1)
    return shared["factor"] * item


def kept_tokens():
    from explorer.workers import calls as tasks

    return [token for kept in tasks._shared.values() for token in kept]


def throw(shared, error):
    raise error
