"""The best ranking of an instance, with the answers to what was asked about it."""

from __future__ import annotations

from collections.abc import Callable

from certsolve.answers.preference import sensible, with_other_leader
from certsolve.answers.questions import Asked, answer
from certsolve.answers.search import Progress, Task, run_shared
from certsolve.answers.solved import Solved
from certsolve.solver.core.clock import Clock


def rank(
    task: Task,
    asked: Asked,
    clock: Clock,
    progress: Callable[[Progress], None] | None = None,
    jobs: int | None = None,
    client: object = None,
) -> Solved:
    polish, share = sensible(task.instance, task.required, task.prices), asked.questions.time_for_the_ranking
    with clock.catching_ctrl_c():
        own = clock.share(share) if share < 1 else clock
        result = with_other_leader(
            run_shared(task._replace(polish=polish), own, progress, jobs, client), polish
        )
        return answer(asked, result, clock, None, jobs, client).result if asked.questions else result
