"""A whole operation as a graph, with nothing computed.

A graph is fixed, but what an operation does depends on what its surveys find. So it is first
rehearsed with guessed answers, which shows every survey that it may ask for. In the graph, one task
before each pass replays it with the true answers so far, up to its next request.
"""

import contextvars
import inspect
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import dask.array as da
import numpy as np

from histeq._arrays import as_array
from histeq._pieces import Answer, Job, Pieces
from histeq.dask._chunks import Chunks, Work, add_painting, add_survey
from histeq.dask._graph import KEPT, Graph

_PER_PIXEL = ("image", "mask", "strength")
_REFERENCES = ("reference", "reference_mask")

# Which of the call's arrays a survey reads. A painting's is None.
_Subject = tuple[int | None, ...] | None

_run: contextvars.ContextVar["_Rehearsal | _Replay"] = contextvars.ContextVar("histeq_run")


def defer(operation: Any, args: Sequence[Any], kwargs: dict[str, Any]) -> Any:
    """Return the lazy result of a call."""
    arrays: list[Chunks] = []
    bound = inspect.signature(operation.__wrapped__).bind(*args, **kwargs)
    if isinstance(bound.arguments["image"], Pieces):
        return operation.__wrapped__(*args, **kwargs)
    for named in (bound.arguments, bound.arguments.get("options", {})):
        for name in named:
            named[name] = _substitute(name, named[name], arrays)
    call, rehearsal = _Call(operation, bound.args, bound.kwargs), _Rehearsal(arrays)
    painting, reach = call.under(rehearsal)

    graph = Graph()
    progress = graph.add(KEPT, call.advance, None, [])
    for subject, job in rehearsal.surveys:
        answers = add_survey(graph, job, graph.add(KEPT, _work_on, progress, subject))
        progress = graph.add(KEPT, call.advance, progress, answers)
    return add_painting(graph, painting, reach, graph.add(KEPT, _work_on, progress, None))


def _substitute(name: str, value: Any, arrays: list[Chunks]) -> Any:
    """Put placeholders for what is lazy or as large as the image, and list what they stand for."""
    is_lazy = isinstance(value, da.Array)
    if name == "reference" and type(value) in (list, tuple):
        return [_substitute(name, each, arrays) for each in value]
    if name in _PER_PIXEL and (name == "image" or is_lazy or np.ndim(value)):
        if not is_lazy:
            array = np.asarray(value) if isinstance(value, Pieces) else value
            array = as_array(array, name, allow_bool=name != "image")
            value = da.from_array(array, name=False, asarray=False)
    elif not (name in _REFERENCES and is_lazy):
        return np.asarray(value) if is_lazy or isinstance(value, Pieces) else value
    arrays.append(Chunks(value))
    return _Placeholder(len(arrays) - 1, arrays[-1])


class _Placeholder(Pieces):
    """An array of the call, without its graph."""

    def __init__(self, number: int, like: Pieces) -> None:
        self.number, self.shape, self.dtype = number, like.shape, like.dtype

    @property
    def is_rehearsing(self) -> bool:  # type: ignore[override]
        return isinstance(_run.get(), _Rehearsal)

    def survey(
        self, job: Job, add: Callable[[Answer, Answer], Answer], guess: Callable[[], Answer]
    ) -> Answer:
        subject = tuple(getattr(each, "number", None) for each in job.arrays)
        answer: Answer = _run.get().survey(subject, job, add, guess)
        return answer

    def paint(self, job: Job, reach: Sequence[int]) -> Any:
        return _run.get().paint(job, reach)


class _Rehearsal:
    def __init__(self, arrays: Sequence[Chunks]) -> None:
        self._arrays = arrays
        self.surveys: list[tuple[_Subject, Job]] = []

    def survey(self, subject: _Subject, job: Job, add: Any, guess: Callable[[], Any]) -> Any:
        self.surveys.append((subject, self._with_arrays(job)))
        return guess()

    def paint(self, job: Job, reach: Sequence[int]) -> tuple[Job, Sequence[int]]:
        return self._with_arrays(job), reach

    def _with_arrays(self, job: Job) -> Job:
        arrays = (self._arrays[a.number] if isinstance(a, _Placeholder) else a for a in job.arrays)
        return job._replace(arrays=tuple(arrays))


class _Request(BaseException):
    """Ends a replay, with its subject and its work."""


class _Replay:
    def __init__(self, answers: Sequence[Any]) -> None:
        self._answers = list(answers)

    def survey(self, subject: _Subject, job: Job, add: Any, guess: Any) -> Any:
        if not self._answers:
            raise _Request(subject, Work(job.run, add))
        return self._answers.pop(0)

    def paint(self, job: Job, reach: Sequence[int]) -> Any:
        raise _Request(None, Work(job.run))


class _Progress(NamedTuple):
    answers: list[Any]
    subject: _Subject
    work: Work


class _Call(NamedTuple):
    operation: Callable[..., Any]
    args: Sequence[Any]
    kwargs: dict[str, Any]

    def under(self, run: _Rehearsal | _Replay) -> Any:
        token = _run.set(run)
        try:
            return self.operation(*self.args, **self.kwargs)
        finally:
            _run.reset(token)

    def advance(self, progress: _Progress | None, answers: list[Any]) -> _Progress:
        """Take in the answer of a pass, which has none if it was not needed after all."""
        if progress and not answers:
            return progress
        known = (progress.answers if progress else []) + answers
        try:
            self.under(_Replay(known))
        except _Request as request:
            return _Progress(known, *request.args)
        raise RuntimeError("the operation returned without painting")


def _work_on(progress: _Progress, subject: _Subject) -> Work | None:
    if subject is None and progress.subject is not None:
        raise RuntimeError("the operation asked for a survey that it did not rehearse")
    return progress.work if progress.subject == subject else None
