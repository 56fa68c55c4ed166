"""All that one open page holds. Two tabs share nothing."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from shiny import Inputs, Session, reactive

from salmon_bayes.app.project import tasks, units
from salmon_bayes.app.project.facts import CATCHES, PAIRS, RETURNS, Facts
from salmon_bayes.app.project.fields import NAME
from salmon_bayes.app.project.keys import CHANCE, FIT, LIMIT_KIND, QUOTA, QUOTA_YEAR, STOCK
from salmon_bayes.app.project.limit import has_spawners
from salmon_bayes.app.project.opening import one_table
from salmon_bayes.app.project.river import share_seen
from salmon_bayes.app.project.route import route
from salmon_bayes.app.project.season import daily_slot
from salmon_bayes.app.project.shape import Shape, shape_of
from salmon_bayes.app.project.state import Project
from salmon_bayes.app.project.tasks import Made, Task
from salmon_bayes.app.running.jobs import Job
from salmon_bayes.app.running.outcomes import Done
from salmon_bayes.app.running.workers import Reserve, Workers
from salmon_bayes.app.standing import Standing
from salmon_bayes.app.steady import FIRST, steady
from salmon_bayes.app.uploads import taken
from salmon_bayes.errors import InputError

SECONDS_TO_SETTLE = 0.4  # after a key is pressed


class Tab:
    """Every job's task follows from the `project` and from the jobs above it, and `standing` from them all."""

    def __init__(self, inputs: Inputs, session: Session, reserve: Reserve) -> None:
        self.inputs = inputs
        self.project = reactive.value(Project())
        self._redraws = reactive.value(0)
        self.openings = reactive.value(0)
        self.upload_problems = reactive.value[dict[str, str]]({})
        self.advice_asked = reactive.value(False)  # blank fields are complained of only from then on
        self.fit_asked = reactive.value(False)  # a fit is slow, so the first one waits to be asked for
        self.stock = steady(lambda: self.project()[STOCK])
        self._files = steady(
            lambda: {key: name for key, name in self.project().choices.items() if key.endswith("/file")}
        )
        self._workers, self._jobs = Workers(reserve), list[Job]()
        self.reading = self._job("Reading the file", lambda: tasks.reading(self.project()), pause=0)
        self.covariates = self._job("Reading the file", lambda: tasks.reading(self.project(), "covariates"), pause=0)
        self.sheets = {
            slot: self._job("", partial(self._sheet_task, slot), pause=0.05)
            for slot in ("returns", *tasks.SECOND_TABLES)
        }
        self.facts = steady(self._facts)
        self.last_facts = self._while_the_table_is_read_again()
        self.route = steady(lambda: route((self.last_facts() or Facts()).kind, bool(self.project()["season/file"])))
        self.forecast = self._job("Forecasting", self._forecast_task, pause=0.1)
        self.runs = self._job("Estimating the runs", self._runs_task, pause=0.1)
        self.own_runs = self._job("Opening the runs", self._own_runs_task, pause=0)
        self.season = self._job("Updating the run", self._season_task)
        self.curve = self._job("Fitting the curve", self._curve_task)
        self.shape = steady(self._shape)
        self.limit = self._job("Working out the limit", self._limit_task, pause=0.1)
        self.advice = self._job("Working out the advice", lambda: self._advice_task(self.project()))
        self.analyses = (self.forecast, self.runs, self.season, self.curve, self.advice)
        self.last_advice = self._while_the_draws_stand()
        self.standing = steady(self._standing)
        session.on_ended(self._close)

        @reactive.effect
        @reactive.event(inputs.edit)
        def _edit() -> None:
            self.choose({str(key): str(text) for key, text in inputs.edit().items()})

        @reactive.effect
        def _compile_while_the_user_reads() -> None:
            could_be_fitted = (self.facts() or Facts(kind="")).kind in (RETURNS, PAIRS)
            if self.reading.drawn() and could_be_fitted:
                reserve.start_compiling()

        @reactive.effect(priority=FIRST)
        def _keep_a_quota_to_its_year_or_day() -> None:
            project, year = self.project(), self.standing().when
            if not project[QUOTA] or (year and project[QUOTA_YEAR] not in ("", year)):
                changes = {QUOTA: "", QUOTA_YEAR: ""}
            else:
                changes = {QUOTA_YEAR: project[QUOTA_YEAR] or year}
            if any(project[key] != text for key, text in changes.items()):
                self.choose(changes)

    def _job(self, doing: str, task: Callable[[], Task | None], pause: float = SECONDS_TO_SETTLE) -> Job:
        self._jobs.append(job := Job(self._workers, doing, task, pause))
        return job

    def _sheet_task(self, slot: str) -> Task | None:
        return tasks.sheet(self.project(), slot)

    def _facts(self) -> Facts | None:
        """None until the table is read, and one of its stocks is chosen."""
        done = self.reading.done()
        if done and (len(done.facts.ages) < 2 or self.project()[STOCK] in done.facts.ages):
            return done.facts
        return None

    def _shape(self) -> Shape:
        fitted = self.curve.done()
        return shape_of(self.project(), self.facts() or Facts(), fitted.unit if fitted else "")

    def _while_the_table_is_read_again(self) -> Callable[[], Facts | None]:
        """The steps and their forms stay, so that a choice that spoils the reading can be taken back."""
        kept = reactive.value[tuple[int, Facts | None]]((0, None))

        @reactive.effect(priority=FIRST)
        def _keep() -> None:
            if facts := self.facts():
                kept.set((self.openings(), facts))

        return steady(lambda: kept()[1] if kept()[0] == self.openings() else None)

    def _forecast_task(self) -> Task | None:
        facts = self.facts()
        return tasks.forecast(self.project(), facts) if facts and facts.kind == RETURNS else None

    def _runs_task(self) -> Task | None:
        """They are of every stock, so they go on while another is chosen."""
        read = self.reading.done()
        return tasks.runs(self.project(), read.facts) if read and read.facts.kind == CATCHES else None

    def _own_runs_task(self) -> Task | None:
        facts, runs = self.facts(), self.runs.done()
        return tasks.own_runs(self.project(), facts, runs.fit) if facts and runs else None

    def _season_task(self) -> Task | None:
        project, facts = self.project(), self.facts()
        return tasks.season(project, facts) if facts and daily_slot(project, facts) else None

    def _curve_task(self) -> Task | None:
        project, facts = self.project(), self.facts()
        is_wanted = self.fit_asked() and project[LIMIT_KIND] == FIT
        return tasks.curve(project) if is_wanted and facts and has_spawners(project, facts) else None

    def _made(self) -> Made:
        curve, runs = self.curve.done(), self.runs.done()
        return Made(curve.fit if curve else {}, runs.fit if runs else {})

    def _limit_task(self) -> Task | None:
        facts = self.facts()
        return tasks.limit(self.project(), facts, self.shape(), self._made()) if facts else None

    def _advice_task(self, project: Project) -> Task | None:
        """The form's problems are told at once, but the task waits for the limit."""
        facts, limit = self.facts(), (self.limit.done() or Done()).limit
        if facts is None:
            return None
        task = tasks.advice(
            project, facts, self.shape(), replace(self._made(), multiplier=limit.multiplier if limit else None)
        )
        return task if limit else None

    def _while_the_draws_stand(self) -> Callable[[], Done | None]:
        """The latest advice, through any change of the chance or the quota: its curve answers those at once."""
        kept = reactive.value[tuple[Task | None, Done | None]]((None, None))

        def at_any_quota() -> Task | None:
            with suppress(InputError):
                return self._advice_task(self.project().choose({CHANCE: "", QUOTA: ""}))
            return None

        river = steady(at_any_quota)

        @reactive.effect(priority=FIRST - 1)  # once both have settled
        def _keep() -> None:
            if done := self.advice.done():
                kept.set((river(), done))

        return steady(lambda: kept()[1] if kept()[0] == river() else None)

    def _standing(self) -> Standing:
        project, facts = self.project(), self.facts() or Facts()
        forecast, limit, advice = self.forecast.done(), self.limit.done(), self.last_advice()
        quota = tasks.quota_of(project)
        if quota is None and (sheet := self.advice.done()):
            quota = sheet.quota  # from the further settings
        return Standing(
            name=project[NAME.key] or project.usual_name,
            unit=units.in_words(project, facts),
            seen=share_seen(project) if facts.kind == RETURNS else None,
            forecast=forecast.coming if forecast else None,
            season=(self.season.done() or Done()).coming,
            has_season=self.shape().has_season,
            advised=advice.coming if advice else None,
            limit=limit.limit if limit else None,
            risk=advice.risk if advice else None,
            chance=tasks.chance_of(project),
            quota=quota,
        )

    def typed(self) -> Project:
        """The project, for a form that must not be drawn again while it is typed into."""
        self.openings()
        self._redraws()
        self.stock()
        with reactive.isolate():
            return self.project()

    def redraw_forms(self) -> None:
        """After a choice was made elsewhere than in its own field."""
        self._redraws.set(self._redraws() + 1)

    def choose(self, changes: dict[str, str]) -> None:
        with reactive.isolate():
            self.project.set(self.project().choose(changes))

    def open(self, project: Project, resume: bool = False) -> None:
        self.project.set(project)
        self.openings.set(self.openings() + 1)
        self.advice_asked.set(resume)
        self.fit_asked.set(resume)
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

    def file_in(self, slot: str) -> str:
        """For a form, which is then drawn again when that file changes, and not at every key."""
        return self._files().get(f"{slot}/file", "")

    def take_table(self, slot: str, upload: str = "") -> None:
        """Serve the upload that `widgets.table_upload` draws."""

        def take(uploads: dict[str, bytes]) -> None:
            self.project.set(self.project().without_table(slot).with_table(slot, *one_table(uploads)))

        self.on_upload(upload or f"{slot}_file", take)

    def _close(self) -> None:
        for job in self._jobs:
            job.stop()
        self._workers.close()
