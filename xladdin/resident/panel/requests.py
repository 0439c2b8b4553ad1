"""What the page may ask: to describe a form, to start, watch or stop a job, or to save a table."""

from __future__ import annotations

import itertools
import logging
import threading
from collections.abc import Callable
from typing import Any

from pysolver.errors import BadInput, CgesheetError
from xladdin.resident.panel.export import table_file
from xladdin.resident.panel.fields import read_options
from xladdin.resident.panel.guards import MOST_UPLOAD_BYTES
from xladdin.resident.panel.verbs import VERBS, Verb
from xladdin.resident.workplace import Job, Stopped, Workplace

_PATIENCE = 0.25
"""Seconds that a request waits for its job, so that a quick one needs no second request."""
_MOST_JOBS_KEPT = 64

Body = dict[str, Any]


class Requests:
    def __init__(self, workplace: Workplace) -> None:
        self._workplace = workplace
        self._jobs: dict[int, Job] = {}
        self._numbers, self._lock = itertools.count(1), threading.Lock()
        self.handlers: dict[str, Callable[[Body], object]] = {
            "hello": self._hello,
            "form": self._form,
            "start": self._start,
            "wait": lambda body: self._wait(self._number(body)),
            "stop": self._stop,
            "table": table_file,
        }

    def stop_all(self) -> None:
        for job in list(self._jobs.values()):
            job.stop()

    def _hello(self, _body: Body) -> Body:
        """Also the page's heartbeat."""
        return {
            "title": self._workplace.title,
            "program": self._workplace.program,
            "most_upload_bytes": MOST_UPLOAD_BYTES,
            "views": [{"name": name, **vars(v.view)} for name, v in VERBS.items() if v.view],
        }

    def _form(self, body: Body) -> Body:
        return {"fields": _verb(body).fields()}

    def _start(self, body: Body) -> Body:
        verb = _verb(body)
        options = read_options(verb.fields(), body.get("options", {}))
        job = self._workplace.start(lambda bench: verb.work(bench, options), verb.label)
        with self._lock:
            self._jobs[number := next(self._numbers)] = job
            # Those of a page that was closed are never collected.
            for old in list(self._jobs)[:-_MOST_JOBS_KEPT]:
                if self._jobs[old].wait(0):
                    del self._jobs[old]
        return self._wait(number)

    def _number(self, body: Body) -> int:
        number = body.get("job")
        if not isinstance(number, int):
            raise BadInput("The request names no job.")
        return number

    def _stop(self, body: Body) -> Body:
        if job := self._jobs.get(self._number(body)):
            job.stop()
        return {}

    def _wait(self, number: int) -> Body:
        job = self._jobs.get(number)
        if job is None:
            raise BadInput("That job has ended.")
        if not job.wait(_PATIENCE):
            return {"job": number, "line": job.line}
        with self._lock:
            self._jobs.pop(number, None)
        try:
            return {"result": job.result()}
        except Stopped:
            return {"stopped": True}
        except CgesheetError as error:
            return {"error": str(error)}
        except Exception as error:
            logging.getLogger(__name__).exception("The panel's job failed")
            fault = f"{type(error).__name__}: {error}"
            return {"error": f"This is a fault in cgesheet; please report it. {fault}"}


def _verb(body: Body) -> Verb:
    name = body.get("verb")
    if not isinstance(name, str) or name not in VERBS:
        raise BadInput("The panel has no such verb.")
    return VERBS[name]
