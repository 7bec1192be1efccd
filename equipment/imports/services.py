"""An import's steps: upload, check as often as needed, confirm, and write all or nothing."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial

from django.db import IntegrityError, transaction

from equipment.imports.conflicts import require_untouched
from equipment.imports.faulty_rows import faulty_rows_file
from equipment.imports.planning import Planned, plan_import
from equipment.imports.preview import PREVIEW, Counts, ImportPreview
from equipment.imports.remembering import plan_remembering
from equipment.models import Import
from labcal.audit import trail
from labcal.audit.batches import chain_waiting_events, staging
from labcal.errors import Conflict, Refusal
from labcal.files import NamedFile, plain_file_name, read_file, store_file
from labcal.jobs.running import report_progress
from labcal.jobs.services import enqueue, latest_job, wake_worker
from labcal.models import Job, User
from labcal.roles import Permission
from labcal.service import require, service, writing

Texts = Mapping[str, str]


def start_import(
    actor: User, kind: str, name: str, content: bytes, answers: Texts, mapping: Texts
) -> Import:
    """Keep the file and check it, with what is remembered. The register is not touched."""
    require(actor, Permission.EDIT_REGISTER)
    planned = plan_remembering(actor, kind, content, answers, mapping)
    with writing():
        return _started(actor, kind, name, content, planned)


def revise_import(
    actor: User, draft: Import, answers: Texts, mapping: Texts, revision: int | None = None
) -> Import:
    """Check the file again, with these answers and this mapping in place of the earlier ones."""
    require(actor, Permission.EDIT_REGISTER)
    planned = plan_import(actor, draft.kind, read_file(draft.file), answers, mapping)
    planned = planned.with_remembered(preview_of(draft).remembered)
    with writing():
        _require_open(draft)
        changes = _fields(planned) | {"state": Import.State.DRAFT}
        return trail.change(actor, "import.revised", draft, changes, revision=revision)


@service(Permission.EDIT_REGISTER)
def confirm_import(actor: User, draft: Import, revision: int | None = None) -> Job:
    """Hand the import to a worker. `revision` is the one whose preview the actor saw."""
    _require_open(draft)
    require_ready(preview_of(draft))
    if draft.answers.get("accept"):
        require(actor, Permission.APPROVE)
    changes = {"state": Import.State.CONFIRMED}
    trail.change(actor, "import.confirmed", draft, changes, revision=revision)
    return enqueue(actor, "equipment.imports.services.import_job", draft, str(draft))


def import_at_once(actor: User, kind: str, name: str, content: bytes, planned: Planned) -> Import:
    """Write what `plan_import` has just planned, with neither a draft nor a worker."""
    require(actor, Permission.EDIT_REGISTER)
    require_ready(planned.preview)
    with _all_or_nothing(planned, plain_file_name(name)):
        draft = _started(actor, kind, name, content, planned)
        return _finish(actor, draft, planned)


def import_job(job: Job) -> None:
    draft, actor = Import.objects.get(pk=job.subject_id), job.requested_by
    if draft.state != Import.State.CONFIRMED:
        # An earlier attempt may have died just after it published the rows.
        chain_waiting_events()
        return
    require(actor, Permission.EDIT_REGISTER)
    report_progress(job, 10, "checking the rows")
    # Planned afresh, as the register may have changed since the preview.
    planned = plan_import(actor, draft.kind, read_file(draft.file), draft.answers, draft.mapping)
    planned = planned.with_remembered(preview_of(draft).remembered)
    require_ready(planned.preview)
    report_progress(job, 40, f"writing {summary(draft.kind, planned.preview.counts).rstrip('.')}")
    unchanged = Import.objects.filter(pk=draft.pk, revision=draft.revision)
    try:
        with _all_or_nothing(planned, draft.file.name):
            if not unchanged.exists():
                raise Conflict("This import was changed while it ran, and nothing was imported.")
            _finish(actor, draft, planned)
    except Conflict:
        # Otherwise another worker has done it meanwhile.
        if not Import.objects.filter(pk=draft.pk, state=Import.State.DONE).exists():
            raise


def faulty_rows(actor: User, draft: Import) -> NamedFile:
    """The rows to correct, each with its faults beside it."""
    answers = draft.answers | {"accept": ""}
    planned = plan_import(actor, draft.kind, read_file(draft.file), answers, draft.mapping)
    return faulty_rows_file(draft.file.name, planned)


def preview_of(draft: Import) -> ImportPreview:
    return PREVIEW.validate_python(draft.preview)


def is_open(draft: Import) -> bool:
    """Whether it can still be revised and confirmed: a job that failed has written nothing."""
    if draft.state != Import.State.CONFIRMED:
        return draft.state == Import.State.DRAFT
    job = latest_job(draft)
    return job is None or not job.is_pending


def require_ready(preview: ImportPreview) -> None:
    obstacles = []
    if question := preview.question:
        choices = ", ".join(choice.value for choice in question.choices)
        obstacles.append(f"{question.text} Answer “{question.option}” with one of: {choices}.")
    if preview.problems:
        obstacles.append(
            f"Nothing is imported while the file has faults ({preview.problem_count}). "
            f"The first: {preview.problems[0]}"
        )
    if obstacles:
        raise Refusal(" ".join(obstacles))


def summary(kind: str, counts: Counts) -> str:
    thing = "item" if kind == Import.Kind.REGISTER else "certificate"
    parts = {
        "updated": counts.updated,
        "already there": counts.unchanged,
        "different from the file but left alone": counts.kept,
    }
    rest = "".join(f", {count:,} {what}" for what, count in parts.items() if count)
    return f"{counts.new:,} new {thing}{'' if counts.new == 1 else 's'}{rest}."


def _fields(planned: Planned) -> dict[str, object]:
    preview = PREVIEW.dump_python(planned.preview, mode="json")
    return {"answers": planned.answers, "mapping": planned.mapping, "preview": preview}


def _started(actor: User, kind: str, name: str, content: bytes, planned: Planned) -> Import:
    file = store_file(actor, name, content)
    draft = Import(kind=kind, file=file, started_by=actor, **_fields(planned))
    return trail.create(actor, "import.started", draft)


def _require_open(draft: Import) -> None:
    draft.refresh_from_db()
    if not is_open(draft):
        raise Conflict("This import has been confirmed already.")


def _finish(actor: User, draft: Import, planned: Planned) -> Import:
    done = {"state": Import.State.DONE, "outcome": summary(draft.kind, planned.preview.counts)}
    return trail.change(actor, "import.finished", draft, _fields(planned) | done)


@contextmanager
def _all_or_nothing(planned: Planned, file_name: str) -> Iterator[None]:
    """Stage the plan, and publish it in one transaction with the block."""
    try:
        with staging() as staged:
            reason = f"Imported from {file_name}."
            items = planned.plan.stage(staged, reason) if planned.plan else []
            with staged.publishing():
                require_untouched(staged, items)
                yield
            for job_id in staged.job_ids:
                transaction.on_commit(partial(wake_worker, job_id))
    except IntegrityError as error:
        raise Conflict(
            "The register was changed during the import, and nothing was imported. Try again."
        ) from error
