"""Why a step of a failure or a recovery happened: the rule behind it."""

from ..i18n import N_

WHY_RECOVERING = {
    "start-crashed": N_("Memory is lost. Recovery has only the log and the disk to work with."),
    "crash": N_(
        "The cache, the log buffer and all running transactions are gone. What is on disk survives."
    ),
    "crash-in-recovery": N_(
        "Recovery itself was cut short. It is safe to repeat, so it simply starts again."
    ),
    "fail-disk": N_(
        "Memory and the data disk are gone. The log and any backup are on other devices and "
        "survive."
    ),
    "fail-disk-and-log": N_(
        "Memory, the data disk and the log are gone. Only a backup, if there is one, survives."
    ),
    "gone": N_(
        "There is no finished backup. A log holds only changes, so it cannot rebuild the disk"
        " by itself."
    ),
    "recovered": N_("The system is open for new transactions."),
    # Deciding what to do
    "classify": N_(
        "The log on disk is all that recovery knows. A transaction has committed only if its "
        "commit record is there."
    ),
    "empty-log": N_("The log on disk is empty, so recovery has nothing to work from."),
    "unfinished-checkpoint": N_(
        "A start with no end does not promise that anything reached the disk, so recovery cannot "
        "stop there."
    ),
    "bound-checkpoint": N_(
        "A complete checkpoint begins there, and nothing before it needs repair."
    ),
    "bound-dump": N_("The backup was taken there, so it has everything before."),
    "bound-list": N_("The checkpoint there lists who was active, and none of them needs an undo."),
    "bound-transaction": N_(
        "{txn} was active at the checkpoint in record {checkpoint}, so recovery must read back to "
        "its start."
    ),
    "sets-checkpoint": N_(
        "UNDO starts as the transactions that were active at the checkpoint in record {lsn}."
    ),
    "sets-no-checkpoint": N_(
        "There is no checkpoint, so both sets start empty at the beginning of the log."
    ),
    "sets-begin": N_("{txn} begins at record {n}, so it joins UNDO."),
    "sets-commit": N_("{txn} commits at record {n}, so it moves from UNDO to REDO."),
    "sets-abort": N_(
        "{txn} aborts at record {n} and stays in UNDO: its rollback may not have reached the disk."
    ),
    "sets-abort-ignored": N_(
        "{txn} aborts at record {n} and leaves UNDO: its rollback is taken to be on disk."
    ),
    # Undo and redo
    "undo-unfinished": N_(
        "{txn} has no commit record on disk, so the old value in record {n} is restored."
    ),
    "undo-aborted": N_(
        "{txn} aborted, but its rollback may not have reached the disk, so record {n} is undone "
        "again."
    ),
    "undo-unlogged": N_(
        "{txn} aborted with no redo-only records in the log, so its rollback is worked out from "
        "record {n}."
    ),
    "undo-in-backup": N_(
        "{txn} did not commit, and the backup may hold its write, so record {n} is undone."
    ),
    "undo-lost": N_(
        "The log has no new values to finish {txn} with, so even its committed write is undone."
    ),
    "redo-committed": N_(
        "{txn} committed, but its write may not have reached the disk, so record {n} is repeated."
    ),
    "redo-last": N_(
        "{txn} committed, and record {n} is the last committed write of {item}. That settles "
        "{item}."
    ),
    "redo-after-backup": N_(
        "{txn} committed, and the backup may be older than its write, so record {n} is repeated."
    ),
    "repeat": N_(
        "Repeating history: every write from here on is redone, whether or not {txn} committed."
    ),
    "repeat-rollback": N_(
        "Repeating history covers rollbacks too: record {n} restored this value for {txn}."
    ),
    "left-forced": N_("{txn} committed, and the force rule put its write on disk before that."),
    "left-checkpointed": N_(
        "{txn} committed before the checkpoint, so its write is already on disk."
    ),
    "left-before-checkpoint": N_(
        "{txn} made this write before the checkpoint, which put it on disk."
    ),
    "left-deferred": N_(
        "{txn} did not commit, and under deferred update its write never reached the disk."
    ),
    "left-aborted": N_("{txn} aborted, and its rollback was on disk before its abort record."),
    "left-aborted-early": N_(
        "{txn} aborted before the checkpoint, so its rollback is already on disk."
    ),
    "left-settled": N_("A later committed write has already settled {item}."),
    "left-undone": N_("{item} is already in the undone set, and the scan repairs each item once."),
    "left-later-write": N_(
        "Its old value is itself a write to undo. The before image of {item} is in an earlier "
        "record."
    ),
    "scan-done": N_(
        "Every item is in the undone or the redone set, so earlier records cannot matter."
    ),
    "repaired": N_(
        "The repair is in the cache, and writing it out makes it safe from the next crash."
    ),
    "abort-unfinished": N_(
        "{txn} never finished. The record closes it, so that a later restart knows its fate."
    ),
    "restart-done": N_("The records that recovery added are made safe before work goes on."),
    "read-master": N_(
        "It names a complete table of committed pages, so there is nothing to undo or redo."
    ),
    # Restoring a backup
    "from-full": N_("A restore starts from the last full backup."),
    "from-increment": N_("An incremental backup has a newer copy, which replaces the one before."),
    "restore-log": N_(
        "The copy reaches only to the end of the backup. Whatever was logged after that is lost."
    ),
    "repaired-restore": N_(
        "The restored disk is brought up to date before it counts as the database again."
    ),
    # ARIES
    "analysis-checkpoint": N_(
        "The master record points at the checkpoint that begins at LSN {lsn}. Analysis reads "
        "forward from there."
    ),
    "analysis-backup": N_(
        "The disk is as old as the backup, so analysis reads forward from the backup's checkpoint "
        "at LSN {lsn}."
    ),
    "analysis-start": N_(
        "There is no complete checkpoint, so analysis reads the log from its first record."
    ),
    "analyse-tables": N_(
        "The checkpoint's tables are merged in. Where records read since then are newer, those "
        "stand."
    ),
    "analyse-dirty": N_(
        "{item} enters the dirty page table with recLSN {n}, and {txn}'s lastLSN becomes {n}."
    ),
    "analyse-dirty-already": N_(
        "{item} is already in the dirty page table and keeps its recLSN. {txn}'s lastLSN becomes "
        "{n}."
    ),
    "analyse-running": N_("{txn} is running, and its lastLSN becomes {n}."),
    "analyse-committed": N_("{txn} is marked as committed, so it will not be undone."),
    "analyse-aborting": N_(
        "{txn} is marked as aborting. It is a loser until its end record appears."
    ),
    "analyse-end": N_("{txn} is completely finished, so it leaves the transaction table."),
    "analysed": N_(
        "The tables are rebuilt. A loser is a transaction that is still in the table and did not "
        "commit."
    ),
    "end-winner": N_("{txn} committed, and its end record was all that was missing."),
    "abort-in-analysis": N_("{txn} was still running, so analysis marks it as aborting."),
    "redo-from": N_(
        "That is the smallest recLSN: the oldest change that may be missing from the disk."
    ),
    "no-redo": N_("The dirty page table is empty, so the disk has every change."),
    "not-in-table": N_(
        "Test 1: {item} is not in the dirty page table, so the disk has all its changes."
    ),
    "rec-lsn": N_(
        "Test 2: the recLSN of {item} is {lsn}, which is greater than {n}, so this change is on "
        "disk."
    ),
    "page-lsn": N_(
        "Test 3: the pageLSN of {item} is {lsn}, which is at least {n}, so the page has this "
        "change."
    ),
    "redo-page": N_(
        "None of the three tests skips record {n}. History is repeated for winners and losers "
        "alike."
    ),
    "redo-clr": N_("None of the three tests skips record {n}. A CLR is redone like any update."),
    "to-undo": N_("The set starts with each loser's lastLSN. Undo always takes the largest next."),
    "undo-loser": N_(
        "{txn} is a loser, so its update in record {n} is taken back. The CLR makes sure that "
        "happens only once."
    ),
    "follow-clr": N_(
        "A CLR is never undone. Its undoNextLSN ({lsn}) leads past what is undone already."
    ),
    "follow-prev": N_("It changes no page. Its prevLSN ({lsn}) leads to {txn}'s record before it."),
}
