"""Jobs, and the changes that call for them."""

from datetime import datetime
from typing import Any

from django.db.models import Model
from django.db.models.signals import post_save
from django.dispatch import receiver

from lims.audit import trail
from lims.core.signals import circumstances_changed, peaks_changed, results_changed
from lims.equipment.models import Column, LogbookEntry, RunConditions
from lims.injections.models import Chromatogram, RetentionTable
from lims.jobs import queue
from lims.qualification import evaluating, self_naming
from lims.qualification.indices import peaks_of
from lims.qualification.models import EsterMix, Ladder, LibraryEntry, Run
from methods.indices import find_ladder
from methods.text import MethodError


@queue.job("qualify")
def qualify(run_id: int) -> None:
    evaluating.evaluate(run_id)


@queue.job("find_ladder")
def find(ladder_id: int) -> None:
    before = Ladder.objects.get(pk=ladder_id)
    if not (before.chromatogram and before.anchor_carbons and before.anchor_min):
        return
    proposal = problem = None
    try:
        anchor = before.anchor_carbons, float(before.anchor_min)
        proposal = find_ladder(peaks_of(before.chromatogram).rows, *anchor, step=before.step).to_json()
    except MethodError as error:
        problem = error.text
    with trail.writing():
        ladder = Ladder.objects.get(pk=ladder_id)
        now = Chromatogram.objects.get(pk=before.chromatogram.pk)
        if ladder.snapshot() != before.snapshot() or now.current_id != before.chromatogram.current_id:
            find.enqueue(ladder_id)
        else:
            ladder.proposal, ladder.problem = proposal, problem
            ladder.save()


@queue.job("name_by_index")
def name_by_index(chromatogram_id: int) -> None:
    self_naming.bring_up_to_date(chromatogram_id)


def ladder_changed(ladder: Ladder) -> None:
    qualify.enqueue(*Run.objects.filter(column=ladder.column_id, withdrawn="").values_list("pk", flat=True))
    circumstances_changed.send(Ladder, instrument_ids=[ladder.instrument_id], since=None, until=None)
    _name_again(injection__instrument=ladder.instrument_id)


def library_changed() -> None:
    """Only the names that a method gave rest on the library. A person's are the person's."""
    if used := set(self_naming.samples().values_list("injection__instrument", flat=True)):
        circumstances_changed.send(LibraryEntry, instrument_ids=sorted(used), since=None, until=None)
        _name_again()


def _name_again(**lookup: Any) -> None:
    name_by_index.enqueue(*self_naming.samples().filter(**lookup).values_list("pk", flat=True))


@receiver(results_changed)
def _take_back_held_names(outcome: Any, **_: Any) -> None:
    """Whatever made them unfounded, and whenever their sample is open again."""
    for measured in outcome.determinations:
        if any(hold.code == self_naming.UNFOUNDED for hold in measured.holds):
            name_by_index.enqueue(measured.chromatogram)


@receiver(peaks_changed)
def _peaks_changed(chromatogram: Chromatogram, **_: Any) -> None:
    method = chromatogram.method.definition
    if not (method.qualification or method.indices or method.fatty_acids):
        return
    qualify.enqueue(*Run.objects.filter(trials__chromatogram=chromatogram).values_list("pk", flat=True))
    for mix in EsterMix.objects.filter(chromatogram=chromatogram, withdrawn=""):
        mix.follow(chromatogram.at)
    for ladder in Ladder.objects.filter(chromatogram=chromatogram, withdrawn=""):
        ladder.follow(chromatogram.at)
        find.enqueue(ladder.pk)
        ladder_changed(ladder)
    if self_naming.applies_to(chromatogram):
        name_by_index.enqueue(chromatogram.pk)


@receiver(circumstances_changed)
def _equipment_changed(
    sender: type[Model], instrument_ids: list[int], since: datetime | None, **_: Any
) -> None:
    if sender in (Column, LogbookEntry, RunConditions):
        runs = Run.objects.filter(instrument__in=instrument_ids, withdrawn="")
        qualify.enqueue(*(runs.filter(tested_at__gte=since) if since else runs).values_list("pk", flat=True))


@receiver(post_save, sender=RetentionTable)
def _retention_confirmed(instance: RetentionTable, **_: Any) -> None:
    """It may lift a hold even where it changes no name."""
    if instance.read_from.method.definition.qualification:
        circumstances_changed.send(
            RetentionTable, instrument_ids=[instance.instrument_id], since=instance.since, until=None
        )
