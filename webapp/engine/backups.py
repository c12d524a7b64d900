"""Backups taken while work goes on, the loss of a device, and the restore."""

from collections.abc import Sequence

from .algorithms import Algorithm
from .records import NO_LSN, Records
from .state import EMPTY, Backup, Cell, Pages, Stable, Steps, step
from .values import UNKNOWN


def chain(archive: tuple[Backup, ...]) -> tuple[Backup, ...]:
    """The last full backup and the increments on top of it."""
    full = [at for at, backup in enumerate(archive) if not backup.incremental]
    return archive[full[-1] :] if full else ()


def _image(archive: tuple[Backup, ...]) -> dict[str, Cell]:
    return {item: cell for backup in chain(archive) for item, cell in backup.cells.items()}


def start(db: Algorithm, incremental: bool) -> Steps:
    m = db.m
    yield from db.prepare_backup()
    db.at("copy-items")
    partial = incremental and bool(m.stable.archive)
    m.backup = Backup(partial, m.stable.master if db.has_page_lsns else m.stable.log.last_lsn)
    m.work += len(m.stable.archive) + len(m.stable.disk)
    why = "backup-incremental" if partial else "backup-first" if incremental else "backup-full"
    yield step("backup-start", why)


def copy(db: Algorithm, item: str) -> Steps:
    db.at("copy-items")
    if not db.m.backup:
        yield step("ignored", "no-backup-open")
    elif item in _still_to_copy(db, db.m.backup, [item]):
        yield from _copy(db, item)
    else:
        why = "copied-already" if item in db.m.backup.cells else "unchanged"
        yield step("no-copy", why, item=item)


def _still_to_copy(db: Algorithm, backup: Backup, items: Sequence[str]) -> list[str]:
    image = _image(db.m.stable.archive) if backup.incremental else {}
    source = db.backup_source()
    return [item for item in items if item not in backup.cells and image.get(item) != source[item]]


def _copy(db: Algorithm, item: str) -> Steps:
    assert db.m.backup
    cell = db.backup_source()[item]
    db.m.backup = db.m.backup._replace(cells=db.m.backup.cells.insert(item, cell))
    why = "copy-in-place" if db.has_log else "copy-pinned"
    yield step("backup-copy", why, item=item, value=cell.value)


def end(db: Algorithm, items: Sequence[str]) -> Steps:
    m = db.m
    db.at("copy-items")
    if not m.backup:
        yield step("ignored", "no-backup-open")
        return
    for item in _still_to_copy(db, m.backup, items):
        yield from _copy(db, item)
    yield from db.seal_backup()
    done = m.backup._replace(log=m.stable.log, master=m.stable.master)
    # A restore uses only the newest copy of the log.
    older = [backup._replace(log=None) if backup.log else backup for backup in m.stable.archive]
    m.store(archive=chain((*older, done)))
    m.backup = None
    yield step("backup-end", "backup-end" if db.has_log else "backup-end-no-log")


def lose_device(stable: Stable, log_too: bool) -> Stable:
    disk = stable.disk.update({item: Cell(UNKNOWN) for item in stable.disk})
    stable = stable._replace(disk=disk, disk_lost=True)
    if stable.pages:
        stable = stable._replace(pages=Pages(EMPTY, (EMPTY, EMPTY)))
    if log_too:
        stable = stable._replace(log=Records(), dropped=EMPTY, master=NO_LSN, log_lost=True)
    return stable


def restore(db: Algorithm, items: Sequence[str]) -> Steps:
    """The disk counts as lost until the very end, so a crash makes the restore start again."""
    m = db.m
    db.at("restore-backup")
    m.note()
    latest = m.stable.archive[-1]
    for backup in m.stable.archive:
        for item in items:
            if item in backup.cells:
                db.restore_item(item, backup.cells[item])
                why = "from-increment" if backup.incremental else "from-full"
                yield step("restore-item", why, item=item, value=backup.cells[item].value)
    if m.stable.log_lost:
        m.store(log=Records(latest.log or ()), master=latest.master, log_lost=False)
        if db.has_log:
            yield step("restore-log")
    yield from db.roll_forward(latest.since)
    m.store(disk_lost=False)
