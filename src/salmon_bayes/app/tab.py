"""All that one open page holds. Two tabs share nothing."""

from collections.abc import Callable

from shiny import Inputs, Session, reactive

from salmon_bayes.app.project import tasks
from salmon_bayes.app.project.facts import Facts
from salmon_bayes.app.project.keys import FIT, LIMIT_KIND, STOCK
from salmon_bayes.app.project.opening import one_table
from salmon_bayes.app.project.shape import Shape, shape_of
from salmon_bayes.app.project.state import Project
from salmon_bayes.app.running.jobs import Job
from salmon_bayes.app.running.workers import Workers
from salmon_bayes.app.steady import steady
from salmon_bayes.app.uploads import taken
from salmon_bayes.errors import InputError


class Tab:
    def __init__(self, inputs: Inputs, session: Session) -> None:
        self.inputs = inputs
        self.project = reactive.value(Project())
        self.openings = reactive.value(0)
        self.upload_problems = reactive.value[dict[str, str]]({})
        self.advice_asked = reactive.value(False)  # blank fields are complained of only from then on
        self.resuming = reactive.value(False)  # the analyses of an opened zip run unasked, until its first edit
        self.stock = steady(lambda: self.project()[STOCK])
        self._workers = Workers()
        self.reading = Job(self._workers, "Reading the file", lambda: tasks.reading(self.project()))
        self.covariates = Job(self._workers, "Reading the file", lambda: tasks.reading(self.project(), "covariates"))
        self.facts = steady(self._facts)
        self.forecast = Job(self._workers, "Forecasting", self._forecast_task)
        self.limit = Job(self._workers, "Fitting the curve", self._limit_task)
        self.shape = steady(self._shape)
        self.advice = Job(self._workers, "Working out the advice", lambda: self.advice_task(self.project()))
        self.analyses = (self.forecast, self.limit, self.advice)
        session.on_ended(self._close)

        @reactive.effect
        @reactive.event(inputs.edit)
        def _edit() -> None:
            self.resuming.set(False)
            self.choose({str(key): str(text) for key, text in inputs.edit().items()})

    def _facts(self) -> Facts | None:
        """None until the table is read, and one of its stocks is chosen."""
        done = self.reading.done()
        if done and (len(done.facts.ages) < 2 or self.project()[STOCK] in done.facts.ages):
            return done.facts
        return None

    def _shape(self) -> Shape:
        fitted = self.limit.done()
        return shape_of(self.project(), self.facts() or Facts(), fitted.unit if fitted else "")

    def _forecast_task(self) -> tasks.Task | None:
        facts = self.facts()
        return tasks.forecast(self.project(), facts) if facts and facts.ages else None

    def _limit_task(self) -> tasks.Task | None:
        project = self.project()
        return tasks.limit(project) if project["returns/file"] and project[LIMIT_KIND] == FIT else None

    def advice_task(self, project: Project) -> tasks.Task | None:
        facts, fitted = self.facts(), self.limit.done()
        return tasks.advice(project, facts, self.shape(), fitted.files if fitted else {}) if facts else None

    def typed(self) -> Project:
        """The project, for a form that must not be drawn again while it is typed into."""
        self.openings()
        self.stock()
        with reactive.isolate():
            return self.project()

    def choose(self, changes: dict[str, str]) -> None:
        with reactive.isolate():
            self.project.set(self.project().choose(changes))

    def open(self, project: Project, resume: bool = False) -> None:
        self.project.set(project)
        self.openings.set(self.openings() + 1)
        self.advice_asked.set(resume)
        self.resuming.set(resume)
        self.upload_problems.set({})

    def on(self, action: str, do: Callable[[], object], last: bool = False) -> None:
        """When a button of `widgets.button` is pressed. `last` waits for all else that the press sets off."""

        @reactive.effect(priority=-1 if last else 0)
        @reactive.event(self.inputs[action])
        def _pressed() -> None:
            do()

    def on_upload(self, name: str, take: Callable[[dict[str, bytes]], object]) -> None:
        def read() -> None:
            try:
                take(taken(self.inputs[name]()))
                self.upload_problems.set({})
            except InputError as error:
                self.upload_problems.set({name: str(error)})

        self.on(name, read)

    def take_table(self, slot: str) -> None:
        """Serve the upload that `widgets.table_upload` draws."""

        def take(uploads: dict[str, bytes]) -> None:
            self.project.set(self.project().without_table(slot).with_table(slot, *one_table(uploads)))

        self.on_upload(f"{slot}_file", take)

    def _close(self) -> None:
        for job in (self.reading, self.covariates, *self.analyses):
            job.stop()
        self._workers.close()
